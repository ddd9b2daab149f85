#!/usr/bin/env python3
"""Samples nodes, and compares the work that a CP search and the tree need for their subtrees."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from comparison.arguments import positive_count, positive_seconds
from comparison.contestants import KILL_AFTER_SECONDS
from comparison.index import Instance, read_index, select
from comparison.plots import subtree_plot
from comparison.process import execute
from comparison.runner import add_model_arguments
from comparison.subtrees import Sample, read_samples, report_models, report_signs

# A model with fewer samples is left out.
FEWEST_SAMPLES = 10


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    add_model_arguments(parser)
    add = parser.add_argument
    add("--time-limit", type=positive_seconds, default=20.0, help="seconds a run (20)")
    add("--jobs", type=positive_count, default=2, help="runs at once (2)")
    add("--plot", type=Path, metavar="FILE.svg", help="draw the samples")
    return parser.parse_args()


def survey(instance: Instance, arguments: argparse.Namespace) -> list[Sample]:
    """Solves the model with no CP search below the root but the trials."""
    command = [str(arguments.binary.absolute()), "solve", str(instance.path), "--threads", "1"]
    command += ["--gap", "0", "--time-limit", str(arguments.time_limit)]
    command += ["--set", "rapid.frequency=0", "--set", "rapid.survey=true"]
    finished = execute(command, arguments.time_limit + KILL_AFTER_SECONDS)
    if finished.exit_code != 0:
        raise ValueError(f"{instance.name}: {finished.describe()}")
    return read_samples(finished.errors)


def main() -> int:
    """Exit 0, or 2 for wrong usage or a failed run."""
    arguments = parse_arguments()
    try:
        index = read_index(arguments.index, arguments.folder)
        instances = select(index, arguments.sets, arguments.models)
        with ThreadPoolExecutor(arguments.jobs) as pool:
            found = pool.map(lambda each: (each.name, survey(each, arguments)), instances)
            samples = {name: own for name, own in found if len(own) >= FEWEST_SAMPLES}
        print(report_models(samples) + "\n\n" + report_signs(samples))
        if arguments.plot:
            subtree_plot(samples).savefig(arguments.plot)
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
