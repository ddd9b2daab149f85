#!/usr/bin/env python3
"""Times `passModel` of highspy on a model of the shape that `micro/building.rs` builds in Rust."""

import random
import statistics
import time
from array import array

import highspy

ROWS = 50_000
VARIABLES = 100_000
ROW_LENGTH = 20
SAMPLES = 20


def arguments() -> list[object]:
    """What `passModel` takes for a packing model by rows, with its entries in random columns."""
    draw, nonzeros, stretch = random.Random(0), ROWS * ROW_LENGTH, VARIABLES // ROW_LENGTH

    def numbers(count: int) -> "array[float]":
        return array("d", (draw.uniform(1, 99) for _ in range(count)))

    columns = (entry % ROW_LENGTH * stretch + draw.randrange(stretch) for entry in range(nonzeros))
    return [
        *(VARIABLES, ROWS, nonzeros),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize), 0.0),
        *(numbers(VARIABLES), array("d", [0.0] * VARIABLES), array("d", [9.0] * VARIABLES)),
        *(array("d", [-highspy.kHighsInf] * ROWS), numbers(ROWS)),
        *(array("i", range(0, nonzeros, ROW_LENGTH)), array("i", columns), numbers(nonzeros)),
        array("i", [int(highspy.HighsVarType.kInteger)] * VARIABLES),
    ]


def milliseconds(model: list[object]) -> float:
    """The time of one call, on a new solver."""
    solver = highspy.Highs()
    solver.silent()
    start = time.perf_counter()
    status = solver.passModel(*model)
    elapsed = time.perf_counter() - start
    if status != highspy.HighsStatus.kOk:
        raise RuntimeError(f"passModel gave {status}")
    return 1000 * elapsed


def main() -> None:
    """Prints the fastest and the median time."""
    model = arguments()
    times = [milliseconds(model) for _ in range(SAMPLES)]
    print(f"passModel: fastest {min(times):.1f} ms, median {statistics.median(times):.1f} ms")


if __name__ == "__main__":
    main()
