"""Copies of a model's variables and rows, and the state that a model is pickled as."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mip_driver import _arrays, _native
from mip_driver._arrays import Floats
from mip_driver._stored import Stored


class Kind(IntEnum):
    """The values that a variable may take. The codes are those of SciPy's `integrality`."""

    CONTINUOUS = 0
    INTEGER = 1
    SEMI_CONTINUOUS = 2
    """Zero, or any value within the bounds."""
    SEMI_INTEGER = 3
    """Zero, or any integer within the bounds."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Variables(Stored):
    """A copy of what a model says about its variables, with one entry for each."""

    names: list[str]
    kind: NDArray[np.uint8]
    lower: Floats
    upper: Floats
    cost: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Rows(Stored):
    """A copy of the names and sides of a model's rows, with one entry for each."""

    names: list[str]
    lower: Floats
    upper: Floats


def taken_apart(model: _native.Model) -> dict[str, Any]:
    """All that the model holds, as plain values and arrays."""
    return {
        "titles": model.titles(),
        "goal": model.goal(),
        "variables": _native.variables(model),
        "rows": _native.rows(model),
        "matrix": _native.matrix(model),
        "indicators": _native.indicators(model),
        "sets": _native.sets(model),
        "objectives": _native.objectives(model),
    }


def put_together(parts: dict[str, Any]) -> _native.Model:
    """The model that was taken apart into these, on a machine of any byte order."""
    flat = _arrays.flat
    model = _native.Model()
    model.set_titles(*parts["titles"])
    model.set_goal(*parts["goal"])

    variables, rows = parts["variables"], parts["rows"]
    lower, upper, cost = (flat(variables[key], np.float64) for key in ("lower", "upper", "cost"))
    model.add_variables(flat(variables["kind"], np.uint8), lower, upper, cost, variables["names"])

    lower, upper = (flat(rows[key], np.float64) for key in ("lower", "upper"))
    starts, columns, coefficients = parts["matrix"]
    pattern = flat(starts, np.int64), flat(columns, np.int64)
    values = flat(coefficients, np.float64)
    model.add_rows(lower, upper, pattern, values, is_by_column=False, names=rows["names"])

    model.add_indicators(parts["indicators"])
    for name, is_two, members, weights in parts["sets"]:
        model.add_sos(name, is_two, (flat(members, np.uintp), flat(weights, np.float64)))
    if objectives := parts.get("objectives"):
        _native.set_objectives(model, parts["goal"][0], objectives)
    return model
