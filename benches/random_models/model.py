"""A small model as plain data, with a check of points that owes nothing to any solver."""

import math
from dataclasses import dataclass, field, replace

Terms = dict[int, float]
Point = list[float]


@dataclass(frozen=True)
class Column:
    """A variable. A semi-continuous one may also be zero."""

    cost: float
    lower: float
    upper: float
    is_integer: bool
    is_semi: bool = False


@dataclass(frozen=True)
class Row:
    """A ranged row. With a `condition` it holds only when that binary has that value."""

    lower: float
    terms: Terms
    upper: float
    condition: tuple[int, int] | None = None


@dataclass(frozen=True)
class OrderedSet:
    """At most `width` of the members are nonzero, and those are neighbours."""

    width: int
    members: tuple[int, ...]


@dataclass
class Model:
    """A mixed-integer program."""

    maximise: bool = False
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    ordered_sets: list[OrderedSet] = field(default_factory=list)

    def is_plain(self) -> bool:
        """Whether it has neither indicator rows nor ordered sets."""
        return not self.ordered_sets and all(row.condition is None for row in self.rows)

    def costs(self) -> Terms:
        """The objective's nonzero terms."""
        return {index: column.cost for index, column in enumerate(self.columns) if column.cost}

    def without_objective(self) -> "Model":
        """The question whether there is any solution."""
        return replace(self, columns=[replace(column, cost=0) for column in self.columns])

    def objective(self, point: Point) -> float:
        """The objective's value."""
        return activity(self.costs(), point)

    def rounded(self, point: Point) -> Point:
        """The point with each integer variable at its nearest integer."""
        pairs = zip(self.columns, point, strict=True)
        return [float(round(value)) if column.is_integer else value for column, value in pairs]

    def admits(self, point: Point, tolerance: float) -> bool:
        """Whether integers are exact and all else holds to `tolerance`, scaled by the side."""
        return (
            point == self.rounded(point)
            and all(
                _within(column.lower, value, column.upper, tolerance)
                or (column.is_semi and abs(value) <= tolerance)
                for column, value in zip(self.columns, point, strict=True)
            )
            and all(
                _within(row.lower, activity(row.terms, point), row.upper, tolerance)
                for row in self.rows
                if row.condition is None or point[row.condition[0]] == row.condition[1]
            )
            and all(_respects(ordered, point, tolerance) for ordered in self.ordered_sets)
        )


def activity(terms: Terms, point: Point) -> float:
    """The value of a linear expression."""
    return math.fsum(value * point[index] for index, value in terms.items())


def _within(lower: float, value: float, upper: float, tolerance: float) -> bool:
    below, above = (tolerance * max(1.0, abs(side)) for side in (lower, upper))
    return lower - below <= value <= upper + above


def _respects(ordered: OrderedSet, point: Point, tolerance: float) -> bool:
    used = [place for place, index in enumerate(ordered.members) if abs(point[index]) > tolerance]
    return not used or used[-1] - used[0] < ordered.width
