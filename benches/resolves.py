#!/usr/bin/env python3
"""Times loops that change an LP and solve it again, in `IncrementalSolver` and in `highspy`.

Both get the same changes, and read values and duals after each solve. The first solve counts.
"""

import argparse
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

import mip_driver
from comparison.arguments import positive_count

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
AGREEMENT = 1e-6
ROUNDS = 40


class Lp(NamedTuple):
    """Minimise `costs @ x` with `matrix @ x >= sides` and `x >= 0`."""

    costs: Floats
    matrix: Any
    sides: Floats


class Ours:
    """The changes, as `mip_driver` takes them."""

    def __init__(self, lp: Lp) -> None:
        """Loads the LP."""
        self.solver, self.iterations = mip_driver.IncrementalSolver(), 0
        self.options = mip_driver.Options(threads=1, duals=True)
        self.solver.add_variables(len(lp.costs), cost=lp.costs)
        self.solver.add_rows(lp.matrix, lower=lp.sides)

    def set_sides(self, rows: Indices, sides: Floats) -> None:
        """Changes lower sides."""
        self.solver.set_rows(rows, lower=sides)

    def set_costs(self, columns: Indices, costs: Floats) -> None:
        """Changes costs."""
        self.solver.set_variables(columns, cost=costs)

    def add_row(self, columns: Indices, values: Floats, side: float) -> None:
        """Adds a row with a lower side."""
        self.solver.add_row(columns, values, lower=side)

    def add_column(self, rows: Indices, values: Floats, cost: float) -> None:
        """Adds a column."""
        self.solver.add_column(rows, values, cost=cost)

    def solve(self) -> tuple[Any, Any, Any]:
        """The objective, the values and the duals."""
        result = self.solver.solve(self.options)
        self.iterations += result.statistics.lp_iterations
        return result.objective, result.values, result.duals


class Highs:
    """The same changes, as `highspy` takes them."""

    def __init__(self, lp: Lp) -> None:
        """Loads the LP."""
        self.solver, self.iterations = highspy.Highs(), 0
        self.solver.setOptionValue("output_flag", False)
        self.solver.setOptionValue("threads", 1)
        (rows, columns), matrix = lp.matrix.shape, lp.matrix
        self.solver.addVars(columns, np.zeros(columns), np.full(columns, np.inf))
        self.set_costs(np.arange(columns, dtype=np.int32), lp.costs)
        terms = matrix.nnz, matrix.indptr, matrix.indices, matrix.data
        self.solver.addRows(rows, lp.sides, np.full(rows, np.inf), *terms)

    def set_sides(self, rows: Indices, sides: Floats) -> None:
        """Changes lower sides."""
        self.solver.changeRowsBounds(len(rows), rows, sides, np.full(len(rows), np.inf))

    def set_costs(self, columns: Indices, costs: Floats) -> None:
        """Changes costs."""
        self.solver.changeColsCost(len(columns), columns, costs)

    def add_row(self, columns: Indices, values: Floats, side: float) -> None:
        """Adds a row with a lower side."""
        self.solver.addRow(side, np.inf, len(columns), columns, values)

    def add_column(self, rows: Indices, values: Floats, cost: float) -> None:
        """Adds a column."""
        self.solver.addCol(cost, 0.0, np.inf, len(rows), rows, values)

    def solve(self) -> tuple[Any, Any, Any]:
        """The objective, the values and the duals."""
        self.solver.run()
        info, solution = self.solver.getInfo(), self.solver.getSolution()
        self.iterations += info.simplex_iteration_count
        return info.objective_function_value, solution.col_value, solution.row_dual


Change = Callable[[Ours | Highs, Lp, np.random.Generator], None]


def some(count: int, size: int, random: np.random.Generator) -> Indices:
    """Distinct indices below `count`, in order."""
    return np.sort(random.choice(count, size, replace=False)).astype(np.int32)


def network(nodes: int, random: np.random.Generator) -> Lp:
    """Lossy flows that meet each node's demand, with dear supply at every tenth node."""
    tails = np.repeat(np.arange(nodes), 4)
    steps = random.integers(2, 50, tails.size)
    steps[::4] = 1
    heads = (tails + steps) % nodes
    arcs, sources = np.arange(tails.size), np.arange(0, nodes, 10)
    values = np.concatenate(
        [-np.ones(arcs.size), random.uniform(0.9, 1, arcs.size), np.ones(sources.size)]
    )
    places = (
        np.concatenate([tails, heads, sources]),
        np.concatenate([arcs, arcs, arcs.size + np.arange(sources.size)]),
    )
    costs = np.concatenate([random.uniform(1, 10, arcs.size), random.uniform(20, 60, sources.size)])
    return Lp(costs, sparse.csr_array((values, places)), random.uniform(1, 10, nodes))


def change_sides(solver: Ours | Highs, lp: Lp, random: np.random.Generator) -> None:
    """A twentieth of the demands change, and some of those become supplies."""
    rows = some(len(lp.sides), len(lp.sides) // 20, random)
    solver.set_sides(rows, lp.sides[rows] * random.uniform(-1, 2, rows.size))


def change_costs(solver: Ours | Highs, lp: Lp, random: np.random.Generator) -> None:
    """A twentieth of the costs change by up to a third."""
    columns = some(len(lp.costs), len(lp.costs) // 20, random)
    solver.set_costs(columns, lp.costs[columns] * random.uniform(2 / 3, 4 / 3, columns.size))


def add_rows(solver: Ours | Highs, lp: Lp, random: np.random.Generator) -> None:
    """Five rows, each of which asks for flow on ten columns."""
    for _ in range(5):
        solver.add_row(some(len(lp.costs), 10, random), random.uniform(1, 2, 10), 100.0)


def add_columns(solver: Ours | Highs, lp: Lp, random: np.random.Generator) -> None:
    """Five cheap columns, each of which serves four nodes."""
    for _ in range(5):
        solver.add_column(some(len(lp.sides), 4, random), random.uniform(0.5, 1, 4), 60.0)


def loop(solver: Ours | Highs, lp: Lp, change: Change) -> tuple[float, list[float]]:
    """The seconds of all rounds, and the objective after each."""
    random, start = np.random.default_rng(1), time.perf_counter()
    objectives = [solver.solve()[0]]
    for _ in range(ROUNDS):
        change(solver, lp, random)
        objectives.append(solver.solve()[0])
    return time.perf_counter() - start, objectives


def main() -> int:
    """Exit 1 if two optima disagree."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=positive_count, nargs="+", default=[200, 5000])
    parser.add_argument("--repeats", type=positive_count, default=5, help="for the median (5)")
    arguments = parser.parse_args()
    print("| loop | rows | ours, s | highspy, s | ratio | our iterations | highspy's |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for nodes in arguments.nodes:
        lp = network(nodes, np.random.default_rng(0))
        for change in (change_sides, change_costs, add_rows, add_columns):
            times = []
            for _ in range(arguments.repeats):
                ours, highs = Ours(lp), Highs(lp)
                (own, found), (peers, expected) = loop(ours, lp, change), loop(highs, lp, change)
                if not np.allclose(found, expected, rtol=AGREEMENT):
                    print(f"{change.__name__}: the optima disagree", file=sys.stderr)
                    return 1
                times.append((own, peers))
            own, peers = (statistics.median(column) for column in zip(*times, strict=True))
            figures = f"{own:.3f} | {peers:.3f} | {own / peers:.2f}"
            effort = f"{ours.iterations} | {highs.iterations}"
            print(f"| {change.__name__.replace('_', ' ')} | {nodes} | {figures} | {effort} |")
    return 0


if __name__ == "__main__":
    sys.exit(main())
