"""Why a model has no optimum, and what would give it a solution."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from mip_driver._arrays import Floats
from mip_driver._result import Solution, Status
from mip_driver._stored import Stored

if TYPE_CHECKING:
    from mip_driver._model import Model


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
    summary: str = ""
    """The members in one line, by the families of their names."""
    members: tuple[Member, ...] = ()
    """Requirements that no point satisfies together."""
    subsystem: "Model | None" = None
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


@dataclass(frozen=True, kw_only=True)
class Change(Stored):
    """A side or a bound that a repair moves."""

    kind: Literal["row_lower", "row_upper", "lower_bound", "upper_bound"]
    index: int
    """The index of the row or variable."""
    name: str
    before: float
    after: float
    cost: float
    """The distance times the weight."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Repair(Stored):
    """The cheapest change of sides and bounds that makes a model feasible. `str` gives the text."""

    status: Status
    """`optimal`, `infeasible` if what may not move is in conflict, or a limit."""
    text: str
    cost: float | None
    changes: tuple[Change, ...]
    model: "Model | None" = None
    """A copy of the model with the changes made."""
    solution: Solution | None = None
    """A solution of that model, which need not be its best."""

    def __str__(self) -> str:
        return self.text
