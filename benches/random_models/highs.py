"""HiGHS in this process. It gets the model through its API, and never sees our file."""

import itertools
from typing import Any

import highspy

from random_models.claim import Claim
from random_models.model import Column, Model

# A peer that needs longer than this on so small a model will not finish at all.
TIME_LIMIT = 2.0
HIGHS_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "time_limit": TIME_LIMIT,
    "mip_rel_gap": 0.0,
    # On tiny models these take most of the time.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
}


def unbounded_if_feasible(feasibility: Claim) -> Claim:
    """Settles "infeasible or unbounded" by the answer for the model without its objective."""
    return Claim("unbounded" if feasibility.status == "optimal" else feasibility.status)


def _highs() -> Any:
    """A new solver, since the time limit of one counts all the LPs that it has solved."""
    solver = highspy.Highs()
    for key, value in HIGHS_OPTIONS.items():
        solver.setOptionValue(key, value)
    return solver


def solve_with_highs(model: Model) -> Claim:
    """Solves a model that has no indicator rows and no ordered sets."""
    solver = _highs()
    solver.passModel(_highs_model(model))
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    if status == "primal infeasible or unbounded" and model.costs():
        return unbounded_if_feasible(solve_with_highs(model.without_objective()))
    if status != "optimal":
        return Claim(status)
    return Claim(status, solver.getObjectiveValue(), list(solver.getSolution().col_value))


def _highs_model(model: Model) -> Any:
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(model.columns), len(model.rows)
    lp.sense_ = highspy.ObjSense.kMaximize if model.maximise else highspy.ObjSense.kMinimize
    lp.col_cost_ = [column.cost for column in model.columns]
    lp.col_lower_ = [column.lower for column in model.columns]
    lp.col_upper_ = [column.upper for column in model.columns]
    lp.integrality_ = [_highs_kind(column) for column in model.columns]
    lp.row_lower_ = [row.lower for row in model.rows]
    lp.row_upper_ = [row.upper for row in model.rows]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = [0, *itertools.accumulate(len(row.terms) for row in model.rows)]
    lp.a_matrix_.index_ = [index for row in model.rows for index in row.terms]
    lp.a_matrix_.value_ = [value for row in model.rows for value in row.terms.values()]
    return lp


def _highs_kind(column: Column) -> Any:
    kinds = highspy.HighsVarType
    if column.is_semi:
        return kinds.kSemiInteger if column.is_integer else kinds.kSemiContinuous
    return kinds.kInteger if column.is_integer else kinds.kContinuous
