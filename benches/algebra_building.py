#!/usr/bin/env python3
"""Times stating a million nonzeros by array algebra, beside a finished CSR matrix and PuLP."""

import argparse
import functools
import gc
import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pulp
import scipy.sparse

from comparison.arguments import positive_count
from mip_driver import Model

RANDOM = np.random.default_rng(0)


class Transport:
    """Sums along both axes of 500 by 1,000 variables."""

    def __init__(self) -> None:
        self.cost = 1 + RANDOM.random((500, 1000))

    def by_algebra(self, name: Callable[[str], str]) -> Model:
        """The model. `name` keeps or drops each prefix."""
        model = Model()
        ship = model.add_continuous(self.cost.shape, name=name("ship"))
        model.add(ship.sum(axis=1) <= 3, name=name("supply"))
        model.add(ship.sum(axis=0) >= 1, name=name("demand"))
        model.set_objective((self.cost * ship).sum())
        return model

    def in_pulp(self) -> Any:
        """The same problem."""
        problem = pulp.LpProblem()
        ship = _table(problem, self.cost.shape)
        for line in ship:
            problem += pulp.lpSum(line) <= 3
        for column in zip(*ship, strict=True):
            problem += pulp.lpSum(column) >= 1
        problem += _dot([each for line in ship for each in line], self.cost.ravel())
        return problem


class FacilityLocation:
    """A broadcast row of two terms for each of 334 by 1,000 variables, and a sum."""

    def __init__(self) -> None:
        self.cost = 1 + RANDOM.random((334, 1000))

    def by_algebra(self, name: Callable[[str], str]) -> Model:
        """The model. `name` keeps or drops each prefix."""
        model = Model()
        serves = model.add_continuous(self.cost.shape, name=name("serves"))
        is_open = model.add_binary((len(self.cost), 1), name=name("open"))
        model.add(serves <= is_open, name=name("link"))
        model.add(serves.sum(axis=0) == 1, name=name("demand"))
        model.set_objective((self.cost * serves).sum() + 10 * is_open.sum())
        return model

    def in_pulp(self) -> Any:
        """The same problem."""
        problem = pulp.LpProblem()
        serves = _table(problem, self.cost.shape)
        is_open = [
            problem.add_variable(f"y{site}", cat=pulp.LpBinary) for site in range(len(serves))
        ]
        for line, switch in zip(serves, is_open, strict=True):
            for each in line:
                problem += each <= switch
        for column in zip(*serves, strict=True):
            problem += pulp.lpSum(column) == 1
        costs = np.append(self.cost, [10] * len(is_open))
        problem += _dot([each for line in serves for each in line] + is_open, costs)
        return problem


class Covering:
    """A sparse matrix of 20,000 rows times 100,000 variables."""

    def __init__(self) -> None:
        shape, nonzeros = (20_000, 100_000), 1_000_000
        places = np.divmod(RANDOM.choice(shape[0] * shape[1], nonzeros, replace=False), shape[1])
        self.matrix = scipy.sparse.csr_array((1 + RANDOM.random(nonzeros), places), shape=shape)
        self.cost = 1 + RANDOM.random(shape[1])

    def by_algebra(self, name: Callable[[str], str]) -> Model:
        """The model. `name` keeps or drops each prefix."""
        model = Model()
        x = model.add_continuous(self.cost.size, name=name("x"))
        model.add(self.matrix @ x >= 1, name=name("cover"))
        model.set_objective(self.cost @ x)
        return model

    def in_pulp(self) -> Any:
        """The same problem."""
        problem, matrix = pulp.LpProblem(), self.matrix
        [x] = _table(problem, (1, self.cost.size))
        for span in map(slice, matrix.indptr[:-1], matrix.indptr[1:]):
            problem += _dot([x[at] for at in matrix.indices[span].tolist()], matrix.data[span]) >= 1
        problem += _dot(x, self.cost)
        return problem


def _table(problem: Any, shape: tuple[int, ...]) -> list[list[Any]]:
    return [
        [problem.add_variable(f"x{i}_{j}", 0) for j in range(shape[1])] for i in range(shape[0])
    ]


def _dot(variables: list[Any], coefficients: Any) -> Any:
    """PuLP's quickest way to a weighted sum."""
    terms = list(zip(variables, coefficients.tolist(), strict=True))
    return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(terms)


def from_arrays(variables: Any, matrix: Any, rows: Any, *, is_named: bool) -> Model:
    """The model from arrays, and perhaps lists of names, that are ready."""
    model = Model()
    model.add_variables(
        variables.cost.size,
        kind=variables.kind,
        lower=variables.lower,
        upper=variables.upper,
        cost=variables.cost,
        names=variables.names if is_named else None,
    )
    model.add_rows(
        matrix, lower=rows.lower, upper=rows.upper, names=rows.names if is_named else None
    )
    return model


def milliseconds(builds: list[Callable[[], object]], repeats: int) -> list[float]:
    """The median CPU time of each build, measured in turns."""
    samples: list[list[float]] = [[] for _ in builds]
    for _ in range(repeats):
        for build, times in zip(builds, samples, strict=True):
            gc.collect()
            start = time.process_time()
            built = build()
            times.append(1000 * (time.process_time() - start))
            del built
    return [statistics.median(times) for times in samples]


def main() -> None:
    """Prints a table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=positive_count, default=15, help="of our builds (15)")
    repeats = parser.parse_args().repeats
    print("| model | names | algebra, ms | CSR, ms | PuLP, ms | over CSR | over PuLP |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for case in (Transport(), FacilityLocation(), Covering()):
        [theirs] = milliseconds([case.in_pulp], 1)
        for is_named in (False, True):
            stated = functools.partial(case.by_algebra, str if is_named else lambda _: "")
            model = stated()
            arrays = model.variables(), model.matrix(), model.rows()
            ready = functools.partial(from_arrays, *arrays, is_named=is_named)
            if ready() != model or model.nonzero_count < 1_000_000:
                raise RuntimeError("the two ways do not give the same model of a million nonzeros")
            ours, csr = milliseconds([stated, ready], repeats)
            label = f"{type(case).__name__} | {'given' if is_named else 'default'}"
            times = f"{ours:.0f} | {csr:.0f} | {theirs:,.0f}"
            print(f"| {label} | {times} | {ours / csr:.1f} | {ours / theirs:.3f} |", flush=True)


if __name__ == "__main__":
    main()
