"""A random model stated in each modelling tool, and solved by mip-driver through it."""

import math
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
import pyomo.environ as pyo

import mip_driver.cvxpy
import mip_driver.pyomo
from random_models.claim import Claim
from random_models.model import Model

# The command that the wheel has installed beside this interpreter.
COMMAND = Path(sysconfig.get_path("scripts")) / "mip-driver"
TIME_LIMIT = 20


class Answer(NamedTuple):
    """A claim, and for an optimal LP the rate at which the optimum grows with each row's side."""

    claim: Claim
    duals: list[float] | None = None


def through_pyomo(model: Model) -> Answer:
    """Solves in this process."""
    return _solve_in_pyomo(model, pyo.SolverFactory("mip_driver"))


def through_asl(model: Model) -> Answer:
    """Has Pyomo write an `.nl` file, run the command and read its `.sol` file."""
    return _solve_in_pyomo(model, pyo.SolverFactory(f"asl:{COMMAND}"))


def _solve_in_pyomo(model: Model, solver: Any) -> Answer:
    stated = _in_pyomo(model)
    results = solver.solve(stated, load_solutions=False, options={"time_limit": TIME_LIMIT})
    status = str(results.solver.termination_condition)
    if status != "optimal":
        return Answer(Claim(status))
    stated.solutions.load_from(results)
    # Pyomo gives no value to a variable that is in no row and has no cost.
    unused = (min(max(0, column.lower), column.upper) for column in model.columns)
    pairs = zip(stated.x.values(), unused, strict=True)
    point = [float(default if x.value is None else x.value) for x, default in pairs]
    duals = [stated.dual[row] for row in stated.rows.values()] if is_lp(model) else None
    return Answer(Claim(status, pyo.value(stated.goal), point), duals)


def _in_pyomo(model: Model) -> Any:
    stated = pyo.ConcreteModel()
    stated.x = pyo.Var(range(len(model.columns)))
    for x, column in zip(stated.x.values(), model.columns, strict=True):
        x.domain = pyo.Integers if column.is_integer else pyo.Reals
        x.bounds = column.lower, column.upper
    stated.rows = pyo.ConstraintList()
    for row in model.rows:
        body = sum(value * stated.x[index] for index, value in row.terms.items())
        stated.rows.add(
            body == row.upper if row.lower == row.upper else (row.lower, body, row.upper)
        )
    costs = sum(cost * stated.x[index] for index, cost in model.costs().items())
    stated.goal = pyo.Objective(expr=costs, sense=pyo.maximize if model.maximise else pyo.minimize)
    if is_lp(model):
        stated.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return stated


def through_cvxpy(model: Model) -> Answer:
    """Solves in this process."""
    columns, rows = model.columns, model.rows
    bounds = [
        np.array([getattr(each, end) for each in columns], float) for end in ("lower", "upper")
    ]
    x = cp.Variable(len(columns), bounds=bounds)
    integers = [index for index, column in enumerate(columns) if column.is_integer]
    whole = [x[integers] == cp.Variable(len(integers), integer=True)] if integers else []
    # Each constraint comes with its row, and the sign that its multiplier has in a minimisation.
    constraints = []
    for index, row in enumerate(rows):
        body = x[list(row.terms)] @ np.array(list(row.terms.values()))
        if row.lower == row.upper:
            constraints.append((body == row.upper, index, -1))
            continue
        if row.lower > -math.inf:
            constraints.append((body >= row.lower, index, 1))
        if row.upper < math.inf:
            constraints.append((body <= row.upper, index, -1))
    sense = cp.Maximize if model.maximise else cp.Minimize
    objective = sense(x @ np.array([column.cost for column in columns]))
    problem = cp.Problem(objective, [each for each, _, _ in constraints] + whole)
    problem.solve(solver=mip_driver.cvxpy.MipDriver(), time_limit=TIME_LIMIT)
    if problem.status != cp.OPTIMAL:
        return Answer(Claim(problem.status))
    # The integer variables are exact, and `x` equals them to the tolerance.
    claim = Claim("optimal", float(problem.value), model.rounded(x.value.tolist()))
    if not is_lp(model):
        return Answer(claim)
    duals = [0.0] * len(rows)
    for constraint, index, sign in constraints:
        duals[index] += (-sign if model.maximise else sign) * float(constraint.dual_value)
    return Answer(claim, duals)


def is_lp(model: Model) -> bool:
    """Whether the model has no integer variable."""
    return not any(column.is_integer for column in model.columns)


TOOLS: dict[str, Callable[[Model], Answer]] = {
    "pyomo": through_pyomo,
    "asl": through_asl,
    "cvxpy": through_cvxpy,
}
