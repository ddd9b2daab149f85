"""Small models whose answers can be enumerated, and some that no solver finishes."""

import itertools

import numpy as np
import scipy.sparse

from mip_driver import Kind, Model


def knapsack(seed: int = 0, items: int = 12) -> Model:
    """Binaries to maximise under three capacities."""
    random = np.random.default_rng(seed)
    weights = random.integers(1, 30, size=(3, items))
    model = Model(name="knapsack", maximize=True)
    model.add_variables(items, kind=Kind.INTEGER, upper=1, cost=random.integers(1, 50, size=items))
    model.add_rows(weights, upper=weights.sum(axis=1) // 2)
    return model


def solutions(model: Model) -> np.ndarray:
    """Every solution of a model of binaries and plain rows, one in each row."""
    points = np.array(list(itertools.product([0, 1], repeat=model.variable_count)))
    rows, variables, activity = model.rows(), model.variables(), points @ model.matrix().T
    fits = ((rows.lower <= activity) & (activity <= rows.upper)).all(axis=1)
    return points[fits & ((variables.lower <= points) & (points <= variables.upper)).all(axis=1)]


def maximum(model: Model, points: np.ndarray | None = None) -> float:
    """The best objective among these points, or among all solutions."""
    points = solutions(model) if points is None else points
    return float((points @ model.variables().cost).max())


def market_split() -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The costs, integrality, matrix and sides of equations whose slack is to be minimised."""
    rows, binaries = 8, 60
    shares = np.random.default_rng(0).integers(0, 100, size=(rows, binaries))
    is_binary = np.arange(binaries + 2 * rows) < binaries
    matrix = np.hstack([shares, np.eye(rows), -np.eye(rows)])
    return 1.0 * ~is_binary, is_binary, matrix, shares.sum(axis=1) // 2


def endless_search() -> Model:
    """Solutions come at once, and the proof never."""
    costs, is_binary, matrix, sides = market_split()
    model = Model()
    upper = np.where(is_binary, 1, np.inf)
    model.add_variables(costs.size, kind=is_binary, upper=upper, cost=costs)
    model.add_rows(matrix, lower=sides, upper=sides)
    return model


def endless_lp() -> Model:
    """An LP whose random pattern fills its factors, so that it takes many minutes."""
    size, per_row, random = 20_000, 10, np.random.default_rng(0)
    places = np.repeat(np.arange(size), per_row), random.integers(size, size=size * per_row)
    matrix = scipy.sparse.coo_array((random.random(size * per_row), places), shape=(size, size))
    model = Model()
    model.add_variables(size, cost=1 + random.random(size))
    model.add_rows(matrix, lower=1)
    return model


def with_everything() -> Model:
    """Each thing that a model can hold."""
    model = Model(name="everything", maximize=True)
    model.objective_constant = 0.1
    x = model.add_variables(
        4,
        kind=list(Kind),
        lower=[-np.inf, 0, 1 / 3, 2],
        upper=[7.5, 1, 9, 5],
        cost=[1, -1, 2, 3],
        names=["flow", "open", "batch", "crews"],
    )
    model.add_row(x, [1, 2, 0.1, 4], lower=-3, upper=20, name="range")
    model.add_indicator(model.add_row(x[0], upper=1, name="closed"), x[1], when=False)
    model.add_sos(x[[0, 2, 3]], kind=2, weights=[3, 1, 2], name="ladder")
    return model
