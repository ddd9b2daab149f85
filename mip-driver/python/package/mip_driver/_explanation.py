"""Why a model has no optimum, and what would give it a solution."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from mip_driver._arrays import Floats
from mip_driver._result import Status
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
