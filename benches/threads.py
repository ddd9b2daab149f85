#!/usr/bin/env python3
"""Times two threads against one, and simulates more threads than the machine has cores."""

import argparse
import os
import sys

from comparison.arguments import names, positive_count
from comparison.contestants import Ours
from comparison.critical_path import report_paths, slow_models
from comparison.index import Instance, read_index, select
from comparison.report import Entry, Scoring
from comparison.runner import add_run_arguments, print_faults, run_all


def thread_counts(text: str) -> list[int]:
    """Numbers separated by commas."""
    return [positive_count(name) for name in names(text)]


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    add_run_arguments(parser)
    parser.add_argument(
        "--simulate", type=thread_counts, default=[4, 8, 16, 32], metavar="A,B", help="threads"
    )
    return parser.parse_args()


def run_with(
    threads: int, cores: int, instances: list[Instance], arguments: argparse.Namespace
) -> list[Entry]:
    """Threads that share cores get as much longer a limit, and a job has its cores to itself."""
    changes = {
        "threads": threads,
        "jobs": max(1, min(arguments.jobs, cores // threads)),
        "time_limit": arguments.time_limit * max(1.0, threads / cores),
    }
    options = argparse.Namespace(**vars(arguments) | changes)
    return run_all(instances, [Ours("ours", arguments.binary.absolute())], options)


def main() -> int:
    """Exit 0 for a valid run, 1 for a void one, and 2 for wrong usage."""
    arguments, cores = parse_arguments(), len(os.sched_getaffinity(0))
    scoring = Scoring(arguments.shift, arguments.time_limit, use_cpu_time=False)
    try:
        index = read_index(arguments.index, arguments.folder)
        instances = select(index, arguments.sets, arguments.models)
        runs = {threads: run_with(threads, cores, instances, arguments) for threads in (1, 2)}
        slow = slow_models(runs[1], runs[2], scoring)
        instances = [instance for instance in instances if instance.name in slow]
        for threads in sorted(set(arguments.simulate) - runs.keys()):
            runs[threads] = run_with(threads, cores, instances, arguments)
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(f"{len(slow)} slow models that one thread or two finish: {', '.join(sorted(slow))}\n")
    if slow:
        kept = {n: [each for each in own if each.run.model in slow] for n, own in runs.items()}
        print(report_paths(kept, cores, scoring))
    return 1 if print_faults([entry for own in runs.values() for entry in own], []) else 0


if __name__ == "__main__":
    sys.exit(main())
