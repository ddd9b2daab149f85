"""A minimisation over columns from zero to a bound, and its MPS file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal


@dataclass
class Column:
    """A variable, with its entries as rows and values."""

    cost: int
    upper: int
    is_integer: bool
    entries: list[tuple[int, int]] = field(default_factory=list)


@dataclass
class Model:
    """Columns, each row's sense and side, and sets of columns of which at most one is nonzero."""

    columns: list[Column] = field(default_factory=list)
    rows: list[tuple[str, int]] = field(default_factory=list)
    sets: list[tuple[int, ...]] = field(default_factory=list)

    def integer(self, cost: int, upper: int = 1) -> Column:
        """Adds an integer column, by default a binary one."""
        self.columns.append(Column(cost, upper, is_integer=True))
        return self.columns[-1]

    def real(self, cost: int, upper: int) -> Column:
        """Adds a continuous column."""
        self.columns.append(Column(cost, upper, is_integer=False))
        return self.columns[-1]

    def row(
        self, terms: Iterable[tuple[Column, int]], sense: Literal["L", "E", "G"], side: int
    ) -> None:
        """Adds a row, in which no column may repeat."""
        for column, value in terms:
            column.entries.append((len(self.rows), value))
        self.rows.append((sense, side))

    def lines(self) -> Iterator[str]:
        """The text of the MPS file."""
        yield "NAME generated\nROWS\n N cost\n"
        yield from (f" {sense} r{row}\n" for row, (sense, _) in enumerate(self.rows))
        yield "COLUMNS\n"
        for index, column in enumerate(self.columns):
            yield f" x{index} cost {column.cost}\n"
            yield from (f" x{index} r{row} {value}\n" for row, value in column.entries)
        yield "RHS\n"
        yield from (f" sides r{row} {side}\n" for row, (_, side) in enumerate(self.rows) if side)
        yield "BOUNDS\n"
        for index, column in enumerate(self.columns):
            yield f" {'UI' if column.is_integer else 'UP'} bounds x{index} {column.upper}\n"
        yield from ["SOS\n"] if self.sets else []
        for number, members in enumerate(self.sets):
            yield f" S1 SOS s{number}\n"
            yield from (f" x{index} {weight}\n" for weight, index in enumerate(members, 1))
        yield "ENDATA\n"
