#!/usr/bin/env python3
"""Writes the models of some sets again with their rows and columns shuffled, and rows scaled.

The copies have the same answers under the same file names, so the index serves for both folders.
"""

import argparse
import gzip
import sys
import tempfile
from pathlib import Path

import highspy
import numpy as np

from comparison.index import read_index, select


def permute(source: Path, target: Path, seed: int, powers: tuple[int, int]) -> None:
    """Each row is multiplied by ten to a power within `powers`.

    Raises `ValueError` if HiGHS cannot read the model.
    """
    solver, random = highspy.Highs(), np.random.default_rng(seed)
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("small_matrix_value", 1e-12)
    if solver.readModel(str(source)) == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS cannot read {source}")
    old, new = solver.getLp(), highspy.HighsLp()
    columns, rows = random.permutation(old.num_col_), random.permutation(old.num_row_)
    for name in ("num_col_", "num_row_", "sense_", "offset_"):
        setattr(new, name, getattr(old, name))
    for order, names in [
        (columns, ("col_cost_", "col_lower_", "col_upper_", "integrality_")),
        (rows, ("row_lower_", "row_upper_")),
    ]:
        for name, values in ((name, getattr(old, name)) for name in names):
            setattr(new, name, [values[index] for index in order] if len(values) else [])
    starts = np.array(old.a_matrix_.start_)
    entries = np.concatenate([np.arange(starts[at], starts[at + 1]) for at in columns])
    new.a_matrix_.start_ = np.concatenate([[0], np.cumsum(np.diff(starts)[columns])])
    new.a_matrix_.index_ = np.argsort(rows)[np.array(old.a_matrix_.index_)[entries]]
    scales = 10.0 ** random.integers(*powers, size=old.num_row_, endpoint=True)
    new.a_matrix_.value_ = np.array(old.a_matrix_.value_)[entries] * scales[new.a_matrix_.index_]
    new.row_lower_, new.row_upper_ = new.row_lower_ * scales, new.row_upper_ * scales
    solver.passModel(new)
    with tempfile.TemporaryDirectory() as folder:
        solver.writeModel(f"{folder}/model.mps")
        text = Path(folder, "model.mps").read_bytes()
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(gzip.compress(text, 1) if target.suffix == ".gz" else text)


def main() -> int:
    """Exit 2 for wrong usage."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder of the models")
    parser.add_argument("index", type=Path, help="the tab-separated list of models and answers")
    parser.add_argument("sets", nargs="+", help="the sets to copy")
    parser.add_argument("--into", type=Path, required=True, help="the folder for the copies")
    parser.add_argument("--seed", type=int, default=0, help="of the shuffling (0)")
    parser.add_argument(
        "--row-powers",
        type=int,
        nargs=2,
        default=(0, 0),
        metavar=("LEAST", "GREATEST"),
        help="multiply each row by a random power of ten within these (0 0)",
    )
    arguments = parser.parse_args()
    if arguments.into.resolve() == arguments.folder.resolve():
        parser.error("the copies would replace the models; choose another folder for --into")
    try:
        for model in select(read_index(arguments.index, arguments.folder), arguments.sets, []):
            target = arguments.into / model.path.relative_to(arguments.folder)
            permute(model.path, target, arguments.seed, arguments.row_powers)
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
