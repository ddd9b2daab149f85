"""Numbers that the user gives for some of a model's variables: starts and priorities."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from mip_driver import _arrays
from mip_driver._arrays import Indices, Shape, Terms
from mip_driver._result import Result, Solution

# The keys of a mapping are indices, names, or variables of any shape.
ByVariable: TypeAlias = ArrayLike | Mapping[Any, ArrayLike]
Start: TypeAlias = ByVariable | Solution | Result
Locate: TypeAlias = Callable[[str, Any], tuple[Indices, Shape]]


def start_terms(name: str, start: object, count: int, locate: Locate) -> Terms | None:
    """The values of a start. A solution may be from before the model got its last variables."""
    if isinstance(start, Solution | Result):
        start = start.values
        if start is not None and start.size < count:
            start = np.append(start, np.full(count - start.size, math.nan))
    return terms(name, start, count, locate)


def priorities(given: object, count: int, locate: Locate) -> list[tuple[int, int]]:
    """Each variable that has a branching priority, with that priority."""
    if (found := terms("priorities", given, count, locate)) is None:
        return []
    variables, values = found
    ranks = (_arrays.rank("priorities", value) for value in values.tolist())
    return list(zip(variables.tolist(), ranks, strict=True))


def terms(name: str, given: object, count: int, locate: Locate) -> Terms | None:
    """The variables that have a number, and those numbers. `None` if there is no such variable."""
    if given is None:
        return None
    if isinstance(given, Mapping):
        variables, values = _from_mapping(name, given, locate)
    else:
        values = _arrays.reals(name, given)
        if values.shape != (count,):
            raise ValueError(f"`{name}` must have the shape ({count},), not {values.shape}")
        variables = np.flatnonzero(~np.isnan(values)).astype(np.uintp)
        values = values[variables]
    return (variables, values) if variables.size else None


def _from_mapping(name: str, given: Mapping[Any, Any], locate: Locate) -> Terms:
    # All indices are taken in one call, and all names in another, as a call has NumPy's overhead.
    indices = {key: value for key, value in given.items() if isinstance(key, int | np.integer)}
    names = {key: value for key, value in given.items() if isinstance(key, str)}
    batches = [(list(batch), list(batch.values())) for batch in (indices, names)]
    batches += [item for item in given.items() if not isinstance(item[0], int | np.integer | str)]
    variables, values = [], []
    for key, value in batches:
        columns, shape = locate(name, key)
        variables.append(columns)
        values.append(_arrays.numbers(name, value, shape, finite=True))
    return np.concatenate(variables), np.concatenate(values)
