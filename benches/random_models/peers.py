"""HiGHS and SCIP in this process. They get the model through their APIs, and never see our file."""

import functools
import itertools
import math
from typing import Any

import highspy
import pyscipopt

from random_models.claim import Claim
from random_models.model import Column, Model, Row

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


def _unbounded_if_feasible(feasibility: Claim) -> Claim:
    return Claim("unbounded" if feasibility.status == "optimal" else feasibility.status)


@functools.cache
def _highs() -> Any:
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
        return _unbounded_if_feasible(solve_with_highs(model.without_objective()))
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


@functools.cache
def _scip() -> Any:
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    solver.setSeparating(pyscipopt.SCIP_PARAMSETTING.FAST)
    solver.setParam("limits/time", TIME_LIMIT)
    solver.setParam("misc/catchctrlc", False)
    return solver


def solve_with_scip(model: Model) -> Claim:
    """Solves any model."""
    solver = _scip()
    solver.freeProb()
    solver.createProbBasic()
    variables = [_add_scip_column(solver, column) for column in model.columns]
    for row in model.rows:
        _add_scip_row(solver, row, variables)
    for ordered in model.ordered_sets:
        add = solver.addConsSOS1 if ordered.width == 1 else solver.addConsSOS2
        add([variables[index] for index in ordered.members], list(range(len(ordered.members))))
    if model.maximise:
        solver.setMaximize()
    try:
        solver.optimize()
    except Exception as error:  # PySCIPOpt raises nothing more specific.
        _scip.cache_clear()
        return Claim("crash", message=str(error))
    if solver.getStatus() == "inforunbd" and model.costs():
        return _unbounded_if_feasible(solve_with_scip(model.without_objective()))
    if solver.getStatus() != "optimal":
        return Claim(solver.getStatus())
    return Claim("optimal", solver.getObjVal(), [solver.getVal(each) for each in variables])


def _add_scip_column(solver: Any, column: Column) -> Any:
    kind = "I" if column.is_integer else "C"
    if column.is_integer and (column.lower, column.upper) == (0, 1):
        kind = "B"
    lower = 0 if column.is_semi else column.lower
    variable = solver.addVar(vtype=kind, lb=lower, ub=column.upper, obj=column.cost)
    if column.is_semi:
        switch = solver.addVar(vtype="B")
        solver.addCons(variable >= column.lower * switch)
        solver.addCons(variable <= column.upper * switch)
    return variable


def _add_scip_row(solver: Any, row: Row, variables: list[Any]) -> None:
    expression = pyscipopt.quicksum(value * variables[index] for index, value in row.terms.items())
    for sign, side in ((1, row.upper), (-1, -row.lower)):
        if side == math.inf:
            continue
        if row.condition is None:
            solver.addCons(sign * expression <= side)
        else:
            trigger, when = row.condition
            solver.addConsIndicator(sign * expression <= side, variables[trigger], bool(when))
