#!/usr/bin/env python3
"""Runs mip-driver and its peers side by side, checks every answer, and prints the ratios."""

import argparse
import shlex
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from comparison.arguments import names, positive_count, positive_seconds
from comparison.contestants import Contestant, Ours, Peer
from comparison.index import Instance, read_index, select
from comparison.peer_worker import PEERS
from comparison.report import Entry, Scoring, report_set
from comparison.results import Results, Run
from comparison.verdict import Kind, judge

Plan = dict[Run, tuple[Contestant, Instance]]


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="the folder that the index's file names start from")
    add("index", type=Path, help="the tab-separated list of models and answers")
    add("sets", nargs="+", help="the sets to run")
    add("--binary", type=Path, default=Path("target/release/mip-driver"), help="our solver")
    add("--variant", action="append", default=[], metavar="NAME=ARGS", help="us with more options")
    add("--peers", type=names, default=[], metavar="A,B", help=f"any of {', '.join(PEERS)}")
    for peer in PEERS:
        add(f"--{peer}-python", default=sys.executable, metavar="PATH", help="its interpreter")
    add("--models", type=names, default=[], metavar="A,B", help="only these models")
    add("--time-limit", type=positive_seconds, default=60.0, help="seconds a run (60)")
    add("--seeds", type=positive_count, default=1, metavar="N", help="run seeds 0 to N - 1 (1)")
    add("--shift", type=positive_seconds, default=1.0, help="of the geometric mean (1)")
    add("--jobs", type=positive_count, default=2, help="runs at once (2)")
    add("--clock", choices=["wall", "cpu"], default="wall", help="the time to report (wall)")
    add("--lp-sets", type=names, default=["netlib", "infeasible-lp"], help="sets run with --relax")
    add("--results", type=Path, metavar="FILE", help="JSON lines to append to and resume from")
    return parser.parse_args()


def contestants_of(arguments: argparse.Namespace) -> list[Contestant]:
    """Our default, our variants and the peers."""
    binary = arguments.binary.absolute()
    contestants: list[Contestant] = [Ours("ours", binary)]
    for variant in arguments.variant:
        name, separator, options = variant.partition("=")
        if not separator or name.startswith("-"):
            raise ValueError(f"--variant takes NAME=ARGS, as in 'off=--rapid off', not `{variant}`")
        contestants.append(Ours(name, binary, tuple(shlex.split(options))))
    for peer in arguments.peers:
        if peer not in PEERS:
            raise ValueError(f"there is no peer `{peer}`; there are {', '.join(PEERS)}")
        contestants.append(Peer(peer, getattr(arguments, f"{peer}_python")))
    if len({contestant.name for contestant in contestants}) < len(contestants):
        raise ValueError("two contestants have the same name")
    return contestants


def plan_runs(instances: list[Instance], arguments: argparse.Namespace) -> Plan:
    """The runs of one model follow each other, so that they meet the same load on the machine."""
    fingerprints = {each: each.fingerprint() for each in contestants_of(arguments)}
    plan: Plan = {}
    for seed in range(arguments.seeds):
        for instance in instances:
            relax = any(name in arguments.lp_sets for name in instance.sets)
            for solver, fingerprint in fingerprints.items():
                run = Run(
                    solver.name, fingerprint, instance.name, seed, arguments.time_limit, relax
                )
                plan[run] = (solver, instance)
    return plan


def run_missing(plan: Plan, results: Results, jobs: int) -> None:
    """Does each run that has no result yet, and logs it to standard error."""
    pool = ThreadPoolExecutor(jobs)
    futures = {
        pool.submit(contestant.solve, instance.path, run): run
        for run, (contestant, instance) in plan.items()
        if run not in results.answers
    }
    try:
        for count, future in enumerate(as_completed(futures), start=1):
            run, answer = futures[future], future.result()
            results.add(run, answer)
            verdict = judge(plan[run][1], answer, run.time_limit)
            outcome = f"{verdict.kind.value} {answer.seconds:.2f} s {verdict.reason}".rstrip()
            print(f"{count}/{len(futures)} {run.model} {run.contestant} {outcome}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)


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


def print_faults(entries: list[Entry], peers: list[str]) -> bool:
    """Lists every fault, and tells whether one of ours voids the run."""
    is_void = False
    for entry in entries:
        run, verdict = entry.run, entry.verdict
        if verdict.reason:
            place = f"{run.contestant} on {run.model}, seed {run.seed}"
            print(f"{verdict.kind.value}: {place}: {verdict.reason}")
        is_void |= verdict.kind in (Kind.WRONG, Kind.CRASH) and run.contestant not in peers
    if is_void:
        print("The run is void: mip-driver crashed or gave a wrong answer.")
    return is_void


def main() -> int:
    """Exit 0 for a valid run, 1 for a void one, and 2 for wrong usage."""
    arguments = parse_arguments()
    try:
        index = read_index(arguments.index, arguments.folder)
        instances = select(index, arguments.sets, arguments.models)
        plan = plan_runs(instances, arguments)
        results = Results(arguments.results)
        run_missing(plan, results, arguments.jobs)
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    entries = [
        Entry(run, results.answers[run], judge(instance, results.answers[run], run.time_limit))
        for run, (_, instance) in plan.items()
    ]
    print_sets(instances, entries, arguments)
    return 1 if print_faults(entries, arguments.peers) else 0


if __name__ == "__main__":
    sys.exit(main())
