#!/usr/bin/env python3
"""Runs mip-driver and its peers side by side, checks every answer, and prints the ratios."""

import argparse
import shlex
import sys
from pathlib import Path

from comparison.arguments import names, positive_count
from comparison.contestants import Contestant, Ours, Peer
from comparison.distances import report_distances
from comparison.index import Instance, read_index, select
from comparison.peer_worker import PEERS
from comparison.plots import solved_plot
from comparison.report import Entry, Scoring, report_set, report_totals
from comparison.runner import add_run_arguments, print_faults, run_all
from comparison.unsolved import report_unsolved
from comparison.verdict import Kind


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    add_run_arguments(parser)
    add = parser.add_argument
    add("--variant", action="append", default=[], metavar="NAME=ARGS", help="us with more options")
    add("--baseline", type=Path, metavar="PATH", help="another build of our solver")
    add("--peers", type=names, default=[], metavar="A,B", help=f"any of {', '.join(PEERS)}")
    add("--cpsat-workers", type=positive_count, metavar="N", help="more than --threads needs --pin")
    add("--counters", type=names, default=[], metavar="A,B", help="our counters to sum by set")
    add("--plot", type=Path, metavar="FILE.svg", help="draw the first set's solved models by time")
    for peer in PEERS:
        add(f"--{peer}-python", default=sys.executable, metavar="PATH", help="its interpreter")
    return parser.parse_args()


def contestants_of(arguments: argparse.Namespace) -> list[Contestant]:
    """Our default, our variants, the baseline and the peers."""
    binary = arguments.binary.absolute()
    contestants: list[Contestant] = [Ours("ours", binary)]
    for variant in arguments.variant:
        name, separator, options = variant.partition("=")
        if not separator or name.startswith("-"):
            raise ValueError(f"--variant takes NAME=ARGS, as in 'off=--rapid off', not `{variant}`")
        contestants.append(Ours(name, binary, tuple(shlex.split(options))))
    if arguments.baseline:
        contestants.append(Ours("baseline", arguments.baseline.absolute()))
    if (arguments.cpsat_workers or 0) > arguments.threads and not arguments.pin:
        raise ValueError("without --pin, CP-SAT's workers would take more cores than --threads")
    for peer in arguments.peers:
        if peer not in PEERS:
            raise ValueError(f"there is no peer `{peer}`; there are {', '.join(PEERS)}")
        workers = arguments.cpsat_workers if peer == "cpsat" else None
        contestants.append(Peer(peer, getattr(arguments, f"{peer}_python"), workers))
    if len({contestant.name for contestant in contestants}) < len(contestants):
        raise ValueError("two contestants have the same name")
    return contestants


def print_sets(
    instances: list[Instance], entries: list[Entry], options: argparse.Namespace
) -> None:
    """Prints the tables of each set."""
    scoring = Scoring(options.shift, options.time_limit, options.clock == "cpu")
    for name in options.sets:
        members = {instance.name: instance for instance in instances if name in instance.sets}
        by_contestant: dict[str, list[Entry]] = {}
        for entry in entries:
            if entry.run.model in members:
                by_contestant.setdefault(entry.run.contestant, []).append(entry)
        if members:
            limits = f"limit {options.time_limit:g} s, shift {options.shift:g} s"
            print(f"## {name} ({options.clock} time, {limits}, seeds: {options.seeds})\n")
            print(report_set(list(members.values()), by_contestant, options.peers, scoring) + "\n")
            print(report_totals(by_contestant, options.counters) + "\n")
            distances = report_distances(list(members.values()), by_contestant, options.peers)
            for table in (distances, report_unsolved(list(members.values()), by_contestant)):
                if table:
                    print(table + "\n")
            if options.plot and name == options.sets[0]:
                plot(by_contestant, scoring, options.plot)


def plot(entries: dict[str, list[Entry]], scoring: Scoring, path: Path) -> None:
    """Draws each contestant's solved runs over time."""
    seconds = {
        name: [scoring.seconds(entry) for entry in runs if entry.verdict.kind is Kind.SOLVED]
        for name, runs in entries.items()
    }
    count = len(next(iter(entries.values())))
    solved_plot(seconds, count, scoring.time_limit).savefig(path)


def main() -> int:
    """Exit 0 for a valid run, 1 for a void one, and 2 for wrong usage."""
    arguments = parse_arguments()
    try:
        index = read_index(arguments.index, arguments.folder)
        instances = select(index, arguments.sets, arguments.models)
        entries = run_all(instances, contestants_of(arguments), arguments)
        print_sets(instances, entries, arguments)
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 1 if print_faults(entries, arguments.peers) else 0


if __name__ == "__main__":
    sys.exit(main())
