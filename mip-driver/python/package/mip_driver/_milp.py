"""`scipy.optimize.milp` on this solver.

SciPy's `Bounds` and `LinearConstraint` are told by their attributes, so none of this needs SciPy.
"""

import importlib.util
import math
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mip_driver import _arrays
from mip_driver._arrays import Floats
from mip_driver._model import Model
from mip_driver._options import Options
from mip_driver._result import Result, Status

# What SciPy's solver takes as optimal. A model that has moved from there ends as early here.
DEFAULT_GAP = 1e-4

# The options that SciPy lacks, by their names in `Options`.
CONTROLS = (
    "absolute_gap",
    "cutoff",
    "target",
    "solution_limit",
    "feasibility_tolerance",
    "integrality_tolerance",
)
OPTION_KEYS = ("disp", "mip_rel_gap", "node_limit", "presolve", "time_limit", *CONTROLS)

CODES_AND_MESSAGES = {
    Status.OPTIMAL: (0, "The solution is optimal."),
    Status.GAP_LIMIT: (0, "The solution is optimal to within the gap."),
    Status.TIME_LIMIT: (1, "The time limit was reached."),
    Status.NODE_LIMIT: (1, "The node limit was reached."),
    Status.SOLUTION_LIMIT: (1, "The solution limit was reached."),
    Status.TARGET_REACHED: (1, "The target was reached."),
    Status.CUTOFF: (2, "No solution is as good as the cutoff."),
    Status.INFEASIBLE: (2, "The problem is infeasible."),
    Status.UNBOUNDED: (3, "The problem is unbounded."),
}
OTHER_CODE = 4

Block = tuple[Any, Floats, Floats]


class PlainResult(dict[str, Any]):
    """A dictionary whose entries are attributes too, for where there is no `OptimizeResult`."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> Any:
    """Minimises `c @ x`, with the arguments and the result of `scipy.optimize.milp`.

    Args:
        c: The cost of each variable.
        integrality: For each variable or for all: 0 continuous, 1 integer, 2 semi-continuous,
            3 semi-integer.
        bounds: A `Bounds`, or the tuple `(lower, upper)`. By default no variable is negative.
        constraints: A `LinearConstraint`, the tuple `(A, lower, upper)`, or a sequence of these.
        options: Any of `disp`, `presolve`, `time_limit`, `node_limit` and `mip_rel_gap`, and of
            the controls that `Options` has besides, such as `absolute_gap` and `cutoff`.

    Returns:
        An `OptimizeResult` with `status`, `success`, `message`, `x`, `fun`, `mip_node_count`,
        `mip_dual_bound` and `mip_gap`. The status is 0 if optimal, 1 at a limit, 2 if infeasible,
        3 if unbounded, and 4 otherwise. The `KeyboardInterrupt` of Ctrl-C has it as `result`.
    """
    try:
        costs = _costs(c)
        kinds = _kinds(integrality, costs.shape)
        model = _model(costs, kinds, bounds, constraints)
    except TypeError as error:
        raise ValueError(str(error)) from None
    settings, is_logged = _settings(options or {})
    answer = _from_scipy("OptimizeResult", PlainResult)
    try:
        result = model.solve(settings, log=print if is_logged else None)
    except KeyboardInterrupt as stop:
        best = model.last_result
        vars(stop)["result"] = best and answer(_fields(best, is_discrete=kinds.any()))
        raise
    return answer(_fields(result, is_discrete=kinds.any()))


def _costs(c: ArrayLike) -> Floats:
    costs = np.atleast_1d(_arrays.reals("c", c))
    if costs.ndim != 1 or not costs.size:
        raise ValueError(f"`c` must have one dimension and an entry, not the shape {costs.shape}")
    return _arrays.numbers("c", costs, costs.shape, finite=True)


def _kinds(integrality: ArrayLike | None, shape: _arrays.Shape) -> Any:
    codes = _arrays.reals("integrality", 0 if integrality is None else integrality)
    return _arrays.kinds("integrality", np.trunc(codes), shape)


def _model(costs: Floats, kinds: ArrayLike, bounds: Any, constraints: Any) -> Model:
    model = Model()
    lower, upper = _bounds(bounds, costs.shape)
    model.add_variables(costs.size, kind=kinds, lower=lower, upper=upper, cost=costs)
    try:
        for matrix, lower, upper in _blocks(constraints):
            model.add_rows(matrix, lower=lower, upper=upper)
    except (TypeError, ValueError) as error:
        raise ValueError(f"in `constraints`: {error}") from None
    return model


def _bounds(bounds: Any, shape: _arrays.Shape) -> tuple[Floats, Floats]:
    if bounds is None:
        bounds = (0.0, math.inf)
    elif hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = (bounds.lb, bounds.ub)

    def from_parts(lb: Any = -math.inf, ub: Any = math.inf, _keep_feasible: Any = False) -> Any:
        return lb, ub

    try:
        lower, upper = from_parts(*bounds)
    except TypeError:
        raise ValueError("`bounds` must be a `Bounds` or a tuple `(lb, ub)`") from None
    return _arrays.numbers("bounds.lb", lower, shape), _arrays.numbers("bounds.ub", upper, shape)


def _blocks(constraints: Any) -> list[Block]:
    if not constraints:
        return []
    if hasattr(constraints, "A"):
        return [_block(constraints)]
    constraints = list(constraints)
    # Three entries are the matrix and sides of one constraint, or else three constraints.
    if len(constraints) == 3:
        try:
            return [_block(constraints)]
        except (TypeError, ValueError):
            if not all(
                isinstance(each, list | tuple) or hasattr(each, "A") for each in constraints
            ):
                raise
    return [_block(constraint) for constraint in constraints]


def _block(constraint: Any) -> Block:
    if all(hasattr(constraint, name) for name in ("A", "lb", "ub")):
        constraint = (constraint.A, constraint.lb, constraint.ub)

    def from_parts(
        matrix: Any, lb: Any = -math.inf, ub: Any = math.inf, _keep_feasible: Any = False
    ) -> Any:
        return matrix, lb, ub

    try:
        matrix, lower, upper = from_parts(*constraint)
    except TypeError:
        raise ValueError("each must be a `LinearConstraint` or a tuple `(A, lb, ub)`") from None
    if not _arrays.is_sparse(matrix):
        matrix = np.atleast_2d(_arrays.reals("A", matrix))
    if matrix.ndim != 2:
        raise ValueError(f"`A` must have two dimensions, not {matrix.ndim}")
    height = matrix.shape[:1]
    return matrix, _arrays.numbers("lb", lower, height), _arrays.numbers("ub", upper, height)


def _settings(options: Mapping[str, Any]) -> tuple[Options, bool]:
    """The options, and whether to print the log. As in SciPy, a bad option is only warned of."""
    if unknown := [key for key in options if key not in OPTION_KEYS]:
        message = f"Unrecognized options are ignored: {unknown}. The known ones are {OPTION_KEYS}."
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    settings, is_logged = Options(gap=_our_gap(DEFAULT_GAP)), False
    for key, value in options.items():
        if value is None or key in unknown:
            continue
        try:
            if key == "disp":
                is_logged = _arrays.truth(key, value)
            else:
                settings = _with_option(settings, key, value)
        except (TypeError, ValueError) as error:
            category = _from_scipy("OptimizeWarning", UserWarning)
            warnings.warn(f"The option `{key}` is ignored: {error}", category, stacklevel=3)
    return settings, is_logged


def _with_option(settings: Options, key: str, value: Any) -> Options:
    if key == "presolve":
        return replace(settings, tuning={"presolve": _arrays.truth(key, value)})
    if key == "mip_rel_gap":
        return replace(settings, gap=_our_gap(Options(gap=value).gap))
    return replace(settings, **{key: value})


def _our_gap(gap: float) -> float:
    """The gap that implies SciPy's, which divides by the objective even if the bound is larger."""
    return gap / (1 + gap) if gap < math.inf else gap


def _fields(result: Result, *, is_discrete: bool) -> dict[str, Any]:
    other = (OTHER_CODE, f"The solve ended with the status {result.status}.")
    code, message = CODES_AND_MESSAGES.get(result.status, other)
    fields: dict[str, Any] = {"message": message, "success": code == 0, "status": code}
    fields |= dict.fromkeys(("fun", "x", "mip_node_count", "mip_dual_bound", "mip_gap"))
    if result.objective is None or not (is_discrete or code == 0):
        return fields
    fields.update(fun=result.objective, x=result.values)
    if is_discrete:
        bound = -math.inf if result.bound is None else result.bound
        distance, size = abs(result.objective - bound), abs(result.objective)
        gap = distance / size if size else (math.inf if distance else 0.0)
        fields.update(mip_node_count=result.statistics.nodes, mip_dual_bound=bound, mip_gap=gap)
    return fields


def _from_scipy(name: str, fallback: type) -> Any:
    """A class of `scipy.optimize`, or its stand-in if SciPy is not installed."""
    if importlib.util.find_spec("scipy") is None:
        return fallback
    return getattr(importlib.import_module("scipy.optimize"), name)
