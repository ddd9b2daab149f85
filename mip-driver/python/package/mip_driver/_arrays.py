"""Whatever the user gives as numbers, made into the flat arrays that the native half reads.

Each function is told the argument's name, so that its exceptions can say which one is wrong.
"""

import math
import operator
from collections.abc import Iterable
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.uintp]
Shape: TypeAlias = tuple[int, ...]
Terms: TypeAlias = tuple[Indices, Floats]
LooseRow: TypeAlias = tuple[Terms, float, float]

# NumPy's letters for booleans, integers, floats, and objects such as fractions.
REAL_DTYPES = "biufO"
LAST_KIND = 3


class Sparse(Protocol):
    """A sparse array or matrix of SciPy's, in any format."""

    def tocsr(self) -> Any:
        """The same matrix as compressed sparse rows."""


class Compressed(NamedTuple):
    """A matrix by rows or by columns. Both index arrays are `int32`, or both `int64`."""

    shape: tuple[int, int]
    starts: NDArray[Any]
    indices: NDArray[Any]
    coefficients: Floats
    is_by_column: bool = False


def is_sparse(value: object) -> bool:
    """Whether it is one of SciPy's sparse types, told without importing SciPy."""
    return hasattr(value, "tocsr")


def reals(name: str, value: object) -> Floats:
    """The value as an array of any shape, which may hold NaN."""
    if is_sparse(value):
        raise TypeError(f"`{name}` must not be sparse")
    try:
        array = np.asarray(value)
        if array.dtype.kind not in REAL_DTYPES:
            raise TypeError(f"it holds {array.dtype}")
        return array.astype(np.float64, copy=False)
    except TypeError as error:
        raise TypeError(f"`{name}` must hold real numbers: {error}") from None
    except (ValueError, OverflowError) as error:
        raise ValueError(f"`{name}` is not an array of real numbers: {error}") from None


def numbers(name: str, value: object, shape: Shape, *, finite: bool = False) -> Floats:
    """The value broadcast to `shape` and flattened. It holds no NaN."""
    array = reals(name, value)
    is_valid = np.isfinite(array) if finite else ~np.isnan(array)
    if not is_valid.all():
        position = int(is_valid.argmin())
        place = f" at position {position}" if array.ndim else ""
        found = "nan or None" if np.isnan(array.flat[position]) else array.flat[position]
        advice = "" if finite else "; `inf` stands for no limit"
        raise ValueError(f"`{name}` must not be {found}{place}{advice}")
    return flat(spread(name, array, shape), np.float64)


def spread(name: str, array: NDArray[Any], shape: Shape) -> NDArray[Any]:
    """The array broadcast to `shape`."""
    try:
        return array if array.shape == shape else np.broadcast_to(array, shape)
    except ValueError:
        message = f"`{name}` has the shape {array.shape}, which does not broadcast to {shape}"
        raise ValueError(message) from None


def number(name: str, value: object, *, finite: bool = False) -> float:
    """The value as one number that is not NaN. A valid `float` is spared the slow way by arrays."""
    if isinstance(value, float) and (math.isfinite(value) or (math.isinf(value) and not finite)):
        return float(value)
    return float(numbers(name, value, (), finite=finite)[0])


def kinds(name: str, value: object, shape: Shape) -> NDArray[np.uint8]:
    """The codes of `Kind`, broadcast to `shape` and flattened."""
    if isinstance(value, np.ndarray) and value.shape == shape and value.dtype.kind in "biu":
        given = value.reshape(-1)
    else:
        given = numbers(name, value, shape)
    codes = given.clip(0, LAST_KIND).astype(np.uint8)
    if (codes != given).any():
        raise ValueError(f"`{name}` must hold 0, 1, 2 or 3, not {given[codes != given][0]:g}")
    return codes


def kind(name: str, value: object) -> int:
    """The code of one `Kind`."""
    if isinstance(value, int) and 0 <= value <= LAST_KIND:
        return int(value)
    return int(kinds(name, value, ())[0])


def indices(name: str, value: object, count: int) -> tuple[Indices, Shape]:
    """Positions below `count`, flattened, and the shape in which they came."""
    array = np.asarray(value)
    if array.size:
        if array.dtype.kind not in "iu":
            raise TypeError(f"`{name}` must hold integer indices, not {array.dtype}")
        for extreme in (array.argmin(), array.argmax()):
            index(name, array.item(extreme), count)
    return flat(array, np.uintp), array.shape


def index(name: str, value: Any, count: int) -> int:
    """One position below `count`."""
    position = whole(name, value)
    if not 0 <= position < count:
        raise IndexError(f"`{name}` has the index {position}, but the model has {count} of them")
    return position


def whole(name: str, value: Any) -> int:
    """The value as an `int`, if it is of any integer type."""
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"`{name}` must be an integer, not {value!r}") from None


def rank(name: str, value: object) -> int:
    """The value as a priority: a whole number of 32 bits."""
    given = number(name, value)
    if not (given.is_integer() and abs(given) < 2**31):
        raise ValueError(f"`{name}` must be whole and below 2**31 in magnitude, not {given:g}")
    return int(given)


def truth(name: str, value: object) -> bool:
    """The value as a `bool`, if it is one, or 0 or 1."""
    if not isinstance(value, int | np.integer | np.bool_) or value not in (0, 1):
        raise TypeError(f"`{name}` must be True or False, not {value!r}")
    return bool(value)


def text(name: str, value: object) -> str:
    """The value, if it is a string."""
    if not isinstance(value, str):
        raise TypeError(f"`{name}` must be a string, not {value!r}")
    return value


def texts(name: str, value: Iterable[str] | None, count: int) -> list[str]:
    """One string for each of `count` things, or none at all."""
    if value is None:
        return []
    if isinstance(value, str):
        raise TypeError(f"`{name}` must be a sequence of strings, not one string")
    found: list[str] = value.ravel().tolist() if isinstance(value, np.ndarray) else list(value)
    if wrong := [each for each in found if not isinstance(each, str)]:
        raise TypeError(f"`{name}` must be a flat sequence of strings, but has {wrong[0]!r}")
    if len(found) != count:
        raise ValueError(f"`{name}` must have {count} entries, not {len(found)}")
    return found


def compressed(name: str, matrix: Any, *, may_be_by_column: bool) -> Compressed:
    """A dense or sparse matrix. One dimension is one row. A CSR or CSC one is not copied."""
    if isinstance(matrix, Compressed):
        return matrix
    if not is_sparse(matrix):
        return _compress(name, np.atleast_2d(reals(name, matrix)))
    is_by_column = may_be_by_column and getattr(matrix, "format", None) == "csc"
    if not is_by_column:
        matrix = (matrix.reshape(1, -1) if len(matrix.shape) == 1 else matrix).tocsr()
    is_narrow = matrix.indptr.dtype == matrix.indices.dtype == np.int32
    index_type = np.int32 if is_narrow else np.int64
    used = slice(matrix.indptr[-1])
    return Compressed(
        matrix.shape,
        flat(matrix.indptr, index_type),
        flat(matrix.indices[used], index_type),
        flat(reals(name, matrix.data[used]), np.float64),
        is_by_column,
    )


def _compress(name: str, dense: Floats) -> Compressed:
    if dense.ndim != 2:
        raise ValueError(f"`{name}` must have two dimensions, not {dense.ndim}")
    height, width = dense.shape
    rows, variables = np.nonzero(dense)
    starts = np.searchsorted(rows, np.arange(height + 1))
    pattern = flat(starts, np.int64), flat(variables, np.int64)
    return Compressed((height, width), *pattern, dense[rows, variables])


def flat(array: ArrayLike, dtype: type) -> NDArray[Any]:
    """The entries end to end and aligned, copied only if they are not already."""
    entries: NDArray[Any] = np.ascontiguousarray(array, dtype).reshape(-1)
    return entries if entries.flags.aligned else entries.copy()
