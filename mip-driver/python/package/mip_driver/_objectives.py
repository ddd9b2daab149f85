"""One of several objectives, and its form as plain values."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from mip_driver import _algebra, _arrays
from mip_driver._algebra import Operand, Variable
from mip_driver._lineage import Marks, Origin
from mip_driver._stored import Stored

AMOUNTS = ("weight", "absolute_tolerance", "relative_tolerance")


@dataclass(frozen=True, eq=False)
class Objective(Stored):
    """One of several objectives, for `Model.set_objectives`."""

    expression: Operand
    _: KW_ONLY
    priority: int = 0
    """Objectives of a higher priority are optimised first."""
    weight: float = 1.0
    """Its factor in the sum of the objectives of its priority. A negative one turns its sense."""
    absolute_tolerance: float = 0.0
    """How much of that sum may be given up for the lower priorities."""
    relative_tolerance: float = 0.0
    """The same as a share of the sum's best value."""
    name: str = ""


def taken_apart(objective: object, marks: Marks) -> dict[str, Any]:
    """The objective as the native half takes it, for the model with these marks."""
    if not isinstance(objective, Objective):
        raise TypeError(f"`objectives` must hold mip_driver.Objective, not {objective!r}")
    (variables, coefficients), constant = _algebra.single("objectives", objective.expression, marks)
    return {
        "name": _arrays.text("name", objective.name),
        "variables": variables.tolist(),
        "coefficients": coefficients.tolist(),
        "constant": constant,
        "priority": _arrays.rank("priority", objective.priority),
        **{key: _arrays.number(key, getattr(objective, key), finite=True) for key in AMOUNTS},
    }


def put_together(fields: dict[str, Any], origin: Origin) -> Objective:
    """The objective that the native half describes."""
    variables = Variable(np.array(fields.pop("variables"), np.intp), origin)
    terms = variables * fields.pop("coefficients")
    return Objective(terms.sum() + fields.pop("constant"), **fields)
