"""A problem of PuLP's as a model, and the way back for its solution."""

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any, Literal

import numpy as np
import pulp

from mip_driver import _arrays
from mip_driver._model import Model
from mip_driver._result import Result

IS_PULP_4 = hasattr(pulp.LpProblem, "exported_variables")
# The alpha releases of PuLP 4 still have the statuses of PuLP 3.
HAS_SOLVE_STATUS = hasattr(pulp, "LpSolveStatus")

# Variables cannot be keys, as `==` makes a constraint of them. PuLP 4 wraps them anew each time.
identity: Callable[[Any], int] = operator.attrgetter("id") if IS_PULP_4 else id

Terms = Iterable[tuple[Any, Any]]


class Translation:
    """The model of a problem, and the variables and constraints behind its columns and rows."""

    def __init__(self, problem: Any) -> None:
        sets = _ordered_sets(problem)
        used = problem.exported_variables() if IS_PULP_4 else problem.variables()
        # PuLP 3 does not list a variable that is only in a set.
        members = (variable for _, terms in sets for variable, _ in terms)
        self._variables = list({identity(each): each for each in (*used, *members)}.values())
        self._columns = {identity(each): index for index, each in enumerate(self._variables)}
        constraints = problem.constraints
        self._constraints = constraints() if callable(constraints) else list(constraints.values())

        self.model = Model(maximize=problem.sense == pulp.LpMaximize)
        self._add_variables()
        if problem.objective is not None:
            columns, costs = self._split(problem.objective.items())
            self.model.set_variables(columns, cost=costs)
            self.model.objective_constant = problem.objective.constant
        self._add_rows()
        for kind, terms in sets:
            columns, weights = self._split(terms)
            self.model.add_sos(columns, kind=kind, weights=weights)

    def start(self) -> list[float]:
        """The variables' present values, with NaN for those that have none."""
        return [_or(variable.varValue, math.nan) for variable in self._variables]

    def store(self, result: Result) -> None:
        """Puts the result into the problem. What it lacks becomes `None`."""
        _assign(self._variables, "varValue", result.values)
        _assign(self._variables, "dj", result.reduced_costs)
        _assign(self._constraints, "pi", result.duals)
        slacks = None if result.values is None else self._sides - self._activities(result.values)
        _assign(self._constraints, "slack", slacks)

    def _add_variables(self) -> None:
        variables = self._variables
        self.model.add_variables(
            len(variables),
            kind=[variable.cat != pulp.LpContinuous for variable in variables],
            lower=[_or(variable.lowBound, -math.inf) for variable in variables],
            upper=[_or(variable.upBound, math.inf) for variable in variables],
            names=[variable.name for variable in variables],
        )

    def _add_rows(self) -> None:
        """Adds them in one call, as each call has NumPy's overhead."""
        rows = [list(constraint.items()) for constraint in self._constraints]
        columns, coefficients = self._split(term for terms in rows for term in terms)
        matrix: Any = _arrays.Compressed(
            (len(rows), len(self._variables)),
            np.cumsum([0, *map(len, rows)], dtype=np.int64),
            np.array(columns, dtype=np.int64),
            np.array(coefficients, dtype=np.float64),
        )
        self._matrix = matrix
        self._sides = -np.array([each.constant for each in self._constraints], dtype=np.float64)
        senses = np.array([constraint.sense for constraint in self._constraints])
        self.model.add_rows(
            matrix,
            lower=np.where(senses == pulp.LpConstraintLE, -math.inf, self._sides),
            upper=np.where(senses == pulp.LpConstraintGE, math.inf, self._sides),
            names=[constraint.name or "" for constraint in self._constraints],
        )

    def _activities(self, values: _arrays.Floats) -> Any:
        (height, _), starts, columns, coefficients, _ = self._matrix
        rows = np.repeat(np.arange(height), np.diff(starts))
        return np.bincount(rows, weights=coefficients * values[columns], minlength=height)

    def _split(self, terms: Terms) -> tuple[list[int], list[Any]]:
        """The columns of the terms, and their numbers."""
        terms = list(terms)
        return [self._columns[identity(term[0])] for term in terms], [term[1] for term in terms]


def _ordered_sets(problem: Any) -> list[tuple[Literal[1, 2], Terms]]:
    if not IS_PULP_4:
        groups: dict[Literal[1, 2], Any] = {1: problem.sos1, 2: problem.sos2}
        return [(kind, each.items()) for kind, group in groups.items() for each in group.values()]
    if not problem.has_sos():
        return []
    variables, exported = problem.variables(), problem.toRustModel().sos_export()
    return [
        (kind, [(variables[at], weight) for at, weight in pairs]) for kind, _, pairs in exported
    ]


def _assign(owners: list[Any], attribute: str, values: _arrays.Floats | None) -> None:
    given = [None] * len(owners) if values is None else values.tolist()
    for owner, value in zip(owners, given, strict=True):
        setattr(owner, attribute, value)


def _or(value: float | None, default: float) -> float:
    return default if value is None else value
