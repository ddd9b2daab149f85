"""The random models as calls of `milp`, in the many forms that its arguments can take."""

import itertools
import random
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.sparse
from scipy.optimize import Bounds, LinearConstraint

from random_models.generate import generate
from random_models.model import Model

MATRIX_TYPES = (
    np.array,
    np.asfortranarray,
    np.ndarray.tolist,
    scipy.sparse.csr_array,
    scipy.sparse.csc_array,
    scipy.sparse.coo_array,
    scipy.sparse.csr_matrix,
    scipy.sparse.lil_matrix,
)
OPTIONS: tuple[dict[str, Any], ...] = (
    *({},) * 4,
    *({"mip_rel_gap": 0.0},) * 4,
    {"presolve": False},
    {"mip_rel_gap": 0.2},
    {"node_limit": 1, "presolve": False},
    {"time_limit": 0.0},
)
LINEAR_SHARE = 0.15
# This share of the models loses a third of its upper bounds, which leaves many unbounded.
OPEN_SHARE = 0.15


@dataclass(frozen=True)
class Call:
    """A model that is minimised, and the arguments that state it."""

    seed: int
    model: Model
    arguments: dict[str, Any]
    options: dict[str, Any]


def generate_call(seed: int) -> Call:
    """The call of this seed."""
    choices = random.Random(f"call {seed}")
    model = generate(seed)
    sign = -1 if model.maximise else 1
    columns = [replace(column, cost=sign * column.cost) for column in model.columns]
    if choices.random() < LINEAR_SHARE:
        columns = [replace(column, is_integer=False, is_semi=False) for column in columns]
    if choices.random() < OPEN_SHARE:
        columns = [
            column if column.is_semi or index % 3 else replace(column, upper=np.inf)
            for index, column in enumerate(columns)
        ]
    model = Model(columns=columns, rows=[row for row in model.rows if row.condition is None])
    return Call(seed, model, arguments_of(model, choices), choices.choice(OPTIONS))


def arguments_of(model: Model, choices: random.Random) -> dict[str, Any]:
    """The arguments but for the options, in forms that are chosen at random."""

    def vector(values: list[Any]) -> Any:
        if len(set(values)) == 1 and choices.random() < 0.5:
            return values[0]
        return choices.choice([values, np.array(values)])

    def constraint(rows: range) -> Any:
        dense = np.zeros((len(rows), len(model.columns)))
        for line, row in zip(dense, rows, strict=True):
            line[list(model.rows[row].terms)] = list(model.rows[row].terms.values())
        lower = vector([model.rows[row].lower for row in rows])
        upper = vector([model.rows[row].upper for row in rows])
        convert: Any = choices.choice(MATRIX_TYPES)
        parts = (convert(dense), lower, upper)
        return choices.choice([parts, LinearConstraint(*parts)])

    count = len(model.rows)
    ends = sorted({0, count, *choices.choices(range(count + 1), k=choices.randrange(4))})
    constraints = [constraint(range(*pair)) for pair in itertools.pairwise(ends)]
    is_bare = len(constraints) == 1 and choices.random() < 0.5
    lower = vector([column.lower for column in model.columns])
    upper = vector([column.upper for column in model.columns])
    return {
        "c": [column.cost for column in model.columns],
        "integrality": vector([column.is_integer + 2 * column.is_semi for column in model.columns]),
        "bounds": choices.choice([(lower, upper), Bounds(lower, upper)]),
        "constraints": constraints[0] if is_bare else constraints,
    }
