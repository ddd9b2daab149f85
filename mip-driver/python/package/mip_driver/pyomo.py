"""A solver for Pyomo. Importing this module makes `SolverFactory("mip_driver")` work.

It is registered with both factories: that of `pyomo.environ`, and that of `pyomo.contrib.solver`.
"""

import functools
import re
from dataclasses import replace
from typing import Any

from pyomo.common.config import Bool, ConfigValue
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, PersistentSolverBase
from pyomo.contrib.solver.common.config import PersistentBranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.persistent import PersistentSolverMixin, PersistentSolverUtils
from pyomo.contrib.solver.common.results import SolutionStatus
from pyomo.contrib.solver.common.util import NoFeasibleSolutionError, NoOptimalSolutionError

from mip_driver import Options, Result, __version__
from mip_driver._options import from_keywords
from mip_driver._pyomo_model import Linear, Mirror
from mip_driver._pyomo_results import Loader, imported_suffix, results_of

__all__ = ["MipDriver"]

# Pyomo's names for our options.
_OPTION_NAMES = {
    "time_limit": "time_limit",
    "threads": "threads",
    "rel_gap": "gap",
    "abs_gap": "absolute_gap",
}


def _config() -> Any:
    config = PersistentBranchAndBoundConfig()
    meaning = "If True, the present values of the integer variables are a start."
    config.declare("warmstart_discrete_vars", ConfigValue(False, Bool, meaning))
    return config


class MipDriver(PersistentSolverMixin, PersistentSolverUtils, PersistentSolverBase):  # type: ignore[misc]
    """Solves Pyomo's linear models in this process. A re-solve starts from the last solve.

    The keys of `solver_options` are the keywords of `Options`, or tuning keys.
    """

    CONFIG = _config()
    _active_config: Any

    def __init__(self, *, treat_fixed_vars_as_params: bool = True, **config: Any) -> None:
        """A solver with these entries of its `config`.

        If fixed variables are not treated as parameters, they stay in the rows and have reduced
        costs, but a product with one is not linear.
        """
        PersistentSolverBase.__init__(self, **config)
        self._treat_fixed_vars_as_params = treat_fixed_vars_as_params
        self._forget()

    def available(self) -> Any:
        """It always is."""
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        """The version of mip-driver."""
        return tuple(map(int, re.findall(r"\d+", __version__)[:3]))

    def set_instance(self, model: Any) -> None:
        """Takes this model in the place of the last one."""
        config = self._active_config
        self._forget()
        self._active_config, self._model = config, model
        self.add_block(model)

    def solve(self, model: Any, **config: Any) -> Any:
        """Solves the model, with these entries of `config` changed for this solve."""
        self._is_in_step = False
        try:
            return super().solve(model, **config)
        finally:
            self._active_config = self.config
            # Pyomo's records are half made if a component was refused.
            if not self._is_in_step:
                self._forget()

    def update_parameters(self) -> None:
        """Each solve reads the parameters anew."""

    def _forget(self) -> None:
        PersistentSolverUtils.__init__(self, self._treat_fixed_vars_as_params)
        self._mirror = Mirror()
        self._constraints: dict[Any, Linear] = {}
        self._sets: dict[Any, None] = {}
        self._goal: tuple[Linear, Any] | None = None
        self._last_results_object = None

    def _add_constraints(self, cons: list[Any]) -> None:
        self._constraints.update(
            (each, Linear(each, *each.to_bounded_expression())) for each in cons
        )

    def _remove_constraints(self, cons: list[Any]) -> None:
        for each in cons:
            self._constraints.pop(each, None)

    def _add_sos_constraints(self, cons: list[Any]) -> None:
        self._sets.update(dict.fromkeys(cons))

    def _remove_sos_constraints(self, cons: list[Any]) -> None:
        for each in cons:
            self._sets.pop(each, None)

    def _set_objective(self, obj: Any) -> None:
        self._goal = None if obj is None else (Linear(obj, None, obj.expr, None), obj.sense)

    def _read_at_each_solve(self, components: list[Any]) -> None:
        """Variables and parameters need no record besides Pyomo's own."""

    _add_variables = _remove_variables = _update_variables = _read_at_each_solve
    _add_parameters = _remove_parameters = _read_at_each_solve

    def _solve(self) -> Any:
        config, mirror = self._active_config, self._mirror
        variables = (record[0] for record in self._vars.values())
        mirror.update(variables, self._constraints, self._sets, self._goal)
        self._is_in_step = True
        lines: list[str] = []
        try:
            result = mirror.model.solve(
                self._options(),
                start=self._start() if config.warmstart_discrete_vars else None,
                priorities=self._priorities(),
                log=functools.partial(_write_line, lines, config.tee),
            )
        except KeyboardInterrupt:
            best = mirror.model.last_result
            if config.load_solutions and best is not None and best.solutions:
                Loader(best, mirror, self._model).load_vars()
            raise
        return self._conclude(result, "".join(lines))

    def _options(self) -> Options:
        config = self._active_config
        given = {
            ours: config[key] for key, ours in _OPTION_NAMES.items() if config[key] is not None
        }
        options = from_keywords(given | config.solver_options.value())
        is_linear = options.relax or not (self._mirror.has_integers or self._sets)
        are_wanted = any(imported_suffix(self._model, name) is not None for name in ("dual", "rc"))
        return replace(options, duals=options.duals or is_linear or are_wanted)

    def _start(self) -> dict[int, float]:
        return {
            self._mirror.columns[key]: variable.value
            for key, variable in self._mirror.variables.items()
            if variable.is_integer() and variable.value is not None
        }

    def _priorities(self) -> dict[int, float]:
        """The entries of the suffix `priority`. An indexed variable stands for its members."""
        suffix, columns = self._model.component("priority"), self._mirror.columns
        if not (hasattr(suffix, "export_enabled") and suffix.export_enabled()):
            return {}
        return {
            columns[id(variable)]: priority
            for component, priority in suffix.items()
            for variable in (component.values() if component.is_indexed() else [component])
            if id(variable) in columns
        }

    def _conclude(self, result: Result, log: str) -> Any:
        config, loader = self._active_config, Loader(result, self._mirror, self._model)
        results = results_of(result, loader, has_objective=self._goal is not None)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config, results.solver_log = config, log
        is_optimal = results.solution_status is SolutionStatus.optimal
        if config.raise_exception_on_nonoptimal_result and not is_optimal:
            raise NoOptimalSolutionError()
        if config.load_solutions:
            if not result.solutions:
                raise NoFeasibleSolutionError()
            loader.load_vars()
            loader.load_import_suffixes()
        return results


class _LegacyMipDriver(LegacySolverWrapper, MipDriver):  # type: ignore[misc]
    """The solver of `pyomo.environ.SolverFactory`, whose users know `solve(warmstart=True)`."""

    def solve(self, model: Any, *args: Any, warmstart: bool = False, **kwargs: Any) -> Any:
        before = self.config.warmstart_discrete_vars
        self.config.warmstart_discrete_vars = warmstart or before
        try:
            return super().solve(model, *args, **kwargs)
        finally:
            self.config.warmstart_discrete_vars = before

    def warm_start_capable(self) -> bool:
        return True


def _write_line(lines: list[str], streams: list[Any], line: str) -> None:
    lines.append(f"{line}\n")
    for stream in streams:
        stream.write(lines[-1])
        stream.flush()


SolverFactory.register("mip_driver", doc="The mip-driver solver")(MipDriver, _LegacyMipDriver)
