"""What a solve reports when it ends. Objective values are in the model's own sense."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mip_driver import _notebook
from mip_driver._algebra import Operand
from mip_driver._arrays import Floats
from mip_driver._lineage import Marks
from mip_driver._stored import Stored
from mip_driver._values import Values


class Status(StrEnum):
    """How a solve ended. Each member equals its name in lower case."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    GAP_LIMIT = "gap_limit"
    MEMORY_LIMIT = "memory_limit"
    SOLUTION_LIMIT = "solution_limit"
    TARGET_REACHED = "target_reached"
    CUTOFF = "cutoff"
    """No solution is as good as `Options.cutoff`."""
    INTERRUPTED = "interrupted"
    NUMERICAL_TROUBLE = "numerical_trouble"
    """Part of the search could not be decided in floating point. The solution and bound hold."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution(Values):
    """A point that has passed the check against the model."""

    objective: float
    values: Floats
    """The value of each variable. Integers are exact."""


class BasisStatus(IntEnum):
    """Where a variable stands in a basis. For a row, the bounds are the sides of its activity."""

    BASIC = 0
    AT_LOWER = 1
    AT_UPPER = 2
    FREE = 3
    """Nonbasic at zero, with no bound near."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Basis(Stored):
    """A basis of an LP: a `BasisStatus` for each variable and for each row."""

    variables: NDArray[np.uint8]
    rows: NDArray[np.uint8]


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
    """The rate at which the optimum grows with each row's side, if `Options.duals` is set."""
    reduced_costs: Floats | None
    """The same for the bound of each variable."""
    statistics: Statistics
    basis: Basis | None = None
    """The basis of an optimal LP, if `Options.duals` is set."""
    farkas_ray: Floats | None = None
    """For an infeasible LP, if `Options.duals` is set: a multiplier for each row.

    A positive one takes the row's lower side and a negative one its upper side. The multiples sum
    to a row `a @ x >= b` that no point within the bounds satisfies.
    """
    cost_ranges: Floats | None = None
    """For each variable, the least and the greatest cost at which the basis stays optimal."""
    side_ranges: Floats | None = None
    """The same for each row's side: the one that binds, or else the nearer one."""

    @property
    def objective(self) -> float | None:
        """The objective value of the best solution."""
        return self.solutions[0].objective if self.solutions else None

    @property
    def values(self) -> Floats | None:
        """The value of each variable in the best solution."""
        return self.solutions[0].values if self.solutions else None

    def __getitem__(self, key: Operand) -> Any:
        """The values of variables or expressions in the best solution, which there must be."""
        if not self.solutions:
            raise ValueError(f"there is no solution: the status is `{self.status}`")
        return self.solutions[0][key]

    def _repr_html_(self) -> str:
        entries = {
            "status": self.status,
            "objective": self.objective,
            "bound": self.bound,
            "gap": None if self.gap is None else f"{self.gap:.2%}",
            "nodes": self.statistics.nodes,
            "seconds": f"{self.statistics.seconds:.2f}",
        }
        return _notebook.table("Result", entries)

    def __repr__(self) -> str:
        return f"<Result {self.status}: objective {self.objective}, bound {self.bound}>"


def result_from(fields: dict[str, Any], marks: Marks) -> Result:
    """The result that the native half describes."""
    solutions = (
        Solution(objective=value, values=point)._of(marks)
        for value, point in fields.pop("solutions")
    )
    if (basis := fields.pop("basis")) is not None:
        fields["basis"] = Basis(variables=basis[0], rows=basis[1])
    if (ranging := fields.pop("ranging")) is not None:
        fields["cost_ranges"], fields["side_ranges"] = (ends.reshape(-1, 2) for ends in ranging)
    return Result(
        status=Status(fields.pop("status")),
        solutions=tuple(solutions),
        statistics=Statistics(**fields.pop("statistics")),
        **fields,
    )
