"""Arrays of variables, of linear expressions and of constraints, which behave as NumPy's do.

An expression is never changed once it is made. Whatever moves entries about is done by NumPy on an
array of their positions, so indexing, broadcasting and the rest follow NumPy's rules exactly.
"""

from __future__ import annotations

import abc
import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NoReturn, Self, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from mip_driver import _arrays, _formulas, _stored, _terms
from mip_driver._arrays import Floats, Shape, Sparse, Terms
from mip_driver._lineage import Marks, Origin
from mip_driver._terms import Lines, Positions

Axes: TypeAlias = int | tuple[int, ...] | None
# The parts of a sum that has not been carried out: the last one, and those before it.
Addends: TypeAlias = "tuple[Lines, Addends | None]"

ZERO = np.zeros(())


class Expression(abc.ABC):
    """An array of linear expressions of any shape. One expression has the shape `()`.

    It has `+`, `-`, `*`, `/`, `@`, indexing and broadcasting as a NumPy array does. Comparing it by
    `<=`, `>=` or `==` gives a `Constraint`.
    """

    # With this, NumPy leaves `array * expression` to the expression.
    __array_ufunc__ = None

    _shape: Shape
    # The constant has the whole shape, or is one number for all entries.
    _constant: Floats
    _origin: Origin

    @property
    def shape(self) -> Shape:
        """The length of each axis."""
        return self._shape

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return len(self._shape)

    @property
    def size(self) -> int:
        """The number of entries."""
        return math.prod(self._shape)

    @property
    def T(self) -> Self:
        """The array with its axes in reverse order."""
        return self._rearranged(np.transpose)

    def reshape(self, *shape: Any) -> Self:
        """The same entries in another shape."""
        return self._rearranged(lambda array: array.reshape(*shape))

    def ravel(self) -> Self:
        """The entries along one axis."""
        return self.reshape(-1)

    def sum(self, axis: Axes = None, *, keepdims: bool = False) -> Expression:
        """The sum of all entries, or the sums along these axes."""
        groups = self._gathered(axis)
        shape, length, constant = groups._shape[:-1], groups._shape[-1], groups._constant
        lines = groups._lines().in_groups_of(length, math.prod(shape))
        constant = np.asarray(constant.sum(-1) if constant.ndim else constant * length)
        total = Affine(shape, (lines, None), constant, self._origin)
        if keepdims:
            return total._rearranged(lambda array: np.expand_dims(array, _axes(axis, self.ndim)))
        return total

    def cumsum(self, axis: int | None = None) -> Expression:
        """The running sums of all entries, or those along an axis."""
        entries, axis = (self.ravel(), 0) if axis is None else (self, axis)
        last = entries._rearranged(lambda array: array.swapaxes(axis, -1))
        sums = last._contracted(np.tri(last._shape[-1], dtype=bool))
        return sums._rearranged(lambda array: array.swapaxes(axis, -1))

    def between(self, lower: ArrayLike, upper: ArrayLike) -> Constraint:
        """The constraint `lower <= self <= upper`, for sides that are numbers."""
        return Constraint(self, _side("lower", lower), _side("upper", upper))

    def __getitem__(self, key: Any) -> Self:
        return self._rearranged(lambda array: array[key])

    def __len__(self) -> int:
        if not self._shape:
            raise TypeError("a single expression has no length")
        return self._shape[0]

    def __iter__(self) -> Iterator[Self]:
        return map(self.__getitem__, range(len(self)))

    def __add__(self, other: Operand) -> Expression:
        addend = operand(other)
        if not isinstance(addend, Expression):
            shape = _common_shape(self._shape, addend.shape)
            constant = _constant_sum(self._constant, _finite(addend), shape)
            return Affine(shape, self._broadcast(shape)._addends(), constant, self._origin)
        shape = _common_shape(self._shape, addend._shape)
        # The lines come first: in `e + e` they carry out the sum that the addends would repeat.
        addends = addend._broadcast(shape)._lines(), self._broadcast(shape)._addends()
        constant = _constant_sum(self._constant, addend._constant, shape)
        return Affine(shape, addends, constant, self._origin.joined(addend._origin))

    def __radd__(self, other: Operand) -> Expression:
        return self + other

    def __sub__(self, other: Operand) -> Expression:
        return self + -operand(other)

    def __rsub__(self, other: Operand) -> Expression:
        return -self + other

    def __neg__(self) -> Expression:
        return self * -1.0

    def __pos__(self) -> Self:
        return self

    def __mul__(self, other: ArrayLike) -> Expression:
        factors = _finite(_factor(other))
        shape = _common_shape(self._shape, factors.shape)
        factors = _spread(factors, shape)
        lines = self._broadcast(shape)._lines().scaled(factors.ravel() if factors.ndim else factors)
        constant = _spread(self._constant * factors, shape) if self._has_constant() else ZERO
        return Affine(shape, (lines, None), constant, self._origin)

    def __rmul__(self, other: ArrayLike) -> Expression:
        return self * other

    def __truediv__(self, other: ArrayLike) -> Expression:
        divisors = _finite(_factor(other))
        if not divisors.all():
            raise ZeroDivisionError("an expression is divided by zero")
        return self * (1 / divisors)

    def __rtruediv__(self, other: object) -> NoReturn:
        raise TypeError("a division by a variable is not linear")

    def __pow__(self, other: object) -> NoReturn:
        raise TypeError("a power of a variable is not linear")

    def __abs__(self) -> NoReturn:
        raise TypeError("`abs` of a variable is not linear: use `Model.add_abs`")

    def __matmul__(self, other: ArrayLike | Sparse) -> Expression:
        matrix = _matrix(other)
        _check_product(self._shape, matrix.shape)
        product = self._contracted(matrix.T)
        return product if len(matrix.shape) == 2 else product.reshape(self._shape[:-1])

    def __rmatmul__(self, other: ArrayLike | Sparse) -> Expression:
        matrix = _matrix(other)
        _check_product(matrix.shape, self._shape)
        if self.ndim == 1:
            return self._contracted(matrix).reshape(matrix.shape[:-1])
        product = self._rearranged(_swap_last_axes)._contracted(matrix)
        return product._rearranged(_swap_last_axes) if len(matrix.shape) == 2 else product[..., 0]

    def __le__(self, other: Operand) -> Constraint:
        body, side = self._against(other)
        return Constraint(body, np.array(-math.inf), side)

    def __ge__(self, other: Operand) -> Constraint:
        body, side = self._against(other)
        return Constraint(body, side, np.array(math.inf))

    def __eq__(self, other: Operand) -> Constraint:  # type: ignore[override]
        body, side = self._against(other)
        return Constraint(body, side, side)

    def __lt__(self, other: object) -> NoReturn:
        raise TypeError("a constraint cannot be strict: use `<=` or `>=`")

    __gt__ = __lt__

    def __ne__(self, other: object) -> NoReturn:
        raise TypeError("`!=` is not a linear constraint")

    def __bool__(self) -> NoReturn:
        raise TypeError("an expression has no truth value: `result[expression]` gives its value")

    def __array__(self, dtype: object = None, copy: object = None) -> NDArray[np.object_]:
        """The whole array as one object, which makes SciPy leave `matrix @ x` to this class."""
        box = np.empty((), dtype=object)
        box[()] = self
        return box

    def __array_function__(
        self, function: Callable[..., Any], types: object, args: Any, kwargs: dict[str, Any]
    ) -> Any:
        if function in JOINING:
            return joined(function, *args, **kwargs)
        if function in REARRANGING and args and args[0] is self:
            return self._rearranged(lambda array: function(array, *args[1:], **kwargs))
        if function in COMPUTING:
            return COMPUTING[function](*args, **kwargs)
        raise TypeError(f"`numpy.{function.__name__}` does not work on variables or expressions")

    @abc.abstractmethod
    def _lines(self) -> Lines:
        """The terms of each entry."""

    @abc.abstractmethod
    def _rearranged(self, rearrange: Callable[[NDArray[Any]], Any]) -> Self:
        """What a function that only moves, drops or repeats an array's entries makes of these."""

    @classmethod
    def _unpickled(cls, state: dict[str, Any]) -> Expression:
        """Pickles name this method, so that they name no private class."""
        fields = _stored.unpacked(state)
        columns, coefficients, starts = fields["terms"]
        addends = Lines(columns, coefficients, starts.size - 1, starts), None
        return Affine(fields["shape"], addends, fields["constant"], Origin(fields["marks"]))

    def _addends(self) -> Addends:
        return self._lines(), None

    @functools.cached_property
    def _positions(self) -> Positions:
        return np.arange(self.size).reshape(self._shape)

    def _has_constant(self) -> bool:
        return bool(self._constant.ndim or self._constant)

    def _broadcast(self, shape: Shape) -> Self:
        if shape == self._shape:
            return self
        return self._rearranged(lambda array: np.broadcast_to(array, shape))

    def _gathered(self, axis: Axes) -> Expression:
        """The array with these axes, or all, made into one last axis."""
        moved = _axes(axis, self.ndim)
        kept = tuple(each for each in range(self.ndim) if each not in moved)
        length = math.prod(self._shape[each] for each in moved)
        shape = (*(self._shape[each] for each in kept), length)
        if kept == tuple(range(len(kept))):
            return self.reshape(shape)
        return self._rearranged(lambda array: array.transpose(kept + moved).reshape(shape))

    def _contracted(self, matrix: Any) -> Expression:
        """`result[..., i] = sum(matrix[i, k] * self[..., k] for k)`, without the matrix's zeros."""
        rows = _arrays.compressed("the matrix", matrix, may_be_by_column=False)
        products = self._rearranged(lambda array: array.take(rows.indices, -1)) * rows.coefficients
        firsts = np.arange(math.prod(self._shape[:-1])) * rows.indices.size
        bounds = np.append(firsts[:, np.newaxis] + rows.starts[:-1], products.size)
        shape, constant = (*self._shape[:-1], rows.shape[0]), ZERO
        if products._has_constant():
            groups = np.arange(bounds.size - 1).repeat(np.diff(bounds))
            constant = _terms.sums(groups, products._constants(), bounds.size - 1).reshape(shape)
        lines = products._lines().in_groups_at(bounds)
        return Affine(shape, (lines, None), constant, self._origin)

    def _constants(self) -> Floats:
        """The constant of each entry, along one axis."""
        return np.broadcast_to(self._constant, self._shape).reshape(-1)

    def _against(self, other: Operand) -> tuple[Expression, Floats]:
        """The body and the side of a comparison. Only a side may be infinite."""
        right = operand(other)
        if isinstance(right, Expression):
            return self - right, ZERO
        return self, _side("a constraint's side", right)


class Affine(Expression):
    """Any expression that is more than variables.

    It is a class beside `Variable`, and not its base: Python would turn `expression >= variable`
    round to ask the subclass first, and the row's dual value would change its sign.
    """

    def __init__(self, shape: Shape, addends: Addends, constant: Floats, origin: Origin) -> None:
        self._shape, self._constant, self._origin = shape, constant, origin
        # Sums wait until their terms are needed, so that `sum` of many takes linear time.
        self._waiting = addends

    def reshape(self, *shape: Any) -> Self:
        """The same entries in another shape. No term moves."""
        constant = np.broadcast_to(self._constant, self._shape).reshape(*shape)
        kept = constant if self._constant.ndim else self._constant
        return type(self)(constant.shape, self._waiting, kept, self._origin)

    def __repr__(self) -> str:
        return _formulas.array("Expression", self._shape, self._formula)

    def __reduce__(self) -> tuple[Any, ...]:
        lines = self._lines()
        fields = {"shape": self._shape, "constant": self._constant, "marks": self._origin.marks}
        terms = lines.columns, lines.coefficients, lines.starts()
        return Expression._unpickled, (_stored.packed({**fields, "terms": terms}),)

    def _addends(self) -> Addends:
        return self._waiting

    def _lines(self) -> Lines:
        lines, earlier = self._waiting
        if earlier is not None:
            parts = [lines]
            while earlier is not None:
                lines, earlier = earlier
                parts.append(lines)
            lines = _terms.added(parts[::-1])
            self._waiting = lines, None
        return lines

    def _rearranged(self, rearrange: Callable[[NDArray[Any]], Any]) -> Self:
        positions = np.asarray(rearrange(self._positions))
        lines = self._lines().chosen(positions.reshape(-1))
        constant = self._constant
        if constant.ndim:
            constant = constant.flat[positions.reshape(-1)].reshape(positions.shape)
        return type(self)(positions.shape, (lines, None), constant, self._origin)

    def _formula(self, position: int) -> str:
        constant = self._constant.flat[position if self._constant.ndim else 0]
        return _formulas.linear(self._lines(), position, constant, self._origin.name_of)


class Variable(Expression):
    """An array of a model's variables, of any shape. One variable has the shape `()`."""

    # As a key, a variable is known by its identity.
    __hash__ = object.__hash__

    def __init__(self, columns: Positions, origin: Origin) -> None:
        """Variables are made by `Model.add_binary` and its like, and not by this call."""
        self._shape, self._constant, self._origin = columns.shape, ZERO, origin
        self._columns = columns

    @property
    def index(self) -> Any:
        """The index of each variable in its model: an array of this shape, or one `int`."""
        return self._columns.copy() if self._shape else int(self._columns)

    def __repr__(self) -> str:
        return _formulas.array("Variable", self._shape, self._formula)

    def __getstate__(self) -> dict[str, Any]:
        return _stored.packed({"index": self._columns, "marks": self._origin.marks})

    def __setstate__(self, state: dict[str, Any]) -> None:
        fields = _stored.unpacked(state)
        Variable.__init__(self, fields["index"], Origin(fields["marks"]))

    def _lines(self) -> Lines:
        return _terms.of_variables(self._columns)

    def _rearranged(self, rearrange: Callable[[NDArray[Any]], Any]) -> Self:
        return type(self)(np.asarray(rearrange(self._columns)), self._origin)

    def _formula(self, position: int) -> str:
        return self._origin.name_of(int(self._columns.flat[position]))


class Constraint(_stored.Stored):
    """An array of rows that are in no model yet: `Model.add` takes it, and callbacks return it."""

    def __init__(self, body: Expression, lower: Floats, upper: Floats) -> None:
        """Constraints are made by comparing expressions, and not by this call."""
        shape = _common_shape(body.shape, _common_shape(lower.shape, upper.shape))
        self._body = body._broadcast(shape)
        self._lower, self._upper = lower - body._constant, upper - body._constant

    @property
    def shape(self) -> Shape:
        """The length of each axis."""
        return self._body.shape

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a constraint has no truth value: write `x.between(1, 2)` for `1 <= x <= 2`, "
            "and `Model.add_max` or `add_min` for `max` or `min` of variables"
        )

    def __repr__(self) -> str:
        lines, lower, upper = self._rows()

        def formula(position: int) -> str:
            body = _formulas.linear(lines, position, 0.0, self._body._origin.name_of)
            return _formulas.relation(lower[position], body, upper[position])

        return _formulas.array("Constraint", self.shape, formula)

    def _rows(self) -> tuple[Lines, Floats, Floats]:
        """The terms, the lower side and the upper side of each row."""
        lower, upper = (np.full(self.shape, side).ravel() for side in (self._lower, self._upper))
        return self._body._lines(), lower, upper


# Expressions and numbers, alone or in a nest of lists.
Operand: TypeAlias = Expression | ArrayLike | Sequence[Any]


def operand(value: object) -> Expression | Floats:
    """An expression if the value holds any, as a list of variables does, and else its numbers."""
    if isinstance(value, Expression):
        return value
    if isinstance(value, Constraint):
        raise TypeError("a constraint cannot be part of an expression")
    if holds_expression(value):
        entries = value.tolist() if isinstance(value, np.ndarray) else value
        return entries if isinstance(entries, Expression) else joined(np.stack, entries)
    return _arrays.reals("an operand", value)


def holds_expression(value: object) -> bool:
    """Whether it is an expression, or a nest of lists or an array of objects with one inside."""
    if isinstance(value, np.ndarray):
        return value.dtype == object and any(map(holds_expression, value.flat))
    if isinstance(value, list | tuple):
        kinds = set(map(type, value))
        return not kinds <= {int, float} and any(map(holds_expression, value))
    return isinstance(value, Expression)


def expression(value: object) -> Expression:
    """The value as an expression, even if it is only numbers."""
    given = operand(value)
    if isinstance(given, Expression):
        return given
    return Affine(given.shape, (_terms.empty(given.size), None), _finite(given) + 0, Origin())


def owned(name: str, value: object, marks: Marks) -> Expression:
    """The value as an expression in the variables of the model with these marks."""
    given = expression(value)
    if not given._origin.is_within(marks):
        raise ValueError(f"`{name}` holds variables of another model")
    return given


def single(name: str, value: object, marks: Marks) -> tuple[Terms, float]:
    """The terms and the constant of one expression, for the model with these marks."""
    given = owned(name, value, marks)
    if given.size != 1:
        raise ValueError(f"`{name}` must be one expression, not {given.size}: take their `sum()`")
    lines = given._lines()
    terms = _arrays.flat(lines.columns, np.intp).view(np.uintp), lines.coefficients
    return terms, float(given._constants()[0])


def values_at(key: object, point: Floats, marks: Marks) -> Any:
    """The values of expressions at a point: an array of their shape, or one `float`."""
    if not holds_expression(key):
        raise TypeError(f"the key must be a variable or an expression, not {type(key).__name__}")
    given = expression(key)
    lines = given._lines()
    is_foreign = not given._origin.is_related_to(marks)
    if is_foreign or lines.columns.max(initial=-1) >= point.size:
        raise ValueError("the key holds variables that were not in the model that was solved")
    values = lines.values(point).reshape(given.shape) + given._constant
    return values if given.shape else float(values)


def rows_of(constraints: object, marks: Marks) -> tuple[Lines, Floats, Floats]:
    """The rows of a constraint or of many, for the model with these marks."""
    if isinstance(constraints, Constraint):
        owned("constraints", constraints._body, marks)
        return constraints._rows()
    if isinstance(constraints, bool | np.bool_):
        raise TypeError(f"the constraint is the plain value {constraints}, as it has no variable")
    if isinstance(constraints, Expression):
        raise TypeError("an expression is no constraint: compare it by `<=`, `>=` or `==`")
    if isinstance(constraints, str) or not hasattr(constraints, "__iter__"):
        raise TypeError(f"a constraint is wanted, not {constraints!r}")
    blocks = [rows_of(each, marks) for each in constraints]
    if not blocks:
        return _terms.empty(0), np.empty(0), np.empty(0)
    lines, lower, upper = zip(*blocks, strict=True)
    return _terms.one_after_another(lines), np.concatenate(lower), np.concatenate(upper)


def joined(join: Callable[..., Any], arrays: Any, *args: Any, **kwargs: Any) -> Expression:
    """What a function such as `numpy.stack` makes of expressions and numbers."""
    parts = [expression(each) for each in arrays]
    origin = functools.reduce(Origin.joined, (part._origin for part in parts))
    columns = [part._columns for part in parts if isinstance(part, Variable)]
    if len(columns) == len(parts):
        return Variable(join(columns, *args, **kwargs), origin)
    lines = _terms.one_after_another([part._lines() for part in parts])
    constant = np.concatenate([part._constants() for part in parts])
    firsts = np.cumsum([0, *(part.size for part in parts[:-1])])
    positions = [part._positions + first for part, first in zip(parts, firsts, strict=True)]
    whole = Affine(constant.shape, (lines, None), constant, origin)
    return whole[join(positions, *args, **kwargs)]


def _diff(array: Expression, n: int = 1, axis: int = -1) -> Expression:
    before = (slice(None),) * _axes(axis, array.ndim)[0]
    for _ in range(n):
        array = array[(*before, slice(1, None))] - array[(*before, slice(None, -1))]
    return array


def _dot(left: Any, right: Any) -> Any:
    left, right = operand(left), operand(right)
    if max(left.ndim, right.ndim) > 2:
        raise ValueError("`numpy.dot` takes expressions of at most two dimensions: use `@`")
    return left @ right if left.ndim and right.ndim else left * right


def _axes(axis: Axes, ndim: int) -> tuple[int, ...]:
    if axis is None:
        return tuple(range(ndim))
    given = [_arrays.whole("axis", each) for each in (axis if isinstance(axis, tuple) else [axis])]
    axes = {each % ndim for each in given if -ndim <= each < ndim}
    if len(axes) != len(given):
        raise ValueError(f"`axis` must name different axes of the {ndim} there are, not {axis}")
    return tuple(sorted(axes))


def _swap_last_axes(array: NDArray[Any]) -> NDArray[Any]:
    return array.swapaxes(-1, -2)


def _common_shape(left: Shape, right: Shape) -> Shape:
    if left == right or not right:
        return left
    try:
        return np.broadcast_shapes(left, right)
    except ValueError:
        raise ValueError(f"the shapes {left} and {right} do not broadcast together") from None


def _spread(numbers: Any, shape: Shape) -> Floats:
    """The numbers in the whole shape, unless they are one number."""
    return np.broadcast_to(numbers, shape) if np.ndim(numbers) else np.asarray(numbers)


def _constant_sum(left: Floats, right: Floats, shape: Shape) -> Floats:
    return ZERO if left is ZERO and right is ZERO else _spread(left + right, shape)


def _finite(numbers: Floats) -> Floats:
    if not (np.isfinite(numbers).all() if numbers.ndim else math.isfinite(numbers)):
        _arrays.numbers("an operand", numbers, numbers.shape, finite=True)
    return numbers


def _side(name: str, value: object) -> Floats:
    if holds_expression(value):
        raise TypeError(f"`{name}` must be numbers: write two constraints")
    side = _arrays.reals(name, value)
    if side.ndim or math.isnan(side):
        _arrays.numbers(name, side, side.shape)
    return side


def _factor(value: object) -> Floats:
    factor = operand(value)
    if isinstance(factor, Expression):
        raise TypeError("a product or a quotient of variables is not linear")
    return factor


def _matrix(value: object) -> Any:
    matrix: Any = value if _arrays.is_sparse(value) else _factor(value)
    if len(matrix.shape) > 2:
        raise ValueError(f"the numbers in `@` must have one or two dimensions, not {matrix.ndim}")
    return matrix


def _check_product(left: Shape, right: Shape) -> None:
    if not (left and right and left[-1] == right[-2:][0]):
        raise ValueError(f"the shapes {left} and {right} do not fit for `@`")


# The functions of NumPy that work on expressions.
JOINING = {np.concatenate, np.stack, np.hstack, np.vstack, np.column_stack}
REARRANGING = {
    *(np.reshape, np.ravel, np.transpose, np.swapaxes, np.moveaxis, np.expand_dims, np.squeeze),
    *(np.broadcast_to, np.repeat, np.tile, np.roll, np.flip, np.diagonal, sliding_window_view),
}
COMPUTING: dict[Callable[..., Any], Callable[..., Any]] = {
    np.sum: Expression.sum,
    np.cumsum: Expression.cumsum,
    np.diff: _diff,
    np.dot: _dot,
    np.shape: lambda array: array.shape,
    np.ndim: lambda array: array.ndim,
}
