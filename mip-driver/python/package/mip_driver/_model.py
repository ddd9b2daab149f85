"""The model: building it by algebra or by indices, changing it, and solving it."""

import math
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mip_driver import (
    _algebra,
    _arrays,
    _by_variable,
    _callbacks,
    _functions,
    _native,
    _notebook,
    _objectives,
    _parts,
    _stored,
)
from mip_driver._algebra import Axes, Constraint, Operand, Variable
from mip_driver._arrays import Floats, Indices, Shape, Sparse
from mip_driver._by_variable import ByVariable, Start
from mip_driver._callbacks import Event, Point, Progress, Relation, RowCallback
from mip_driver._explanation import Change, Explanation, Member, Repair
from mip_driver._lineage import Lineage, Marks, Origin
from mip_driver._objectives import Objective
from mip_driver._options import Options, given_or_default
from mip_driver._parts import Kind, Rows, Variables
from mip_driver._result import Basis, BasisStatus, Result, Solution, Status, result_from

# Some of a model's variables: as objects, by their indices, or by their names.
Chosen: TypeAlias = Operand | str | Sequence[str]

# What a pickle does not hold among the attributes.
UNSTORED = ("_native", "_lineage", "_last_result")


class Model:
    """A mixed integer linear program.

    It is stated by algebra on variables, or by arrays and indices from zero, and the two mix. A
    bound or side of magnitude 1e20 or more is infinite. A call that raises leaves the model as it
    was.
    """

    _last_result: Result | None = None

    def __init__(self, *, name: str = "", maximize: bool = False) -> None:
        """An empty model."""
        self._native, self._lineage = _native.Model(), Lineage()
        self.name = name
        self.maximize = maximize

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """Reads an MPS, LP or OPB file, plain or compressed.

        Raises `OSError` if the file cannot be read, and `ValueError` if it is malformed.
        """
        native, messages = _native.read(os.fsdecode(path))
        _callbacks.warn(messages)
        return cls._around(native, Lineage())

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes an `.mps` or `.lp` file, compressed if `.gz`, `.bz2`, `.xz` or `.zst` follows."""
        _callbacks.warn(_native.write(self._native, os.fsdecode(path)))

    def copy(self) -> Self:
        """An independent copy, which the variables so far fit too. It shares unchanged memory."""
        return self._around(self._native.copy(), self._lineage.shared(self.variable_count))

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
        return self._native.is_maximized()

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

    @property
    def last_result(self) -> Result | None:
        """The result of the last solve, even if Ctrl-C or a callback's exception ended it."""
        return self._last_result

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

    def variable(self, chosen: Chosen) -> Variable:
        """The variables of these indices or names, for algebra. They keep the shape given."""
        columns, shape = self._locate("chosen", chosen)
        return Variable(columns.astype(np.intp).reshape(shape), self._origin())

    def add_continuous(
        self,
        shape: int | Sequence[int] = (),
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        name: str = "",
    ) -> Variable:
        """Adds one continuous variable, or an array of this shape.

        The bounds are broadcast to the shape. In an array `ship`, `[2, 0]` is named `ship_2_0`.
        """
        return self._add_array(shape, Kind.CONTINUOUS, lower, upper, name)

    def add_integer(
        self,
        shape: int | Sequence[int] = (),
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        name: str = "",
    ) -> Variable:
        """Adds integer variables, as `add_continuous` adds continuous ones."""
        return self._add_array(shape, Kind.INTEGER, lower, upper, name)

    def add_binary(self, shape: int | Sequence[int] = (), *, name: str = "") -> Variable:
        """Adds variables that are 0 or 1, as `add_continuous` adds continuous ones."""
        return self._add_array(shape, Kind.INTEGER, 0.0, 1.0, name)

    def add(self, constraints: Constraint | Iterable[Constraint], *, name: str = "") -> Any:
        """Adds a row for each entry of a constraint, and returns their indices in its shape.

        The index of a single row is an `int`. The rows of several constraints lie along one axis.
        They are named as an array of variables is.
        """
        lines, lower, upper = _algebra.rows_of(constraints, self._marks())
        shape = constraints.shape if isinstance(constraints, Constraint) else (lines.size,)
        pattern = _arrays.flat(lines.starts(), np.int64), _arrays.flat(lines.columns, np.int64)
        first, names = self.row_count, _family(name, shape)
        coefficients = _arrays.flat(lines.coefficients, np.float64)
        self._native.add_rows(lower, upper, pattern, coefficients, is_by_column=False, names=names)
        return np.arange(first, first + lines.size).reshape(shape) if shape else first

    def set_objective(self, objective: Operand, *, maximize: bool | None = None) -> None:
        """Replaces the objective by one expression, and its direction too if that is given."""
        terms, constant = _algebra.single("objective", objective, self._marks())
        self._native.set_objective(self._direction(maximize), terms, constant)

    def set_objectives(
        self, objectives: Iterable[Objective], *, maximize: bool | None = None
    ) -> None:
        """Replaces the objective by several, which are optimised in the order of their priorities.

        A result's objective and bound, the cutoff and the target are those of the highest priority.
        Until `set_objective` is called, the model refuses any other change of its costs.
        """
        fields = [_objectives.taken_apart(each, self._marks()) for each in objectives]
        _native.set_objectives(self._native, self._direction(maximize), fields)

    def objectives(self) -> list[Objective]:
        """The model's several objectives. A model with one plain objective has none."""
        described = _native.objectives(self._native)
        return [_objectives.put_together(fields, self._origin()) for fields in described]

    def add_max(self, *operands: Operand, axis: Axes = None, name: str = "") -> Variable:
        """Adds variables that equal the greatest of the operands, and returns them.

        Several operands are broadcast and compared entry by entry. Of one array it is the greatest
        entry, or the greatest along `axis`. Bounds on the operands make the search much faster.
        """
        return self._add_function("max", operands, axis, name)

    def add_min(self, *operands: Operand, axis: Axes = None, name: str = "") -> Variable:
        """Adds variables that equal the least of the operands, which are as in `add_max`."""
        return self._add_function("min", operands, axis, name)

    def add_and(self, *operands: Operand, axis: Axes = None, name: str = "") -> Variable:
        """Adds binaries that are 1 just when all these are. The operands are as in `add_max`."""
        return self._add_function("and", operands, axis, name)

    def add_or(self, *operands: Operand, axis: Axes = None, name: str = "") -> Variable:
        """Adds binaries that are 1 just when one of these is. The operands are as in `add_max`."""
        return self._add_function("or", operands, axis, name)

    def add_abs(self, operand: Operand, *, name: str = "") -> Variable:
        """Adds a variable for each entry that equals its absolute value, and returns them."""
        return self._add_function("abs", [operand], (), name)

    def add_piecewise_linear(
        self, operand: Operand, xs: ArrayLike, ys: ArrayLike, *, name: str = ""
    ) -> Variable:
        """Adds a variable for each entry that equals the function through these points.

        The points lie along the last axis, and any other axes are broadcast to the operand's. The
        `xs` must not fall, and they bound the operand. One that repeats makes a jump, at which the
        function takes either of its two values.
        """
        given = _algebra.owned("operand", operand, self._marks())
        corners = _functions.points(xs, ys, given.shape)
        return self._add_function("piecewise_linear", [given], (), name, corners)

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
        shape = _shape(shape)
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
        variables: Operand,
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
        row = _callbacks.loose_row(relation, self.variable_count, self._marks())
        return self._native.add_row(name, row)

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

    def add_indicator(self, row: ArrayLike, trigger: Chosen, *, when: bool = True) -> None:
        """Makes a row hold only when the binary variable `trigger` has the value `when`.

        For an array of rows, the triggers are broadcast to its shape.
        """
        rows, shape = _arrays.indices("row", row, self.row_count)
        columns, given_shape = self._locate("trigger", trigger)
        triggers = _arrays.spread("trigger", columns.reshape(given_shape), shape)
        when = _arrays.truth("when", when)
        pairs = zip(rows.tolist(), triggers.ravel().tolist(), strict=True)
        self._native.add_indicators([(*pair, when) for pair in pairs])

    def add_sos(
        self,
        variables: Chosen,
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
        members, shape = self._locate("variables", variables)
        if weights is None:
            weights = np.arange(1, members.size + 1).reshape(shape)
        weights = _arrays.numbers("weights", weights, shape, finite=True)
        self._native.add_sos(name, bool(kind == 2), (members, weights))

    def set_variables(
        self,
        variables: Chosen,
        *,
        kind: ArrayLike | None = None,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        cost: ArrayLike | None = None,
    ) -> None:
        """Changes what is given for these variables, and keeps the rest."""
        chosen, shape = self._locate("variables", variables)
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

    def set_coefficient(self, row: int, variable: int | Variable, coefficient: float) -> None:
        """Changes a variable's coefficient in a row. Zero takes it out of the row."""
        if isinstance(variable, Variable):
            variable = self.variable(variable).index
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
        priorities: ByVariable | None = None,
        interrupt: Event | None = None,
        log: Callable[[str], object] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
        on_incumbent: Callable[[Point], object] | None = None,
        lazy_rows: RowCallback | None = None,
        user_cuts: RowCallback | None = None,
        heuristic: Callable[[Point], Start | None] | None = None,
    ) -> Result:
        """Solves the model as it is now. Other threads run meanwhile.

        Callbacks run on the calling thread. An exception in one ends the solve and is raised here,
        and so is the `KeyboardInterrupt` of Ctrl-C. `last_result` then has the best solution.

        Args:
            options: Limits and other options.
            start: A solution or result, a value for each variable with NaN where there is none, or
                a mapping from variables, indices or names to values. It is completed and repaired
                if need be. A solution may be from before the model got more variables.
            basis: Where an LP begins, with no presolve. It may be that of a smaller model.
            priorities: Whole numbers, in any form that a start has. Branching takes a variable of
                the highest priority first. The default is 0.
            interrupt: An event, such as a `threading.Event`. Once it is set, the solve returns what
                it has with the status `interrupted`.
            log: Gets each line of the log, as `print` does.
            on_progress: Gets the state of the search about once a second.
            on_incumbent: Gets each better solution.
            lazy_rows: Gets each point that is about to become a solution, and returns or yields
                rows. The point is refused if it violates one, and all of them hold from then on.
            user_cuts: Gets fractional LP solutions, and returns or yields rows that every solution
                satisfies. The solver may drop them.
            heuristic: Gets fractional LP solutions, and returns a solution of its own in any form
                that a start has, or `None`. Every callback can also use `Point.propose`.
        """
        callbacks = _callbacks.Callbacks(
            log=log,
            on_progress=on_progress,
            on_incumbent=on_incumbent,
            lazy_rows=lazy_rows,
            user_cuts=user_cuts,
            heuristic=heuristic,
        )
        result, warnings = self._solve(
            options, callbacks, interrupt, start=start, basis=basis, priorities=priorities
        )
        _callbacks.warn(warnings)
        return result

    def _solve(
        self,
        options: Options | None,
        callbacks: _callbacks.Callbacks,
        interrupt: Event | None,
        *,
        start: Start | None,
        priorities: ByVariable | None,
        basis: Basis | None = None,
        cluster: object = None,
    ) -> tuple[Result, list[str]]:
        """The result, and the warnings for the user."""
        count, marks = self.variable_count, self._marks()
        listener = _callbacks.Listener(callbacks, count, marks, self._locate)
        listener.cluster = cluster
        options, is_stopped = given_or_default(options), _callbacks.stop_test(interrupt)
        hints = (
            _by_variable.start_terms("start", start, count, self._locate),
            _codes(basis),
            _by_variable.priorities(priorities, count, self._locate),
        )
        try:
            fields = _native.solve(
                self._native,
                options,
                hints,
                self._memory(),
                listener,
                listener.proposals,
                is_stopped,
            )
        except BaseException:
            self._last_result = listener.salvaged
            raise
        self._last_result = result = result_from(fields, marks)
        listener.conclude(result)
        return result, listener.warnings

    def explain(
        self, options: Options | None = None, *, interrupt: Event | None = None
    ) -> Explanation:
        """Says why the model is infeasible or unbounded, or that it is neither.

        At the time limit or the interrupt it gives the smallest infeasible set found so far.
        """
        options, is_stopped = given_or_default(options), _callbacks.stop_test(interrupt)
        fields = _native.explain(self._native, options, is_stopped)
        subsystem, shortfall = fields.pop("subsystem", None), fields.pop("shortfall")
        return Explanation(
            members=tuple(Member(**member) for member in fields.pop("members", ())),
            subsystem=None if subsystem is None else Model._around(subsystem, Lineage()),
            shortfall=None if shortfall is None else Status(shortfall),
            **fields,
        )

    def repair(
        self,
        options: Options | None = None,
        *,
        row_weights: ArrayLike = 1.0,
        bound_weights: ArrayLike = 1.0,
        interrupt: Event | None = None,
    ) -> Repair:
        """Finds the cheapest change of sides and bounds that makes the model feasible.

        A weight is the cost of moving by one unit, and `inf` forbids moving. There is one for all,
        or one for each row and for the bounds of each variable. The model itself is not changed.
        """
        options, is_stopped = given_or_default(options), _callbacks.stop_test(interrupt)
        rows = _arrays.numbers("row_weights", row_weights, (self.row_count,))
        bounds = _arrays.numbers("bound_weights", bound_weights, (self.variable_count,))
        lineage = self._lineage.shared(self.variable_count)
        fields = _native.repair(self._native, options, rows, bounds, is_stopped)
        if "repaired" in fields:
            native, objective, values = fields.pop("repaired")
            fields["model"] = Model._around(native, lineage)
            fields["solution"] = Solution(objective=objective, values=values)._of(lineage.marks)
        changes = tuple(Change(**change) for change in fields.pop("changes"))
        return Repair(status=Status(fields.pop("status")), changes=changes, **fields)

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Model) else NotImplemented

    def __repr__(self) -> str:
        variables, rows, nonzeros = self._native.size()
        return f"<Model {self.name!r}: {variables} variables, {rows} rows, {nonzeros} nonzeros>"

    def _repr_html_(self) -> str:
        variables = self.variables()
        is_integer = np.isin(variables.kind, (Kind.INTEGER, Kind.SEMI_INTEGER))
        is_binary = is_integer & (variables.lower >= 0) & (variables.upper <= 1)
        entries = {
            "objective": "maximise" if self.maximize else "minimise",
            "binary variables": int(is_binary.sum()),
            "other integer variables": int((is_integer & ~is_binary).sum()),
            "continuous variables": int((~is_integer).sum()),
            "rows": self.row_count,
            "nonzeros": self.nonzero_count,
        }
        return _notebook.table(f"Model {self.name}".strip(), entries)

    def __getstate__(self) -> dict[str, Any]:
        extras = {key: value for key, value in vars(self).items() if key not in UNSTORED}
        marks = self._lineage.shared(self.variable_count).marks
        parts = _parts.taken_apart(self._native)
        return _stored.packed({**parts, "attributes": extras, "marks": marks})

    def __setstate__(self, state: dict[str, Any]) -> None:
        fields = _stored.unpacked(state)
        vars(self).update(fields["attributes"], _native=_parts.put_together(fields))
        self._lineage = Lineage(fields.get("marks", ()), self.variable_count)

    @classmethod
    def _around(cls, native: _native.Model, lineage: Lineage) -> Self:
        model = cls.__new__(cls)
        model._native, model._lineage = native, lineage
        return model

    def _memory(self) -> _native.Memory | None:
        """What the last solve has left for the next."""
        return None

    def _marks(self) -> Marks:
        return self._lineage.current(self.variable_count)

    def _origin(self) -> Origin:
        """The origin of the variables that are handed out now."""
        return Origin(self._lineage.for_variables(self.variable_count), self._native.variable_name)

    def _locate(self, name: str, chosen: Any) -> tuple[Indices, Shape]:
        """The indices of the chosen variables, flattened, and the shape in which they came."""
        if _algebra.holds_expression(chosen):
            variables = _algebra.owned(name, chosen, self._marks())
            if not isinstance(variables, Variable):
                raise TypeError(f"`{name}` must be variables, not expressions")
            chosen = variables.index
        elif (given := np.asarray(chosen)).dtype.kind == "U":
            chosen = np.reshape(
                [self.find_variable(each) for each in given.ravel().tolist()], given.shape
            )
        return _arrays.indices(name, chosen, self.variable_count)

    def _direction(self, maximize: bool | None) -> bool:
        return self.maximize if maximize is None else _arrays.truth("maximize", maximize)

    def _add_function(
        self,
        word: str,
        operands: Sequence[Operand],
        axis: Axes,
        name: str,
        corners: Floats | None = None,
    ) -> Variable:
        given = [_algebra.owned("operands", each, self._marks()) for each in operands]
        groups, name = _functions.grouped(given, axis), _arrays.text("name", name)
        return Variable(_functions.add(self._native, word, groups, name, corners), self._origin())

    def _add_array(
        self, shape: int | Sequence[int], kind: Kind, lower: ArrayLike, upper: ArrayLike, name: str
    ) -> Variable:
        shape = _shape(shape)
        first, count = self.variable_count, math.prod(shape)
        self._native.add_variables(
            np.full(count, kind, np.uint8),
            _arrays.numbers("lower", lower, shape),
            _arrays.numbers("upper", upper, shape),
            np.zeros(count),
            _family(name, shape),
        )
        return Variable(np.arange(first, first + count).reshape(shape), self._origin())


def _shape(shape: int | Sequence[int]) -> Shape:
    sizes = shape if isinstance(shape, Sequence) else [shape]
    shape = tuple(_arrays.whole("shape", size) for size in sizes)
    if any(size < 0 for size in shape):
        raise ValueError(f"`shape` must not be negative, as {shape} is")
    return shape


def _family(name: str, shape: Shape) -> list[str] | tuple[str, Shape]:
    """The names of an array, as the native half takes them."""
    return (name, shape) if _arrays.text("name", name) else []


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
