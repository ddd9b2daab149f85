"""A solver for CVXPY's linear and mixed integer problems: `problem.solve(solver=MipDriver())`."""

import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from cvxpy import __version__, settings
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from mip_driver import Model, Result, SolverWarning, Status
from mip_driver._arrays import Floats
from mip_driver._options import from_keywords

__all__ = ["MipDriver"]

# Any other status is a limit.
_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.GAP_LIMIT: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.NUMERICAL_TROUBLE: settings.OPTIMAL_INACCURATE,
}
# CVXPY reads these keywords itself, and passes them on all the same.
_KEYWORDS_OF_CVXPY = ("use_quad_obj",)


class MipDriver(ConicSolver):  # type: ignore[misc]
    """Solves CVXPY's problems in this process, with no files.

    The other keywords of `problem.solve` are those of `Options`, or tuning keys.
    `problem.solver_stats.extra_stats` is the `Result`, for the minimisation that CVXPY makes.
    """

    MIP_CAPABLE = True
    # CVXPY 1.6 hands a conic solver no bounds, so it must make rows of them.
    BOUNDED_VARIABLES = not __version__.startswith("1.6.")
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def name(self) -> str:
        """The name in CVXPY's messages and statistics."""
        return "MIP_DRIVER"

    def import_solver(self) -> None:
        """The solver is imported with this module."""

    def cite(self, data: object) -> str:
        """The BibTeX entry that `solve(bibtex=True)` prints."""
        return "@misc{mip-driver,\n  title = {mip-driver: a branch-and-cut solver}\n}"

    def __eq__(self, other: object) -> bool:
        """All are alike, so CVXPY keeps a compiled problem and its start for a new instance."""
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The problem as arrays, and what `invert` needs."""
        data, inverse_data = super().apply(problem)
        data[settings.BOOL_IDX] = [int(index[0]) for index in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(index[0]) for index in problem.x.integer_idx]
        data[settings.OFFSET] = inverse_data[settings.OFFSET]
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any] | None,
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        """Solves the arrays of `apply`. Ctrl-C ends the solve as a limit does."""
        given = (solver_opts or {}).items()
        options = from_keywords({key: item for key, item in given if key not in _KEYWORDS_OF_CVXPY})
        is_linear = options.relax or not (data[settings.BOOL_IDX] or data[settings.INT_IDX])
        options = replace(options, duals=options.duals or is_linear)
        model, cache = _model(data), {} if solver_cache is None else solver_cache
        last = cache.get(self.name()) if warm_start else None
        start = None if is_linear else last
        basis = last.basis if is_linear and last and options.lp_method == "auto" else None
        try:
            with warnings.catch_warnings():
                # CVXPY starts warm by default, and new parameters may refute the last solution.
                warnings.filterwarnings("ignore", "the start", SolverWarning)
                result = model.solve(
                    options, start=start, basis=basis, log=print if verbose else None
                )
        except KeyboardInterrupt:
            if model.last_result is None or not model.last_result.solutions:
                raise
            result = model.last_result
        cache[self.name()] = result
        return result

    def invert(self, solution: Result, inverse_data: Any) -> Any:
        """The result as CVXPY's `Solution`."""
        status = _STATUSES.get(solution.status, settings.USER_LIMIT)
        attributes = {
            settings.SOLVE_TIME: solution.statistics.seconds,
            settings.NUM_ITERS: solution.statistics.lp_iterations,
            settings.EXTRA_STATS: solution,
        }
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        if status in settings.INF_OR_UNB:
            failure = failure_solution(status, attributes)
            failure.dual_vars = _multipliers(solution.farkas_ray, constraints) or {}
            return failure
        if solution.values is None:
            raise SolverError(f"mip-driver ended with `{solution.status}` and has no solution")
        values = {inverse_data[self.VAR_ID]: solution.values}
        duals = _multipliers(solution.duals, constraints)
        return Solution(status, solution.objective, values, duals, attributes)


def _model(data: dict[str, Any]) -> Model:
    """Minimises `c @ x` subject to `A @ x <= b`, of which the first rows are equations."""
    costs, sides, binaries = data[settings.C], data[settings.B], data[settings.BOOL_IDX]
    lower = _bounds(data.get(settings.LOWER_BOUNDS), -math.inf, costs.size)
    upper = _bounds(data.get(settings.UPPER_BOUNDS), math.inf, costs.size)
    lower[binaries], upper[binaries] = lower[binaries].clip(min=0), upper[binaries].clip(max=1)
    is_integer = np.zeros(costs.size, dtype=bool)
    is_integer[binaries + data[settings.INT_IDX]] = True

    model = Model()
    model.objective_constant = float(data[settings.OFFSET])
    model.add_variables(costs.size, kind=is_integer, lower=lower, upper=upper, cost=costs)
    is_equation = np.arange(sides.size) < data[ConicSolver.DIMS].zero
    model.add_rows(data[settings.A], lower=np.where(is_equation, sides, -math.inf), upper=sides)
    return model


def _bounds(given: Floats | None, default: float, count: int) -> Floats:
    return np.full(count, default) if given is None else np.array(given, dtype=np.float64)


def _multipliers(by_row: Floats | None, constraints: list[Any]) -> Any:
    """The multipliers of each constraint. CVXPY's are positive where ours are negative."""
    if by_row is None:
        return None
    return utilities.get_dual_values(0.0 - by_row, utilities.extract_dual_value, constraints)
