"""What callbacks are shown and return, and the listener that carries it to and from a solve."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any, Protocol, TypeAlias

from numpy.typing import ArrayLike

from mip_driver import _algebra, _arrays, _by_variable, _native
from mip_driver._algebra import Constraint, Operand
from mip_driver._arrays import Floats, LooseRow
from mip_driver._by_variable import Locate, Start
from mip_driver._lineage import Marks
from mip_driver._result import Result, result_from
from mip_driver._stored import Stored
from mip_driver._values import Values


class SolverWarning(UserWarning):
    """Something about a file, a start or a solve that the user should know."""


class Event(Protocol):
    """An event of `threading`, `multiprocessing` or Dask."""

    def is_set(self) -> object:
        """Whether the work is to end."""


@dataclass(frozen=True, kw_only=True)
class Progress(Stored):
    """The state of a running solve. `objective`, `bound` and `gap` are as in `Result`."""

    seconds: float
    nodes: int
    open_nodes: int
    lp_iterations: int
    objective: float | None
    bound: float | None
    gap: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Point(Values):
    """A point that a callback is shown. The callback may keep it."""

    values: Floats
    objective: float
    progress: Progress
    finder: str | None = None
    """The technique that found an incumbent. The names are for people and may change."""

    def propose(self, solution: Start) -> None:
        """Hands a solution to the running solve, in any form that a start has.

        It may leave variables out. It is checked like any other, and dropped if it fails.
        """
        if "_propose" not in vars(self):
            raise ValueError("a copy of a point belongs to no solve")
        vars(self)["_propose"](solution)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in super().__getstate__().items() if key != "_propose"}


@dataclass(frozen=True, eq=False)
class Relation(Stored):
    """A lazy row or a cut: `lower <= sum(coefficients * x[variables]) <= upper`.

    `variables` holds indices in any shape, to which `coefficients` is broadcast.
    """

    variables: Operand
    coefficients: ArrayLike = 1.0
    _: KW_ONLY
    lower: float = -math.inf
    upper: float = math.inf


RowCallback: TypeAlias = Callable[[Point], Constraint | Iterable[Constraint | Relation] | None]


def loose_row(relation: Relation, variable_count: int, marks: Marks) -> LooseRow:
    """The relation as the native half takes it, in arrays that the user cannot change."""
    lower, upper = _arrays.number("lower", relation.lower), _arrays.number("upper", relation.upper)
    if _algebra.holds_expression(relation.variables):
        entries = _algebra.owned("variables", relation.variables, marks)
        factors = _arrays.numbers("coefficients", relation.coefficients, entries.shape, finite=True)
        return next(loose_rows((entries.ravel() * factors).sum().between(lower, upper), marks))
    variables, shape = _arrays.indices("variables", relation.variables, variable_count)
    coefficients = _arrays.numbers("coefficients", relation.coefficients, shape, finite=True)
    return (variables.copy(), coefficients.copy()), lower, upper


def loose_rows(constraint: Constraint, marks: Marks) -> Iterator[LooseRow]:
    """Each row of a constraint, as the native half takes it."""
    lines, lower, upper = _algebra.rows_of(constraint, marks)
    return zip(lines.each(), lower.tolist(), upper.tolist(), strict=True)


def stop_test(interrupt: Event | None) -> Callable[[], object] | None:
    """The function that the native half polls."""
    if interrupt is not None and not callable(getattr(interrupt, "is_set", None)):
        raise TypeError(f"`interrupt` must be an event with `is_set()`, not {interrupt!r}")
    return None if interrupt is None else interrupt.is_set


def warn(messages: Iterable[str]) -> None:
    """Lays warnings to the line that called the caller."""
    for message in messages:
        warnings.warn(message, SolverWarning, stacklevel=3)


@dataclass(kw_only=True)
class Callbacks:
    """The user's callbacks for one solve."""

    log: Callable[[str], object] | None
    on_progress: Callable[[Progress], object] | None
    on_incumbent: Callable[[Point], object] | None
    lazy_rows: RowCallback | None = None
    user_cuts: RowCallback | None = None
    heuristic: Callable[[Point], Start | None] | None = None

    def __post_init__(self) -> None:
        for name, callback in vars(self).items():
            if callback is not None and not callable(callback):
                raise TypeError(f"`{name}` must be callable, not {callback!r}")


class Listener:
    """The functions that the native half calls. One that nobody would hear is `None`."""

    def __init__(
        self, callbacks: Callbacks, variable_count: int, marks: Marks, locate: Locate
    ) -> None:
        self._callbacks = callbacks
        self._variable_count, self._marks = variable_count, marks
        self._locate = locate
        self._proposals = _native.Proposals()
        shown = (
            callbacks.on_incumbent,
            callbacks.lazy_rows,
            callbacks.user_cuts,
            callbacks.heuristic,
        )
        self.proposals = None if all(each is None for each in shown) else self._proposals
        self.salvaged: Result | None = None
        self.warnings: list[str] = []
        is_logged = callbacks.log is not None
        self.note = callbacks.log
        self.warning = self._warning
        self.progress = self._progress if is_logged or callbacks.on_progress is not None else None
        self.incumbent = (
            self._incumbent if is_logged or callbacks.on_incumbent is not None else None
        )
        self.lazy_rows = self._asking("lazy_rows", callbacks.lazy_rows)
        self.user_cuts = self._asking("user_cuts", callbacks.user_cuts)
        self.heuristic = None if callbacks.heuristic is None else self._heuristic
        self.cluster: object = None

    def conclude(self, result: Result) -> None:
        """Writes the last line of the log."""
        effort = result.statistics
        self._log(f"{_state(effort.seconds, effort.nodes, result)}  {result.status}")

    def salvage(self, fields: dict[str, Any]) -> None:
        """Keeps the result of a solve that an exception has ended."""
        self.salvaged = result_from(fields, self._marks)

    def _log(self, line: str) -> None:
        if self._callbacks.log is not None:
            self._callbacks.log(line)

    def _warning(self, text: str) -> None:
        self.warnings.append(text)
        self._log(f"warning: {text}")

    def _progress(self, fields: dict[str, Any]) -> None:
        progress = Progress(**fields)
        self._log(_state(progress.seconds, progress.nodes, progress))
        if self._callbacks.on_progress is not None:
            self._callbacks.on_progress(progress)

    def _incumbent(
        self, values: Floats, objective: float, fields: dict[str, Any], finder: str
    ) -> None:
        progress = Progress(**fields)
        self._log(f"{_state(progress.seconds, progress.nodes, progress)}  found by {finder}")
        if self._callbacks.on_incumbent is not None:
            self._callbacks.on_incumbent(self._point(values, objective, fields, finder))

    def _point(
        self, values: Floats, objective: float, fields: dict[str, Any], finder: str | None = None
    ) -> Point:
        point = Point(
            values=values, objective=objective, progress=Progress(**fields), finder=finder
        )
        vars(point)["_propose"] = self._propose
        return point._of(self._marks)

    def _heuristic(self, values: Floats, objective: float, fields: dict[str, Any]) -> None:
        if self._callbacks.heuristic is not None:
            self._propose(self._callbacks.heuristic(self._point(values, objective, fields)))

    def _propose(self, solution: Start | None) -> None:
        terms = _by_variable.start_terms("solution", solution, self._variable_count, self._locate)
        if terms is not None:
            self._proposals.submit(terms)

    def _asking(self, name: str, callback: RowCallback | None) -> Callable[..., object] | None:
        if callback is None:
            return None

        def ask(values: Floats, objective: float, fields: dict[str, Any]) -> list[LooseRow]:
            return list(self._rows(name, callback(self._point(values, objective, fields))))

        return ask

    def _rows(self, name: str, returned: object) -> Iterator[LooseRow]:
        """One at a time, since a generator may refill the arrays of the one before."""
        if returned is None:
            return
        wanted = (
            f"`{name}` must return a Constraint, an iterable of Constraint or Relation, or None"
        )
        rows = [returned] if isinstance(returned, Constraint) else returned
        if not isinstance(rows, Iterable):
            raise TypeError(f"{wanted}, not {returned!r}")
        for row in rows:
            if isinstance(row, Constraint):
                yield from loose_rows(row, self._marks)
            elif isinstance(row, Relation):
                yield loose_row(row, self._variable_count, self._marks)
            else:
                raise TypeError(f"{wanted}, but it gave the item {row!r}")


def _state(seconds: float, nodes: int, state: Progress | Result) -> str:
    objective, bound, gap = (
        "-" if value is None else format(value, style)
        for value, style in ((state.objective, ".9g"), (state.bound, ".9g"), (state.gap, ".2%"))
    )
    return f"{seconds:7.1f}s {nodes:9} nodes  best {objective:>15}  bound {bound:>15}  gap {gap:>7}"
