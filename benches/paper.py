#!/usr/bin/env python3
"""Repeats Tables 2 and 3 and Figure 2 of "Local Rapid Learning for Integer Programs"."""

import argparse
import sys
from pathlib import Path

from comparison.arguments import names
from comparison.contestants import Contestant, Ours
from comparison.experiments import (
    BASELINE,
    CRITERIA,
    DEGENERATE_SHARE,
    SETTINGS,
    TABLE_2,
    TABLE_3,
    TRANSFERS,
    affected_ratios,
    group_table,
    quotient_table,
)
from comparison.index import Instance, read_index, select
from comparison.plots import box_plot
from comparison.report import Entry, Scoring
from comparison.runner import add_run_arguments, print_faults, run_all


def chosen_settings(wanted: list[str]) -> dict[str, tuple[str, ...]]:
    """The baseline and the wanted settings, or all if none is."""
    for name in wanted:
        if name not in SETTINGS:
            raise ValueError(f"there is no setting `{name}`; there are {', '.join(SETTINGS)}")
    return {name: SETTINGS[name] for name in (BASELINE, *(wanted or SETTINGS))}


def print_tables(runs: dict[str, list[Entry]], instances: list[Instance], scoring: Scoring) -> None:
    """Prints the paper's tables for the settings that have run."""
    degenerate = {each.name for each in instances if (each.degeneracy or 0) >= DEGENERATE_SHARE}
    print("## Table 2: the criteria\n\n" + quotient_table(TABLE_2, runs, scoring) + "\n")
    print(group_table(runs, degenerate, scoring) + "\n")
    if any(name in runs for name in TRANSFERS):
        print("## Table 3: each transfer left out\n\n" + quotient_table(TABLE_3, runs, scoring))


def main() -> int:
    """Exit 0 for a valid run, 1 for a void one, and 2 for wrong usage."""
    parser = argparse.ArgumentParser(description=__doc__)
    add_run_arguments(parser)
    parser.add_argument("--settings", type=names, default=[], metavar="A,B", help="only these")
    parser.add_argument("--plot", type=Path, metavar="FILE.svg", help="where to draw Figure 2")
    arguments = parser.parse_args()
    binary = arguments.binary.absolute()
    scoring = Scoring(arguments.shift, arguments.time_limit, arguments.clock == "cpu")
    try:
        settings = chosen_settings(arguments.settings)
        contestants: list[Contestant] = [Ours(name, binary, settings[name]) for name in settings]
        index = read_index(arguments.index, arguments.folder)
        instances = select(index, arguments.sets, arguments.models)
        entries = run_all(instances, contestants, arguments)
        runs = {name: [e for e in entries if e.run.contestant == name] for name in settings}
        print_tables(runs, instances, scoring)
        if arguments.plot:
            shown = [name for name in CRITERIA if name in runs]
            ratios = {c: affected_ratios(runs[c], runs[BASELINE], scoring) for c in shown}
            box_plot(ratios, "time over `--rapid off`").savefig(arguments.plot)
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 1 if print_faults(entries, []) else 0


if __name__ == "__main__":
    sys.exit(main())
