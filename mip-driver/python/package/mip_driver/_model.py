"""The model, and the explanation of one that has no optimum."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mip_driver import _arrays, _callbacks, _native, _parts, _stored
from mip_driver._arrays import Floats, Sparse, Terms
from mip_driver._callbacks import Event, Point, Progress, Relation, RowCallback
from mip_driver._options import Options, given_or_default
from mip_driver._parts import Kind, Rows, Variables
from mip_driver._result import Basis, BasisStatus, Result, Solution, Status, result_from
from mip_driver._stored import Stored

Start: TypeAlias = ArrayLike | Solution | Result | Mapping[int, float] | Mapping[str, float]


class Model:
    """A mixed integer linear program.

    Variables and rows are known by their indices, from zero. A bound or side of magnitude 1e20 or
    more is infinite. A call that raises leaves the model as it was.
    """

    def __init__(self, *, name: str = "", maximize: bool = False) -> None:
        """An empty model."""
        self._native = _native.Model()
        self.name = name
        self.maximize = maximize

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """Reads an MPS, LP or OPB file, plain or compressed.

        Raises `OSError` if the file cannot be read, and `ValueError` if it is malformed.
        """
        native, messages = _native.read(os.fsdecode(path))
        _callbacks.warn(messages)
        return cls._around(native)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes an `.mps` or `.lp` file, compressed if `.gz`, `.bz2`, `.xz` or `.zst` follows."""
        _callbacks.warn(_native.write(self._native, os.fsdecode(path)))

    def copy(self) -> Self:
        """An independent copy. Its memory is shared until either model changes."""
        return self._around(self._native.copy())

    @property
    def name(self) -> str:
        """The name that files give the model."""
        return self._native.titles()[0]

    @name.setter
    def name(self, name: str) -> None:
        self._native.set_titles(name, self._native.titles()[1])

    @property
    def maximize(self) -> bool:
        """Whether a larger objective is better."""
        return self._native.goal()[0]

    @maximize.setter
    def maximize(self, maximize: bool) -> None:
        self._native.set_goal(_arrays.truth("maximize", maximize), self.objective_constant)

    @property
    def objective_constant(self) -> float:
        """What is added to the costs of the variables."""
        return self._native.goal()[1]

    @objective_constant.setter
    def objective_constant(self, constant: float) -> None:
        constant = _arrays.number("objective_constant", constant, finite=True)
        self._native.set_goal(self.maximize, constant)

    @property
    def variable_count(self) -> int:
        """The number of variables."""
        return self._native.size()[0]

    @property
    def row_count(self) -> int:
        """The number of rows, indicator rows included."""
        return self._native.size()[1]

    @property
    def nonzero_count(self) -> int:
        """The number of nonzero coefficients in the rows."""
        return self._native.size()[2]

    def variables(self) -> Variables:
        """A copy of the variables' names, kinds, bounds and costs."""
        return Variables(**_native.variables(self._native))

    def rows(self) -> Rows:
        """A copy of the rows' names and sides."""
        return Rows(**_native.rows(self._native))

    def matrix(self) -> Any:
        """A copy of the coefficients as a `scipy.sparse.csr_array`. This needs SciPy."""
        from scipy.sparse import csr_array

        starts, variables, coefficients = _native.matrix(self._native)
        shape = (self.row_count, self.variable_count)
        return csr_array((coefficients, variables, starts), shape=shape)

    def find_variable(self, name: str) -> int:
        """The index of the first variable of this name. Raises `KeyError` if there is none."""
        return _found(self._native.find_variable(name), "variable", name)

    def find_row(self, name: str) -> int:
        """The index of the first row of this name. Raises `KeyError` if there is none."""
        return _found(self._native.find_row(name), "row", name)

    def add_variables(
        self,
        shape: int | Sequence[int],
        *,
        kind: ArrayLike = Kind.CONTINUOUS,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        cost: ArrayLike = 0.0,
        names: Iterable[str] | None = None,
    ) -> NDArray[np.intp]:
        """Adds variables, and returns their indices in an array of this shape.

        The numbers are broadcast to the shape. The default names are `x0`, `x1` and so on.
        """
        sizes = shape if isinstance(shape, Sequence) else [shape]
        shape = tuple(_arrays.whole("shape", size) for size in sizes)
        if any(size < 0 for size in shape):
            raise ValueError(f"`shape` must not be negative, as {shape} is")
        first, count = self.variable_count, math.prod(shape)
        self._native.add_variables(
            _arrays.kinds("kind", kind, shape),
            _arrays.numbers("lower", lower, shape),
            _arrays.numbers("upper", upper, shape),
            _arrays.numbers("cost", cost, shape, finite=True),
            _arrays.texts("names", names, count),
        )
        return np.arange(first, first + count).reshape(shape)

    def add_row(
        self,
        variables: ArrayLike,
        coefficients: ArrayLike = 1.0,
        *,
        lower: float = -math.inf,
        upper: float = math.inf,
        name: str = "",
    ) -> int:
        """Adds `lower <= sum(coefficients * x[variables]) <= upper`, and returns its index.

        A repeated variable's coefficients are summed. The default names are `r0`, `r1` and so on.
        """
        relation = Relation(variables, coefficients, lower=lower, upper=upper)
        return self._native.add_row(name, _callbacks.loose_row(relation, self.variable_count))

    def add_rows(
        self,
        matrix: ArrayLike | Sparse,
        *,
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
        names: Iterable[str] | None = None,
    ) -> NDArray[np.intp]:
        """Adds `lower <= matrix @ x <= upper`, and returns the rows' indices.

        The matrix is dense or any of SciPy's sparse ones, with a column for each variable.
        """
        terms = _arrays.compressed("matrix", matrix, may_be_by_column=names is None)
        height, width = terms.shape
        if width != self.variable_count:
            raise ValueError(f"the matrix has {width} columns for {self.variable_count} variables")
        first = self.row_count
        self._native.add_rows(
            _arrays.numbers("lower", lower, (height,)),
            _arrays.numbers("upper", upper, (height,)),
            (terms.starts, terms.indices),
            terms.coefficients,
            terms.is_by_column,
            _arrays.texts("names", names, height),
        )
        return np.arange(first, first + height)

    def add_indicator(self, row: int, trigger: int, *, when: bool = True) -> None:
        """Makes a row hold only when the binary variable `trigger` has the value `when`."""
        self._native.add_indicator(
            _arrays.index("row", row, self.row_count),
            _arrays.index("trigger", trigger, self.variable_count),
            _arrays.truth("when", when),
        )

    def add_sos(
        self,
        variables: ArrayLike,
        *,
        kind: Literal[1, 2],
        weights: ArrayLike | None = None,
        name: str = "",
    ) -> None:
        """Adds a special ordered set: at most `kind` of the variables are nonzero, and neighbours.

        They are ordered by `weights`, or else as they are given.
        """
        if kind not in (1, 2):
            raise ValueError(f"`kind` must be 1 or 2, not {kind!r}")
        members, shape = _arrays.indices("variables", variables, self.variable_count)
        if weights is None:
            weights = np.arange(1, members.size + 1).reshape(shape)
        weights = _arrays.numbers("weights", weights, shape, finite=True)
        self._native.add_sos(name, bool(kind == 2), (members, weights))

    def set_variables(
        self,
        variables: ArrayLike,
        *,
        kind: ArrayLike | None = None,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        cost: ArrayLike | None = None,
    ) -> None:
        """Changes what is given for the variables of these indices, and keeps the rest."""
        chosen, shape = _arrays.indices("variables", variables, self.variable_count)
        self._native.set_variables(
            chosen,
            None if kind is None else _arrays.kinds("kind", kind, shape),
            None if lower is None else _arrays.numbers("lower", lower, shape),
            None if upper is None else _arrays.numbers("upper", upper, shape),
            None if cost is None else _arrays.numbers("cost", cost, shape, finite=True),
        )

    def set_rows(
        self, rows: ArrayLike, *, lower: ArrayLike | None = None, upper: ArrayLike | None = None
    ) -> None:
        """Changes the sides that are given for the rows of these indices."""
        chosen, shape = _arrays.indices("rows", rows, self.row_count)
        self._native.set_rows(
            chosen,
            None if lower is None else _arrays.numbers("lower", lower, shape),
            None if upper is None else _arrays.numbers("upper", upper, shape),
        )

    def set_coefficient(self, row: int, variable: int, coefficient: float) -> None:
        """Changes a variable's coefficient in a row. Zero takes it out of the row."""
        self._native.set_coefficient(
            _arrays.index("row", row, self.row_count),
            _arrays.index("variable", variable, self.variable_count),
            _arrays.number("coefficient", coefficient, finite=True),
        )

    def remove_rows(self, rows: ArrayLike) -> None:
        """Removes the rows of these indices. The later rows move up."""
        self._native.remove_rows(_arrays.indices("rows", rows, self.row_count)[0])

    def solve(
        self,
        options: Options | None = None,
        *,
        start: Start | None = None,
        basis: Basis | None = None,
        interrupt: Event | None = None,
        log: Callable[[str], object] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
        on_incumbent: Callable[[Point], object] | None = None,
        lazy_rows: RowCallback | None = None,
        user_cuts: RowCallback | None = None,
    ) -> Result:
        """Solves the model as it is now. Other threads run meanwhile.

        Callbacks run on the calling thread. An exception in one ends the solve and is raised here,
        and so is the `KeyboardInterrupt` of Ctrl-C.

        Args:
            options: Limits and other options.
            start: A solution or result, a value for each variable with NaN where there is none, or
                a mapping from indices or names to values. It is completed and repaired if need be.
            basis: Where an LP begins, with no presolve. It may be that of a smaller model.
            interrupt: An event, such as a `threading.Event`. Once it is set, the solve returns what
                it has with the status `interrupted`.
            log: Gets each line of the log, as `print` does.
            on_progress: Gets the state of the search about once a second.
            on_incumbent: Gets each better solution.
            lazy_rows: Gets each point that is about to become a solution, and returns or yields
                rows. The point is refused if it violates one, and all of them hold from then on.
            user_cuts: Gets fractional LP solutions, and returns or yields rows that every solution
                satisfies. The solver may drop them.
        """
        callbacks = _callbacks.Callbacks(
            log=log,
            on_progress=on_progress,
            on_incumbent=on_incumbent,
            lazy_rows=lazy_rows,
            user_cuts=user_cuts,
        )
        listener = _callbacks.Listener(callbacks, self.variable_count)
        options, is_stopped = given_or_default(options), _callbacks.stop_test(interrupt)
        terms, codes, memory = self._start(start), _codes(basis), self._memory()
        fields = _native.solve(self._native, options, terms, codes, memory, listener, is_stopped)
        result = result_from(fields)
        listener.conclude(result)
        _callbacks.warn(listener.warnings)
        return result

    def explain(
        self, options: Options | None = None, *, interrupt: Event | None = None
    ) -> "Explanation":
        """Says why the model is infeasible or unbounded, or that it is neither.

        At the time limit or the interrupt it gives the smallest infeasible set found so far.
        """
        options, is_stopped = given_or_default(options), _callbacks.stop_test(interrupt)
        fields = _native.explain(self._native, options, is_stopped)
        subsystem, shortfall = fields.pop("subsystem", None), fields.pop("shortfall")
        return Explanation(
            members=tuple(Member(**member) for member in fields.pop("members", ())),
            subsystem=None if subsystem is None else Model._around(subsystem),
            shortfall=None if shortfall is None else Status(shortfall),
            **fields,
        )

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Model) else NotImplemented

    def __repr__(self) -> str:
        variables, rows, nonzeros = self._native.size()
        return f"<Model {self.name!r}: {variables} variables, {rows} rows, {nonzeros} nonzeros>"

    def __getstate__(self) -> dict[str, Any]:
        extras = {key: value for key, value in vars(self).items() if key != "_native"}
        return _stored.packed({**_parts.taken_apart(self._native), "attributes": extras})

    def __setstate__(self, state: dict[str, Any]) -> None:
        fields = _stored.unpacked(state)
        vars(self).update(fields["attributes"], _native=_parts.put_together(fields))

    @classmethod
    def _around(cls, native: _native.Model) -> Self:
        model = cls.__new__(cls)
        model._native = native
        return model

    def _memory(self) -> _native.Memory | None:
        """What the last solve has left for the next."""
        return None

    def _start(self, start: object) -> Terms | None:
        """A start that has no value is none."""
        count = self.variable_count
        if isinstance(start, Solution | Result):
            start = start.values
        if start is None:
            return None
        if isinstance(start, Mapping):
            keys = [self.find_variable(key) if isinstance(key, str) else key for key in start]
            variables, shape = _arrays.indices("start", keys, count)
            values = _arrays.numbers("start", list(start.values()), shape, finite=True)
        else:
            values = _arrays.reals("start", start)
            if values.shape != (count,):
                raise ValueError(f"`start` must have the shape ({count},), not {values.shape}")
            variables = np.flatnonzero(~np.isnan(values)).astype(np.uintp)
            values = values[variables]
        return (variables, values) if variables.size else None


def _codes(basis: object) -> tuple[NDArray[np.uint8], NDArray[np.uint8]] | None:
    if basis is None:
        return None
    if not isinstance(basis, Basis):
        raise TypeError(f"`basis` must be a mip_driver.Basis, not {type(basis).__name__}")
    parts = np.asarray(basis.variables), np.asarray(basis.rows)
    if not all(part.ndim == 1 and np.isin(part, list(BasisStatus)).all() for part in parts):
        raise ValueError("`basis` must hold two flat arrays of `BasisStatus` values")
    return _arrays.flat(parts[0], np.uint8), _arrays.flat(parts[1], np.uint8)


def _found(index: int | None, what: str, name: str) -> int:
    if index is None:
        raise KeyError(f"the model has no {what} named {name!r}")
    return index


@dataclass(frozen=True, kw_only=True)
class Member(Stored):
    """A requirement of a model that takes part in its infeasibility."""

    kind: Literal["row_lower", "row_upper", "lower_bound", "upper_bound", "sos"]
    index: int
    """The index of the row, variable or set."""
    name: str
    formula: str
    """The requirement as people read it, such as `2 x + y <= 4`."""
    is_necessary: bool
    """Whether a checked point satisfies all the other members."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Explanation(Stored):
    """Why a model has no optimum, if it has none. `str` gives the text."""

    verdict: Literal["infeasible", "unbounded", "feasible", "undecided"]
    text: str
    members: tuple[Member, ...] = ()
    """Requirements that no point satisfies together."""
    subsystem: Model | None = None
    """The members and their variables as a model of their own."""
    ray: Floats | None = None
    """A step for each variable, along which the solutions improve without end."""
    shortfall: Status | None = None
    """The limit or the trouble that left the verdict or some members undecided."""

    @property
    def is_irreducible(self) -> bool:
        """Whether the model is infeasible and each member is necessary for that."""
        return self.verdict == "infeasible" and all(each.is_necessary for each in self.members)

    def __str__(self) -> str:
        return self.text
