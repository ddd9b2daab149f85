"""Arrays of new variables that equal a function, such as the maximum, of arrays of expressions."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from mip_driver import _algebra, _arrays, _native
from mip_driver._algebra import Axes, Expression, Variable
from mip_driver._arrays import Floats, Terms
from mip_driver._terms import Positions


def grouped(operands: Sequence[Expression], axis: Axes) -> Expression:
    """The operands of each new variable, along the last axis.

    Several arrays are taken entry by entry. One array is taken whole, or along `axis`.
    """
    if len(operands) == 1:
        return operands[0]._gathered(axis)
    if not operands or axis is not None:
        raise TypeError("give several operands, or one array and perhaps an `axis`")
    shape = np.broadcast_shapes(*(operand.shape for operand in operands))
    return _algebra.joined(np.stack, [operand._broadcast(shape) for operand in operands], axis=-1)


def points(xs: ArrayLike, ys: ArrayLike, shape: _arrays.Shape) -> Floats:
    """The points of each entry of an array of this shape, as pairs along the last axis."""
    given = {"xs": _arrays.reals("xs", xs), "ys": _arrays.reals("ys", ys)}
    count = given["xs"].shape[-1:]
    if not count or given["ys"].shape[-1:] != count:
        raise ValueError("`xs` and `ys` must list the same number of points along their last axis")
    return np.stack([_arrays.spread(*item, shape + count) for item in given.items()], axis=-1)


def add(
    model: _native.Model, word: str, groups: Expression, name: str, corners: Floats | None = None
) -> Positions:
    """Adds a variable for each group, or none if one fails, and returns their indices."""
    if word in ("and", "or") and not isinstance(groups, Variable):
        raise TypeError(f"the operands of `add_{word}` must be variables, not expressions")
    shape, operands = groups.shape[:-1], _operands(groups)
    before = model.copy() if math.prod(shape) > 1 else None
    columns = np.empty(shape, np.intp)
    try:
        for place in np.ndindex(shape):
            function = word, [] if corners is None else list(map(tuple, corners[place].tolist()))
            own_name = name and "_".join([name, *map(str, place)])
            own_operands = list(itertools.islice(operands, groups.shape[-1]))
            columns[place] = _native.add_function(model, function, own_name, own_operands)
    except BaseException:
        if before is not None:
            model.restore(before)
        raise
    return columns


def _operands(groups: Expression) -> Iterator[tuple[Terms, float]]:
    return zip(groups._lines().each(), groups._constants().tolist(), strict=True)
