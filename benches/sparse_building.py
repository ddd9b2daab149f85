#!/usr/bin/env python3
"""Times building a model from SciPy's sparse arrays, beside passing the same arrays to highspy."""

import argparse
import statistics
import time
from typing import Any

import highspy
import numpy as np
import scipy.sparse

import mip_driver
from comparison.arguments import positive_count

# Rows and columns, for a million nonzeros.
SHAPES = ((1_000, 10_000), (100_000, 100_000), (20_000, 500_000))
NONZEROS = 1_000_000


def build_ours(matrix: Any, columns: Any, rows: Any) -> tuple[object, int]:
    """The model and its number of nonzeros."""
    model = mip_driver.Model()
    cost, lower, upper, kind = columns
    model.add_variables(cost.size, kind=kind, lower=lower, upper=upper, cost=cost)
    model.add_rows(matrix, lower=rows[0], upper=rows[1])
    return model, model.nonzero_count


def build_highs(matrix: Any, columns: Any, rows: Any) -> tuple[object, int]:
    """The same by highspy's quickest way, which takes the arrays in one call."""
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    layouts = highspy.MatrixFormat
    layout = layouts.kRowwise if matrix.format == "csr" else layouts.kColwise
    cost, lower, upper, kind = columns
    head = (cost.size, rows[0].size, matrix.nnz, int(layout), int(highspy.ObjSense.kMinimize), 0.0)
    entries = (matrix.indptr, matrix.indices, matrix.data)
    solver.passModel(*head, cost, lower, upper, *rows, *entries, kind)
    return solver, solver.getNumNz()


def milliseconds(matrix: Any, repeats: int) -> list[float]:
    """Our median and highspy's, measured in turns."""
    height, width = matrix.shape
    columns = np.linspace(1, 2, width), np.zeros(width), np.ones(width), np.ones(width, np.int32)
    rows = np.ones(height), np.full(height, np.inf)
    samples: dict[Any, list[float]] = {build_ours: [], build_highs: []}
    for _ in range(repeats):
        for build, times in samples.items():
            start = time.perf_counter()
            model, nonzeros = build(matrix, columns, rows)
            times.append(1000 * (time.perf_counter() - start))
            del model
            if nonzeros != matrix.nnz:
                raise RuntimeError(f"{build.__name__} kept {nonzeros} of {matrix.nnz} nonzeros")
    return [statistics.median(times) for times in samples.values()]


def main() -> None:
    """Prints a table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=positive_count, default=15, help="of each build (15)")
    repeats = parser.parse_args().repeats
    print("| rows | columns | format | ours, ms | highspy, ms | ratio |\n|--:|--:|---|--:|--:|--:|")
    for height, width in SHAPES:
        random = np.random.default_rng(0)
        places = np.divmod(random.choice(height * width, NONZEROS, replace=False), width)
        entries = 1 + random.random(NONZEROS), tuple(each.astype(np.int32) for each in places)
        matrix = scipy.sparse.coo_array(entries, shape=(height, width))
        for layout in ("csr", "csc"):
            ours, theirs = milliseconds(matrix.asformat(layout), repeats)
            figures = f"{ours:.1f} | {theirs:.1f} | {ours / theirs:.2f}"
            print(f"| {height:,} | {width:,} | {layout} | {figures} |")


if __name__ == "__main__":
    main()
