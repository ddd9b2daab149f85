#!/usr/bin/env python3
"""Times reading and solving LPs from Python, with their duals and basis and without."""

import argparse
import statistics
import time
from pathlib import Path

import mip_driver
from comparison.arguments import positive_count
from comparison.index import read_index, select
from comparison.report import shifted_geometric_mean

SHIFT_SECONDS = 0.01


def seconds(path: Path, duals: bool) -> float:
    """The time from the file to the result."""
    start = time.perf_counter()
    result = mip_driver.Model.read(path).solve(mip_driver.Options(threads=1, duals=duals))
    elapsed = time.perf_counter() - start
    if (result.duals is not None) != duals:
        raise ValueError(f"{path} has ended as {result.status}, with no duals")
    return elapsed


def medians(path: Path, repeats: int) -> list[float]:
    """Without duals and with. The two take turns at going first."""
    times: list[list[float]] = [[], []]
    for repeat in range(repeats):
        for duals in (False, True) if repeat % 2 else (True, False):
            times[duals].append(seconds(path, duals))
    return [statistics.median(each) for each in times]


def main() -> None:
    """Prints the two shifted geometric means and their ratio."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the index's file names start from")
    parser.add_argument("index", type=Path, help="the tab-separated list of models")
    parser.add_argument("sets", nargs="+", help="the sets of LPs to time")
    parser.add_argument("--repeats", type=positive_count, default=5, help="for the median (5)")
    arguments = parser.parse_args()
    instances = select(read_index(arguments.index, arguments.folder), arguments.sets, [])
    rows = [medians(instance.path, arguments.repeats) for instance in instances]
    plain, full = (shifted_geometric_mean(each, SHIFT_SECONDS) for each in zip(*rows, strict=True))
    print(f"{len(rows)} models: {full:.4f} s against {plain:.4f} s, ratio {full / plain:.3f}")


if __name__ == "__main__":
    main()
