#!/usr/bin/env python3
"""Times LP relaxations against the faster of HiGHS's simplex and barrier, and compares the optima.

Only the models that take either solver over a second count. Reading and crossover are included.
"""

import argparse
import json
import math
import shlex
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from comparison.arguments import names, positive_count, positive_seconds
from comparison.index import Instance, read_index, select
from comparison.process import execute

AGREEMENT = 1e-6
GRACE_SECONDS = 20
LEAST_SECONDS = 1.0


class Answer(NamedTuple):
    """The objective is `None` unless it is proved optimal."""

    seconds: float
    objective: float | None


def solve_with_highs(path: str, method: str, limit: float) -> None:
    """Prints HiGHS's answer in the keys of our own JSON."""
    import highspy

    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "solver": method, "time_limit": limit}
    for key, value in options.items():
        highs.setOptionValue(key, value)
    start = time.perf_counter()
    highs.readModel(path)
    lp = highs.getLp()
    lp.integrality_ = []
    highs.passModel(lp)
    highs.run()
    seconds = time.perf_counter() - start
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    objective = highs.getInfo().objective_function_value
    print(json.dumps({"status": status, "objective": objective, "seconds": seconds}))


def answer_of(command: list[str], limit: float) -> Answer:
    """A run that ends with no optimum counts as the limit."""
    finished = execute(command, limit + GRACE_SECONDS)
    result = json.loads(finished.output.splitlines()[-1]) if finished.exit_code == 0 else {}
    if result.get("status") != "optimal" or result["seconds"] > limit:
        return Answer(limit, None)
    return Answer(result["seconds"], result["objective"])


def measure(instance: Instance, arguments: argparse.Namespace) -> tuple[Answer, Answer, str]:
    """Our answer, HiGHS's faster one, and its method. The simplex gets only the barrier's time."""
    path, limit = str(instance.path), arguments.time_limit
    flags = ["--relax", "--json", "--quiet", "--threads", "1", "--time-limit", str(limit)]
    ours = answer_of([arguments.binary, "solve", path, *flags, *arguments.flags], limit)
    best, fastest = Answer(limit, None), "neither"
    for method in ("ipm", "simplex"):
        command = [arguments.highs_python, __file__, "--highs", path, method, str(best.seconds)]
        answer = answer_of(command, best.seconds)
        if answer.objective is not None:
            best, fastest = answer, method
    return ours, best, fastest


def shifted_mean(answers: list[Answer]) -> float:
    """The geometric mean of the times, shifted by one second."""
    return math.expm1(sum(math.log1p(answer.seconds) for answer in answers) / len(answers))


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="the folder that the index's file names start from")
    add("index", type=Path, help="the tab-separated list of models")
    add("sets", nargs="+", help="the sets to run")
    add("--binary", default="target/release/mip-driver", help="our solver")
    add("--flags", type=shlex.split, default=[], metavar="ARGS", help="more options for it")
    add("--models", type=names, default=[], metavar="A,B", help="only these models")
    add("--time-limit", type=positive_seconds, default=60.0, help="seconds a run (60)")
    add("--jobs", type=positive_count, default=2, help="runs at once (2)")
    add("--highs-python", default=sys.executable, metavar="PATH", help="one that has highspy")
    return parser.parse_args()


def main() -> int:
    """Exit 1 if two optima disagree."""
    arguments = parse_arguments()
    index = read_index(arguments.index, arguments.folder)
    instances = select(index, arguments.sets, arguments.models)
    counted, disagreements = [], 0
    print("| model | ours | HiGHS | by |\n|---|--:|--:|---|")
    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = pool.map(lambda instance: measure(instance, arguments), instances)
        for instance, (ours, highs, method) in zip(instances, results, strict=True):
            if ours.objective is not None and highs.objective is not None:
                tolerance = AGREEMENT * max(1.0, abs(highs.objective))
                if abs(ours.objective - highs.objective) > tolerance:
                    disagreements += 1
                    print(f"{instance.name}: {ours.objective} against {highs.objective}")
            if max(ours.seconds, highs.seconds) > LEAST_SECONDS:
                counted.append((ours, highs))
                times = f"{ours.seconds:.2f} | {highs.seconds:.2f}"
                print(f"| {instance.name} | {times} | {method} |", flush=True)
    if counted:
        own, peers = (shifted_mean(list(answers)) for answers in zip(*counted, strict=True))
        print(
            f"\n{len(counted)} models: {own:.2f} s against {peers:.2f} s, ratio {own / peers:.2f}"
        )
    return 1 if disagreements else 0


if __name__ == "__main__":
    if sys.argv[1:2] == ["--highs"]:
        solve_with_highs(sys.argv[2], sys.argv[3], float(sys.argv[4]))
    else:
        sys.exit(main())
