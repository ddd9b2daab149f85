#!/usr/bin/env python3
"""Checks our duals and bases against the optimality conditions of LPs as HiGHS reads them."""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from comparison.index import read_index, select

Floats = NDArray[np.float64]
TOLERANCE = 1e-6


def field(entries: list[dict[str, Any]], key: str) -> Floats:
    """One number of each row or variable."""
    return np.array([entry[key] for entry in entries], dtype=np.float64)


def largest_error(path: Path, result: dict[str, Any]) -> float:
    """The largest relative violation of a condition. It is infinite for a basis of a wrong size."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    lp = highs.getLp()
    by_name = [{it["name"]: it for it in result[kind]} for kind in ("variables", "rows")]
    variables = [by_name[0][name] for name in lp.col_names_]
    rows = [by_name[1][name] for name in lp.row_names_]
    entries = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    matrix = sparse.csc_array(entries, shape=(len(rows), len(variables)))
    point, duals, costs = field(variables, "value"), field(rows, "dual"), np.array(lp.col_cost_)
    status = np.array([entry["status"] for entry in variables + rows])
    if np.sum(status == "basic") != len(rows):
        return np.inf

    # Rows follow the variables, with their activities for values and their duals for slopes.
    values = np.concatenate([point, matrix @ point])
    sizes = np.maximum(1, np.concatenate([abs(point), abs(matrix) @ abs(point)]))
    above = (values - np.concatenate([lp.col_lower_, lp.row_lower_])) / sizes
    below = (np.concatenate([lp.col_upper_, lp.row_upper_]) - values) / sizes
    reduced = costs - matrix.T @ duals
    scales = np.maximum(1, abs(costs) + abs(matrix.T) @ abs(duals))
    sign = -1 if result["sense"] == "maximize" else 1
    slopes = sign * np.concatenate([reduced / scales, duals])
    errors = [
        -above,
        -below,
        above[status == "at_lower"],
        below[status == "at_upper"],
        abs(slopes[(status == "basic") | (status == "free")]),
        slopes[above > TOLERANCE],
        -slopes[below > TOLERANCE],
        abs(reduced - field(variables, "reduced_cost")) / scales,
    ]
    return float(np.concatenate(errors).max())


def main() -> int:
    """Exit 1 if a model fails."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the index's file names start from")
    parser.add_argument("index", type=Path, help="the tab-separated list of models")
    parser.add_argument("sets", nargs="+", help="the sets of LPs to check")
    parser.add_argument("--binary", default="target/release/mip-driver", help="our solver")
    arguments = parser.parse_args()
    errors = []
    for instance in select(read_index(arguments.index, arguments.folder), arguments.sets, []):
        flags = ["--duals", "--json", "--quiet", "--threads", "1"]
        output = subprocess.check_output([arguments.binary, "solve", instance.path, *flags])
        errors.append(largest_error(instance.path, json.loads(output)))
        if not errors[-1] <= TOLERANCE:
            print(f"{instance.name}: a condition is violated by {errors[-1]:.2g}")
    print(f"{len(errors)} models, with a largest violation of {max(errors):.2g}")
    return 0 if all(error <= TOLERANCE for error in errors) else 1


if __name__ == "__main__":
    sys.exit(main())
