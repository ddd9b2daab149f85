"""What a solve reports when it ends. Objective values are in the model's own sense."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from mip_driver._arrays import Floats
from mip_driver._stored import Stored


class Status(StrEnum):
    """How a solve ended. Each member equals its name in lower case."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    GAP_LIMIT = "gap_limit"
    MEMORY_LIMIT = "memory_limit"
    INTERRUPTED = "interrupted"
    NUMERICAL_TROUBLE = "numerical_trouble"
    """Part of the search could not be decided in floating point. The solution and bound hold."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution(Stored):
    """A point that has passed the check against the model."""

    objective: float
    values: Floats
    """The value of each variable. Integers are exact."""


@dataclass(frozen=True, kw_only=True)
class Statistics(Stored):
    """The effort of a solve."""

    seconds: float
    nodes: int
    lp_iterations: int
    times: dict[str, float]
    """The seconds by activity, such as `presolve`, `lp` and `callbacks`."""
    rapid: dict[str, int]
    """Rapid Learning's `calls`, and its `conflicts`, `bounds`, `solutions` and `solved_nodes`."""
    counters: dict[str, int]
    """How often each technique took effect. The keys are for people and may change."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Result(Stored):
    """The result of a solve. What the solve did not find is `None`."""

    status: Status
    solutions: tuple[Solution, ...]
    """Up to `Options.kept_solutions` distinct solutions, best first."""
    bound: float | None
    """No solution is better than this."""
    gap: float | None
    """The distance between objective and bound, relative to the larger in magnitude."""
    duals: Floats | None
    """The rate at which an LP's optimum grows with each row's side, if `Options.duals` is set."""
    reduced_costs: Floats | None
    """The same for the bound of each variable."""
    statistics: Statistics

    @property
    def objective(self) -> float | None:
        """The objective value of the best solution."""
        return self.solutions[0].objective if self.solutions else None

    @property
    def values(self) -> Floats | None:
        """The value of each variable in the best solution."""
        return self.solutions[0].values if self.solutions else None

    def __repr__(self) -> str:
        return f"<Result {self.status}: objective {self.objective}, bound {self.bound}>"


def result_from(fields: dict[str, Any]) -> Result:
    """The result that the native half describes."""
    solutions = (
        Solution(objective=value, values=point) for value, point in fields.pop("solutions")
    )
    return Result(
        status=Status(fields.pop("status")),
        solutions=tuple(solutions),
        statistics=Statistics(**fields.pop("statistics")),
        **fields,
    )
