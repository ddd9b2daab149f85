"""A Pyomo model as an `IncrementalSolver`.

Pyomo reports most changes by removing a component and adding it again. So nothing is changed when
it reports: before each solve the components are compared with what the solver has, and only the
difference is made. Rows and columns then stay in place, and with them the last basis.
"""

import itertools
import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.core import maximize, value
from pyomo.core.expr.numvalue import is_constant
from pyomo.repn import generate_standard_repn

from mip_driver import _arrays
from mip_driver._incremental import IncrementalSolver
from mip_driver._parts import Kind


class Row(NamedTuple):
    """The numbers of a constraint or an objective. A variable is known by its `id`."""

    variables: list[int]
    coefficients: list[float]
    constant: float
    lower: float
    upper: float


class OrderedSet(NamedTuple):
    """A special ordered set. A variable is known by its `id`."""

    kind: Literal[1, 2]
    variables: list[int]
    weights: list[float]


class Linear:
    """A constraint or an objective whose numbers may depend on parameters and fixed variables."""

    def __init__(self, component: Any, lower: Any, body: Any, upper: Any) -> None:
        terms = generate_standard_repn(body, quadratic=False, compute_values=False)
        if not terms.is_linear():
            raise IncompatibleModelError(f"`{component.name}` is not linear")
        self._variables = [id(variable) for variable in terms.linear_vars]
        lower, upper = -math.inf if lower is None else lower, math.inf if upper is None else upper
        self._numbers = (*terms.linear_coefs, terms.constant, lower, upper)
        self._constant_row: Row | None = None
        if all(map(is_constant, self._numbers)):
            self._constant_row = self.row()

    def row(self) -> Row:
        """The numbers as they are now."""
        if self._constant_row is not None:
            return self._constant_row
        *coefficients, constant, lower, upper = (float(value(each)) for each in self._numbers)
        return Row(self._variables, coefficients, constant, lower, upper)


class Mirror:
    """The solver's model, and where Pyomo's variables and constraints are in it."""

    def __init__(self) -> None:
        self._clear()

    def _clear(self) -> None:
        self.model = IncrementalSolver()
        self.variables: dict[int, Any] = {}
        self.columns: dict[int, int] = {}
        self.rows: dict[Any, int] = {}
        self.has_integers = False
        self._numbers: dict[Any, Row] = {}
        self._sets: list[OrderedSet] = []

    def update(
        self,
        variables: Iterable[Any],
        constraints: Mapping[Any, Linear],
        sets: Collection[Any],
        objective: tuple[Linear, Any] | None,
    ) -> None:
        """Makes the model equal to these components. The objective comes with its sense."""
        members = (variable for each in sets for variable in each.get_variables())
        wanted = {id(variable): variable for variable in itertools.chain(variables, members)}
        ordered_sets = [_ordered_set(each) for each in sets]
        # A set cannot be removed, and what has been removed keeps its place.
        size = self.model.variable_count + self.model.row_count
        is_mostly_removed = size > 2 * (len(self.columns) + len(self.rows))
        if is_mostly_removed or ordered_sets[: len(self._sets)] != self._sets:
            self._clear()
        try:
            self._update_columns(wanted)
            self._update_rows({key: linear.row() for key, linear in constraints.items()})
            self._update_objective(objective)
            for kind, keys, weights in ordered_sets[len(self._sets) :]:
                self.model.add_sos(self._columns_of(keys), kind=kind, weights=weights)
            self._sets = ordered_sets
        except BaseException:
            self._clear()
            raise

    def _update_columns(self, wanted: dict[int, Any]) -> None:
        if gone := [key for key in self.columns if key not in wanted]:
            self.model.remove_variables([self.columns.pop(key) for key in gone])
        new = [key for key in wanted if key not in self.columns]
        self.columns.update(zip(new, self.model.add_variables(len(new)).tolist(), strict=True))
        self.variables = wanted
        domains = np.array([_domain(variable) for variable in wanted.values()]).reshape(-1, 3)
        kind, lower, upper = domains.T
        self.model.set_variables(self._columns_of(wanted), kind=kind, lower=lower, upper=upper)
        self.has_integers = bool(kind.any())

    def _update_rows(self, wanted: dict[Any, Row]) -> None:
        kept = {
            key
            for key, row in self._numbers.items()
            if key in wanted and wanted[key].variables == row.variables
        }
        if gone := [key for key in self.rows if key not in kept]:
            self.model.remove_rows([self.rows.pop(key) for key in gone])
        changed = [key for key in self.rows if wanted[key] != self._numbers[key]]
        for key in changed:
            self._change_coefficients(self.rows[key], self._numbers[key], wanted[key])
        lower, upper = _sides([wanted[key] for key in changed])
        self.model.set_rows([self.rows[key] for key in changed], lower=lower, upper=upper)
        self._add_rows({key: row for key, row in wanted.items() if key not in kept})
        self._numbers = wanted

    def _change_coefficients(self, index: int, old: Row, new: Row) -> None:
        for key, before, now in zip(new.variables, old.coefficients, new.coefficients, strict=True):
            if now != before:
                self.model.set_coefficient(index, self.columns[key], now)

    def _add_rows(self, new: dict[Any, Row]) -> None:
        """Adds them in one call, as each call has NumPy's overhead."""
        rows = new.values()
        matrix: Any = _arrays.Compressed(
            (len(new), self.model.variable_count),
            np.cumsum([0, *(len(row.variables) for row in rows)], dtype=np.int64),
            np.array(self._columns_of(key for row in rows for key in row.variables), np.int64),
            np.array([each for row in rows for each in row.coefficients], np.float64),
        )
        lower, upper = _sides(rows)
        indices = self.model.add_rows(matrix, lower=lower, upper=upper)
        self.rows.update(zip(new, indices.tolist(), strict=True))

    def _update_objective(self, objective: tuple[Linear, Any] | None) -> None:
        self.model.set_objective(0, maximize=objective is not None and objective[1] == maximize)
        if objective is not None:
            row = objective[0].row()
            self.model.set_variables(self._columns_of(row.variables), cost=row.coefficients)
            self.model.objective_constant = row.constant

    def _columns_of(self, keys: Iterable[int]) -> list[int]:
        return [self.columns[key] for key in keys]


def _domain(variable: Any) -> tuple[Kind, float, float]:
    """A variable's kind and bounds."""
    if variable.fixed:
        return Kind.CONTINUOUS, value(variable), value(variable)
    if not (variable.is_continuous() or variable.is_integer()):
        raise IncompatibleModelError(f"`{variable.name}` is neither continuous nor integer")
    lower, upper = variable.bounds
    kind = Kind.INTEGER if variable.is_integer() else Kind.CONTINUOUS
    return kind, -math.inf if lower is None else lower, math.inf if upper is None else upper


def _sides(rows: Collection[Row]) -> tuple[list[float], list[float]]:
    return [row.lower - row.constant for row in rows], [row.upper - row.constant for row in rows]


def _ordered_set(component: Any) -> OrderedSet:
    if component.level not in (1, 2):
        raise IncompatibleModelError(
            f"`{component.name}` is an ordered set of neither type 1 nor 2"
        )
    items = list(component.get_items())
    return OrderedSet(component.level, [id(v) for v, _ in items], [value(w) for _, w in items])
