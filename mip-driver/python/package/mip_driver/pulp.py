"""A solver for PuLP 3 and 4: `problem.solve(MipDriver())`.

Importing this module also lets `pulp.getSolver("MipDriver")` find it.
"""

import contextlib
import copy
import functools
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import pulp

from mip_driver import Options, Result, SolverWarning, Status
from mip_driver._pulp_problem import HAS_SOLVE_STATUS, IS_PULP_4, Translation

__all__ = ["MipDriver"]

# PuLP's names for our options.
_OPTION_NAMES = {
    "gapRel": "gap",
    "gapAbs": "absolute_gap",
    "maxNodes": "node_limit",
    "maxSolutions": "solution_limit",
    "cutoff": "cutoff",
    "target": "target",
    "feasibilityTol": "feasibility_tolerance",
    "integralityTol": "integrality_tolerance",
    "threads": "threads",
    "seed": "seed",
}
_OTHER_OPTIONS = ("warmStart", "logPath", "priorities")

_PULP_4_STATUSES = {
    Status.OPTIMAL: "Optimal",
    Status.INFEASIBLE: "Infeasible",
    Status.UNBOUNDED: "Unbounded",
    Status.TIME_LIMIT: "TimeLimit",
    Status.NODE_LIMIT: "NodeLimit",
    Status.GAP_LIMIT: "GapLimit",
    Status.SOLUTION_LIMIT: "SolutionLimit",
    Status.TARGET_REACHED: "GapLimit",
    Status.CUTOFF: "GapLimit",
    Status.MEMORY_LIMIT: "MemoryLimit",
    Status.INTERRUPTED: "Interrupted",
    Status.NUMERICAL_TROUBLE: "NumericalError",
}


class MipDriver(pulp.LpSolver):  # type: ignore[misc]
    """Solves PuLP's problems in this process, with no files."""

    name = "MipDriver"

    def __init__(
        self,
        *,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        gapAbs: float | None = None,
        maxNodes: int | None = None,
        maxSolutions: int | None = None,
        cutoff: float | None = None,
        target: float | None = None,
        feasibilityTol: float | None = None,
        integralityTol: float | None = None,
        priorities: Mapping[str, int] | None = None,
        threads: int | None = None,
        seed: int | None = None,
        warmStart: bool = False,
        logPath: str | None = None,
        options: Sequence[str] | None = None,
        **others: Any,
    ) -> None:
        """A solver with these options.

        Args:
            mip: If false, the linear relaxation is solved.
            msg: Whether the log is printed.
            timeLimit: In seconds of wall-clock time.
            gapRel: The relative gap at which the solve ends. The default is 0.
            gapAbs: The absolute gap at which the solve ends. The default is 0.
            maxNodes: The most nodes that are solved.
            maxSolutions: The solve ends after this many improving solutions.
            cutoff: Only solutions with an objective at least this good count.
            target: The solve ends at a solution with an objective at least this good.
            feasibilityTol: How far a solution may violate a constraint or a bound.
            integralityTol: How far from an integer an LP's value may be and still count as whole.
            priorities: Branching priorities by the variables' names. The highest comes first.
            threads: The most threads that are used.
            seed: Seeds every random choice.
            warmStart: Whether the variables' values are a start. Some may have none.
            logPath: A file that gets the log.
            options: Tuning options, each as `KEY=VALUE`.
            others: Options of other solvers, which are ignored with a warning.
        """
        super().__init__(
            mip=mip,
            msg=msg,
            timeLimit=timeLimit,
            options=list(options or ()),
            gapRel=gapRel,
            gapAbs=gapAbs,
            maxNodes=maxNodes,
            maxSolutions=maxSolutions,
            cutoff=cutoff,
            target=target,
            feasibilityTol=feasibilityTol,
            integralityTol=integralityTol,
            priorities=priorities,
            threads=threads,
            seed=seed,
            warmStart=warmStart,
            logPath=logPath,
            **others,
        )

    def copy(self) -> Self:
        """A solver with all the same options."""
        return copy.deepcopy(self)

    def available(self) -> bool:
        """It always is."""
        return True

    def actualSolve(self, lp: Any) -> Any:
        """Solves the problem, stores the solution in it, and returns what `lp.solve` returns."""
        if IS_PULP_4:
            lp.checkDuplicateVars()
        if not HAS_SOLVE_STATUS:
            lp.assignStatus(*_pulp_3_statuses(self._solve(lp)))
            return lp.status
        start = pulp.apis.core.clocks()
        result = self._solve(lp)
        status = pulp.LpSolveStatus[_PULP_4_STATUSES[result.status]]
        bound = result.bound if self.mip and lp.isMIP() else None
        return self.buildStats(lp, status, bool(result.solutions), start=start, best_bound=bound)

    def _solve(self, lp: Any) -> Result:
        options, translation = self._options(duals=not (self.mip and lp.isMIP())), Translation(lp)
        start = translation.start() if self.optionsDict.get("warmStart") else None
        model, priorities = translation.model, self.optionsDict.get("priorities")
        try:
            with self._log() as log:
                result = model.solve(options, start=start, priorities=priorities, log=log)
        except KeyboardInterrupt:
            if model.last_result is not None:
                translation.store(model.last_result)
            raise
        translation.store(result)
        return result

    def _options(self, *, duals: bool) -> Options:
        given = {key: value for key, value in self.optionsDict.items() if value is not None}
        if ignored := [key for key in given if key not in (*_OPTION_NAMES, *_OTHER_OPTIONS)]:
            warnings.warn(f"MipDriver ignores {', '.join(ignored)}", SolverWarning, stacklevel=5)
        settings = (setting.partition("=") for setting in self.options)
        return Options(
            time_limit=self.timeLimit,
            relax=not self.mip,
            duals=duals,
            tuning={key: value for key, _, value in settings},
            **{ours: given[key] for key, ours in _OPTION_NAMES.items() if key in given},
        )

    @contextlib.contextmanager
    def _log(self) -> Iterator[Callable[[str], None] | None]:
        path = self.optionsDict.get("logPath")
        if not path:
            yield print if self.msg else None
            return
        with Path(path).open("w", encoding="utf-8") as file:
            yield functools.partial(self._write_line, file)

    def _write_line(self, file: Any, line: str) -> None:
        print(line, file=file, flush=True)
        if self.msg:
            print(line)


def _pulp_3_statuses(result: Result) -> tuple[int, int]:
    """The problem's status and the solution's. PuLP 3 calls any solve with a solution optimal."""
    if result.status is Status.INFEASIBLE:
        return pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible
    if result.status is Status.UNBOUNDED:
        return pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded
    if result.status in (Status.OPTIMAL, Status.GAP_LIMIT):
        return pulp.LpStatusOptimal, pulp.LpSolutionOptimal
    if result.solutions:
        return pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible
    return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound


# PuLP 3 has no public way to add a solver.
if hasattr(pulp.apis, "addSolver"):
    pulp.apis.addSolver(MipDriver)
else:
    pulp.apis._all_solvers.append(MipDriver)
