#!/usr/bin/env python3
"""Repeats Tables 2 and 3 and Figure 2 of "Local Rapid Learning for Integer Programs"."""

import argparse
import sys
from pathlib import Path

from comparison.contestants import Contestant, Ours
from comparison.experiments import (
    BASELINE,
    CRITERIA,
    SETTINGS,
    TABLE_2,
    TABLE_3,
    affected_ratios,
    quotient_table,
)
from comparison.index import read_index, select
from comparison.plots import box_plot
from comparison.report import Entry, Scoring
from comparison.runner import add_run_arguments, print_faults, run_all


def main() -> int:
    """Exit 0 for a valid run, 1 for a void one, and 2 for wrong usage."""
    parser = argparse.ArgumentParser(description=__doc__)
    add_run_arguments(parser)
    parser.add_argument("--plot", type=Path, metavar="FILE.svg", help="where to draw Figure 2")
    arguments = parser.parse_args()
    binary = arguments.binary.absolute()
    contestants: list[Contestant] = [Ours(name, binary, args) for name, args in SETTINGS.items()]
    scoring = Scoring(arguments.shift, arguments.time_limit, arguments.clock == "cpu")
    runs: dict[str, list[Entry]] = {name: [] for name in SETTINGS}
    try:
        index = read_index(arguments.index, arguments.folder)
        entries = run_all(select(index, arguments.sets, arguments.models), contestants, arguments)
        for entry in entries:
            runs[entry.run.contestant].append(entry)
        print("## Table 2: the criteria\n\n" + quotient_table(TABLE_2, runs, scoring) + "\n")
        print("## Table 3: each transfer left out\n\n" + quotient_table(TABLE_3, runs, scoring))
        if arguments.plot:
            ratios = {c: affected_ratios(runs[c], runs[BASELINE], scoring) for c in CRITERIA}
            box_plot(ratios, "time over `--rapid off`").savefig(arguments.plot)
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 1 if print_faults(entries, []) else 0


if __name__ == "__main__":
    sys.exit(main())
