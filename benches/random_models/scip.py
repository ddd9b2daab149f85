"""SCIP in this process. It gets the model through its API, and never sees our file."""

import functools
import math
from typing import Any

import pyscipopt

from random_models.claim import Claim
from random_models.highs import TIME_LIMIT, unbounded_if_feasible
from random_models.model import Column, Model, Row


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
        return unbounded_if_feasible(solve_with_scip(model.without_objective()))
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
