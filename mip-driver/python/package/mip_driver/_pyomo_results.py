"""A result as Pyomo's `Results`, and the loader that puts its values into the model."""

from collections.abc import Iterable
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import solution_loader
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.util import NoDualsError, NoReducedCostsError, NoSolutionError

from mip_driver._arrays import Floats
from mip_driver._pyomo_model import Mirror
from mip_driver._result import Result, Status

# The class had the second name up to Pyomo 6.10.0.
Base: Any = getattr(solution_loader, "SolutionLoader", None) or solution_loader.SolutionLoaderBase

CONDITIONS = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.GAP_LIMIT: TerminationCondition.convergenceCriteriaSatisfied,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
    Status.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    Status.NODE_LIMIT: TerminationCondition.iterationLimit,
    Status.SOLUTION_LIMIT: TerminationCondition.iterationLimit,
    Status.CUTOFF: TerminationCondition.objectiveLimit,
    Status.TARGET_REACHED: TerminationCondition.objectiveLimit,
    Status.INTERRUPTED: TerminationCondition.interrupted,
    Status.MEMORY_LIMIT: TerminationCondition.error,
    Status.NUMERICAL_TROUBLE: TerminationCondition.error,
}


class Loader(Base):  # type: ignore[misc]
    """The values of one solve. They stay valid when the model changes."""

    def __init__(self, result: Result, mirror: Mirror, model: Any) -> None:
        self._result, self._pyomo_model = result, model
        self._variables = mirror.variables
        self._columns, self._rows = dict(mirror.columns), dict(mirror.rows)
        self._chosen = 0

    def get_number_of_solutions(self) -> int:
        """How many solutions were kept."""
        return len(self._result.solutions)

    def get_solution_ids(self) -> list[int]:
        """The keys for `solution`, best first."""
        return list(range(len(self._result.solutions)))

    def get_vars(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        """The values of these variables, or of all."""
        if not self._result.solutions:
            raise NoSolutionError()
        return self._by_variable(self._result.solutions[self._chosen].values, vars_to_load)

    # The method had this name up to Pyomo 6.10.0.
    get_primals = get_vars

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        """The reduced costs of these variables, or of all."""
        if self._result.reduced_costs is None or self._chosen:
            raise NoReducedCostsError()
        return self._by_variable(self._result.reduced_costs, vars_to_load)

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> dict[Any, float]:
        """The dual values of these constraints, or of all."""
        if self._result.duals is None or self._chosen:
            raise NoDualsError()
        duals = self._result.duals.tolist()
        constraints = self._rows if cons_to_load is None else cons_to_load
        return {constraint: duals[self._rows[constraint]] for constraint in constraints}

    def load_import_suffixes(self) -> None:
        """Fills the suffixes `dual` and `rc`, or empties them if the solve has no duals."""
        for name, read in (("dual", self.get_duals), ("rc", self.get_reduced_costs)):
            if (suffix := imported_suffix(self._pyomo_model, name)) is not None:
                suffix.clear()
                if self._result.duals is not None and not self._chosen:
                    suffix.update(read())

    def invalidate(self) -> None:
        """Pyomo calls this at the next solve, but the loader does not depend on the solver."""

    def _set_solution_id(self, solution_id: int | None) -> int:
        if solution_id is not None and solution_id not in self.get_solution_ids():
            raise ValueError(f"there is no solution {solution_id!r}")
        before, self._chosen = self._chosen, solution_id or 0
        return before

    def _by_variable(self, by_column: Floats, chosen: Iterable[Any] | None) -> Any:
        numbers = by_column.tolist()
        variables = self._variables.values() if chosen is None else chosen
        return ComponentMap((each, numbers[self._column(each)]) for each in variables)

    def _column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            raise KeyError(f"`{variable.name}` is in no active constraint or objective")
        return self._columns[id(variable)]


def imported_suffix(model: Any, name: str) -> Any:
    """The model's suffix of this name if it takes values from solvers, or else `None`."""
    suffix = model.component(name)
    return suffix if hasattr(suffix, "import_enabled") and suffix.import_enabled() else None


def results_of(result: Result, loader: Loader, *, has_objective: bool) -> Any:
    """What Pyomo reports of a solve, without the solver's own name, options and log."""
    results = Results()
    results.solution_loader = loader
    results.termination_condition = condition = CONDITIONS[result.status]
    if condition is TerminationCondition.convergenceCriteriaSatisfied:
        results.solution_status = SolutionStatus.optimal
    elif result.solutions:
        results.solution_status = SolutionStatus.feasible
    if has_objective:
        results.incumbent_objective, results.objective_bound = result.objective, result.bound
    # Pyomo 6.10 has dropped this entry.
    if "iteration_count" in results:
        results.iteration_count = result.statistics.lp_iterations
    results.timing_info.mip_driver_time = result.statistics.seconds
    results.extra_info.status = str(result.status)
    results.extra_info.nodes = result.statistics.nodes
    results.extra_info.lp_iterations = result.statistics.lp_iterations
    return results
