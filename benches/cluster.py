"""Time one tree on a local Dask cluster of single-threaded processes against one thread.

Each time runs from a model in memory to its result. A run that proves nothing costs the whole
limit. The exit code is 1 if the two prove different optima.
"""

import argparse
import math
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from distributed import Client, LocalCluster

import mip_driver.dask
from mip_driver import Model, Options, Result, Status


def timed(solve: Callable[[], Result]) -> tuple[float, Result]:
    start = time.perf_counter()
    result = solve()
    return time.perf_counter() - start, result


def agree(first: Result, second: Result) -> bool:
    if Status.TIME_LIMIT in (first.status, second.status):
        return True
    objectives = first.objective or 0.0, second.objective or 0.0
    return first.status == second.status and math.isclose(*objectives, rel_tol=1e-6, abs_tol=1e-6)


def compare(path: Path, client: Client, options: Options) -> tuple[float, bool]:
    """Prints a line, and returns the ratio of the times and whether the answers agree."""
    model = Model.read(path)
    alone = timed(partial(model.solve, options))
    shared = timed(partial(mip_driver.dask.solve, model, client, options))
    runs = (
        f"{seconds:7.1f} s {result.statistics.nodes:9} nodes {result.status:10}"
        for seconds, result in (alone, shared)
    )
    ratio, is_right = shared[0] / alone[0], agree(alone[1], shared[1])
    print(f"{path.name:24}", *runs, f"{ratio:5.2f}", "" if is_right else "WRONG", flush=True)
    return ratio, is_right


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--time-limit", type=float, default=300, help="for each run, in seconds")
    arguments = parser.parse_args()
    options = Options(threads=1, time_limit=arguments.time_limit)
    place = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=arguments.workers, threads_per_worker=1, **place) as cluster,
        Client(cluster) as client,
    ):
        print(f"{'model':24} {'one thread':36} {f'{arguments.workers} workers':36} ratio")
        results = [compare(path, client, options) for path in arguments.models]
    ratios, verdicts = zip(*results, strict=True)
    print(f"geometric mean of the ratios: {statistics.geometric_mean(ratios):.2f}")
    raise SystemExit(not all(verdicts))


if __name__ == "__main__":
    main()
