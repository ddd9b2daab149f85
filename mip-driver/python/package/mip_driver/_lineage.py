"""Which variables belong to which model.

A copy or a pickle of a model has the variables of its original, but not those that either gets
later. So a model holds a list of random marks, and takes a new one when it has grown since it was
copied. A variable carries the marks of its time, and fits each model whose list begins with them.
"""

import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

Marks: TypeAlias = tuple[int, ...]


class Origin(NamedTuple):
    """The model that an expression's variables come from. Plain numbers come from none."""

    marks: Marks = ()
    name_of: Callable[[int], str] = "x{}".format

    def is_within(self, marks: Marks) -> bool:
        """Whether the model with these marks has the variables."""
        return marks[: len(self.marks)] == self.marks

    def is_related_to(self, marks: Marks) -> bool:
        """Whether the two models agree in all the variables that both have."""
        return all(ours == theirs for ours, theirs in zip(self.marks, marks, strict=False))

    def joined(self, other: "Origin") -> "Origin":
        """The origin of an expression with variables of both."""
        if other.is_within(self.marks):
            return self
        if self.is_within(other.marks):
            return other
        raise ValueError("an expression cannot hold variables of two different models")


@dataclass
class Lineage:
    """A model's marks. It has none until it hands out a variable."""

    marks: Marks = ()
    shared_count: int | None = None
    """The number of variables that the model had when a copy took its last mark."""

    def current(self, variable_count: int) -> Marks:
        """The marks that stand for the model's variables as they are now."""
        if self.marks and self.shared_count not in (None, variable_count):
            self._extend()
        return self.marks

    def for_variables(self, variable_count: int) -> Marks:
        """The marks of a variable that is handed out now."""
        if not self.marks:
            self._extend()
        return self.current(variable_count)

    def shared(self, variable_count: int) -> "Lineage":
        """The lineage of a copy that is made now."""
        marks, self.shared_count = self.current(variable_count), variable_count
        return Lineage(marks, variable_count)

    def _extend(self) -> None:
        self.marks, self.shared_count = (*self.marks, uuid.uuid4().int), None
