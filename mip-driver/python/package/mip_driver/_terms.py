"""The terms of many linear expressions, end to end in two arrays.

Every operation of the algebra comes down to four: choose lines, scale them, put them one after
another, and join neighbours. A line may repeat a column, as the model sums those when it takes a
row. No array is ever changed, so lines can be shared.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mip_driver._arrays import Floats, Terms

Positions: TypeAlias = NDArray[np.intp]

# A recurrence such as `stock = stock + rate * stock` doubles its terms at each step. Merging
# repeated columns costs a sort, so it waits for more steps than an ordinary row is built in.
STEPS_BEFORE_MERGING = 3


class Lines(NamedTuple):
    """Lines of terms, as in a compressed sparse matrix."""

    columns: Positions
    coefficients: Floats
    size: int
    """The number of lines."""
    layout: int | Positions
    """The length that all lines share, or else the start of each and the end of the last."""
    steps: int = 0
    """How many sums and products have been taken since repeated columns were last merged."""

    def starts(self) -> Positions:
        """The start of each line, and the end of the last."""
        if isinstance(self.layout, int):
            return np.arange(self.size + 1) * self.layout
        return self.layout

    def lengths(self) -> int | Positions:
        """The number of terms of each line, or the one that all have."""
        return self.layout if isinstance(self.layout, int) else np.diff(self.layout)

    def owners(self) -> Positions:
        """The line of each term."""
        return np.arange(self.size).repeat(self.lengths())

    def each(self) -> Iterator[Terms]:
        """The terms of each line, as the native half takes them."""
        columns, starts = self.columns.astype(np.uintp), self.starts().tolist()
        for span in map(slice, starts[:-1], starts[1:]):
            yield columns[span], self.coefficients[span]

    def chosen(self, lines: Positions) -> "Lines":
        """The lines at these positions, which may repeat."""
        if isinstance(self.layout, int):
            table = (self.size, self.layout)
            columns = self.columns.reshape(table).take(lines, axis=0).reshape(-1)
            coefficients = self.coefficients.reshape(table).take(lines, axis=0).reshape(-1)
            return Lines(columns, coefficients, lines.size, self.layout, self.steps)
        firsts = self.layout[lines]
        lengths = self.layout[lines + 1] - firsts
        starts = _starts(lengths)
        terms = np.arange(starts[-1]) + (firsts - starts[:-1]).repeat(lengths)
        return Lines(self.columns[terms], self.coefficients[terms], lines.size, starts, self.steps)

    def scaled(self, factors: Floats) -> "Lines":
        """Each line times its factor, or all times one."""
        is_for_each_term = not factors.ndim or (isinstance(self.layout, int) and self.layout == 1)
        factors = factors if is_for_each_term else factors.repeat(self.lengths())
        return Lines(self.columns, self.coefficients * factors, self.size, self.layout, self.steps)

    def in_groups_of(self, length: int, count: int) -> "Lines":
        """`count` lines, each the sum of `length` neighbours."""
        if isinstance(self.layout, int) or not length:
            return self._replace(size=count, layout=length and self.layout * length)
        return self._replace(size=count, layout=self.layout[::length])

    def in_groups_at(self, bounds: Positions) -> "Lines":
        """The sums of the lines from each of these positions to the next."""
        starts = bounds * self.layout if isinstance(self.layout, int) else self.layout[bounds]
        return self._replace(size=bounds.size - 1, layout=starts)._after_a_step()

    def values(self, point: Floats) -> Floats:
        """The value of each line at a point."""
        return sums(self.owners(), self.coefficients * point[self.columns], self.size)

    def merged(self) -> "Lines":
        """The same lines with each column once, in order, and with no zero."""
        width = self.columns.max(initial=0) + 1
        places, place_of_term = np.unique(self.owners() * width + self.columns, return_inverse=True)
        coefficients = sums(place_of_term, self.coefficients, places.size)
        owners, columns = np.divmod(places[coefficients != 0], width)
        starts = np.searchsorted(owners, np.arange(self.size + 1))
        return Lines(columns, coefficients[coefficients != 0], self.size, starts)

    def _after_a_step(self) -> "Lines":
        if self.steps < STEPS_BEFORE_MERGING:
            return self._replace(steps=self.steps + 1)
        return self.merged()


def of_variables(columns: Positions) -> Lines:
    """A line for each of these variables."""
    return Lines(columns.reshape(-1), np.ones(columns.size), columns.size, 1)


def empty(count: int) -> Lines:
    """Lines with no terms."""
    return Lines(np.empty(0, np.intp), np.empty(0), count, 0)


def one_after_another(parts: Sequence[Lines]) -> Lines:
    """The lines of all the parts."""
    layout: int | Positions = parts[0].layout
    if not all(isinstance(part.layout, int) and part.layout == layout for part in parts):
        layout = _starts(np.concatenate([np.full(part.size, part.lengths()) for part in parts]))
    return Lines(
        np.concatenate([part.columns for part in parts]),
        np.concatenate([part.coefficients for part in parts]),
        sum(part.size for part in parts),
        layout,
        max(part.steps for part in parts),
    )


def added(parts: Sequence[Lines]) -> Lines:
    """The sum of the parts, line by line. All have the same number of lines."""
    count, steps = parts[0].size, max(part.steps for part in parts)
    if count != 1 and not all(isinstance(part.layout, int) for part in parts):
        by_line = np.arange(len(parts) * count).reshape(len(parts), count).T.reshape(-1)
        total = one_after_another(parts).chosen(by_line).in_groups_of(len(parts), count)
        return total._after_a_step()

    def side_by_side(arrays: list[NDArray[Any]]) -> NDArray[Any]:
        tables = [array.reshape(count, array.size // max(count, 1)) for array in arrays]
        return np.concatenate(tables, axis=1).reshape(-1)

    columns = side_by_side([part.columns for part in parts])
    coefficients = side_by_side([part.coefficients for part in parts])
    return Lines(columns, coefficients, count, columns.size // max(count, 1), steps)._after_a_step()


def sums(groups: Positions, values: Floats, count: int) -> Floats:
    """The sum of the values of each of `count` groups."""
    return np.bincount(groups, weights=values, minlength=count).astype(np.float64, copy=False)


def _starts(lengths: Positions) -> Positions:
    starts = np.zeros(lengths.size + 1, np.intp)
    np.cumsum(lengths, out=starts[1:])
    return starts
