"""The usual controls, solutions that callbacks hand in, and what an interrupted solve keeps."""

import dataclasses
import math
import os
import pickle

import cvxpy
import numpy as np
import pulp
import pyomo.environ as pyo
import pytest

import mip_driver.cvxpy
import mip_driver.pulp
import mip_driver.pyomo
from mip_driver import Model, Options, SolverWarning, milp
from models import endless_search, knapsack, market_split, maximum, solutions

BARE = {"rapid": "off", "tuning": {"presolve": False, "cuts": False, "heuristics": False}}


@pytest.mark.parametrize(
    ("control", "status"),
    [
        ({"absolute_gap": 1e6}, "gap_limit"),
        ({"target": 1e6}, "target_reached"),
        ({"solution_limit": 1}, "solution_limit"),
        ({"cutoff": -1}, "cutoff"),
    ],
)
def test_each_control_ends_an_endless_search(control, status):
    result = endless_search().solve(Options(time_limit=60, **control))
    assert (result.status, bool(result.solutions)) == (status, status != "cutoff")


def test_milp_takes_the_controls():
    costs, is_binary, matrix, sides = market_split()
    options = {"time_limit": 60, "solution_limit": 1}
    answer = milp(costs, integrality=is_binary, constraints=(matrix, sides, sides), options=options)
    assert (answer.status, answer.message) == (1, "The solution limit was reached.")


def test_a_wider_feasibility_tolerance_admits_a_near_miss():
    model = Model()
    model.add(model.add_continuous(2, upper=1).sum() >= 2.0001)
    assert model.solve().status == "infeasible"
    with pytest.warns(SolverWarning, match="tolerance"):
        assert model.solve(Options(feasibility_tolerance=1e-3)).status == "optimal"


@pytest.mark.parametrize(
    "control",
    [
        {"absolute_gap": -1},
        {"cutoff": math.nan},
        {"solution_limit": 0},
        {"feasibility_tolerance": 1},
        {"integrality_tolerance": 0.5},
    ],
)
def test_a_bad_control_is_refused_by_name(control):
    with pytest.raises(ValueError, match=next(iter(control))):
        Options(**control)


def test_priorities_steer_the_tree_and_leave_the_optimum():
    model, paths = knapsack(), set()
    x = model.variable(range(12))
    for priorities in ({x: np.arange(12)}, -np.arange(12)):
        shown = []
        result = model.solve(Options(**BARE), priorities=priorities, heuristic=shown.append)
        assert result.objective == maximum(model)
        paths.add(tuple(point.objective for point in shown))
    assert len(paths) == 2
    with pytest.raises(ValueError, match="priorities"):
        model.solve(priorities={x[0]: 0.5})


def test_a_heuristic_hands_in_the_optimum_and_a_bad_point_is_dropped():
    model, found = knapsack(), []
    points = solutions(model)
    best = points[(points @ model.variables().cost).argmax()]

    def heuristic(point):
        point.propose(np.ones(12))
        return best

    model.solve(Options(**BARE), heuristic=heuristic, on_incumbent=found.append)
    assert (found[-1].finder, found[-1].objective) == ("user", maximum(model))
    assert list(dataclasses.asdict(found[-1])) == ["values", "objective", "progress", "finder"]
    with pytest.raises(ValueError, match="no solve"):
        pickle.loads(pickle.dumps(found[-1])).propose(best)
    with pytest.raises(ValueError, match="shape"):
        model.solve(Options(**BARE), heuristic=lambda _: [1, 0])


def test_a_result_is_a_start_after_columns_are_added():
    model, found = knapsack(), []
    earlier = model.solve()
    model.add(model.add_integer(upper=3) >= model.variable(range(3)).sum())
    model.solve(start=earlier, on_incumbent=found.append)
    assert "start" in found[0].finder and found[0].objective == earlier.objective


def test_ctrl_c_keeps_the_best_solution(ctrl_c):
    model, found = endless_search(), []
    with pytest.raises(KeyboardInterrupt):
        model.solve(
            Options(time_limit=60), on_incumbent=lambda point: (found.append(point), ctrl_c())
        )
    assert model.last_result.status == "interrupted"
    assert model.last_result.objective <= found[0].objective
    assert model.matrix() @ model.last_result.values == pytest.approx(model.rows().upper)
    assert pickle.loads(pickle.dumps(model)).last_result is None


@pytest.fixture
def ctrl_c_at_the_first_solution(ctrl_c, monkeypatch):
    solve = Model.solve
    monkeypatch.setattr(
        Model,
        "solve",
        lambda *args, **given: solve(*args, **given, on_incumbent=lambda _: ctrl_c()),
    )


@pytest.mark.usefixtures("ctrl_c_at_the_first_solution")
@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_ctrl_c_keeps_the_best_solution_in_each_tool():
    with pytest.raises(KeyboardInterrupt) as stop:
        milp([1], integrality=1, bounds=(2, 2))
    assert stop.value.result.x.tolist() == [2]

    problem = pulp.LpProblem("two")
    problem += (x := problem.add_variable("x", 2, 2, pulp.LpInteger)) >= 0
    with pytest.raises(KeyboardInterrupt):
        problem.solve(mip_driver.pulp.MipDriver(msg=False))
    assert x.varValue == 2

    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.Integers, bounds=(2, 2))
    model.goal = pyo.Objective(expr=model.x)
    with pytest.raises(KeyboardInterrupt):
        mip_driver.pyomo.MipDriver().solve(model)
    assert model.x.value == 2

    y = cvxpy.Variable(integer=True)
    cvxpy.Problem(cvxpy.Minimize(y), [y == 2]).solve(solver=mip_driver.cvxpy.MipDriver())
    assert y.value == 2


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="the system has no CPU affinity")
def test_a_solve_that_may_use_one_core_starts_no_worker():
    cores, options = os.sched_getaffinity(0), Options(node_limit=200, tuning={"threads.lag": 1})
    os.sched_setaffinity(0, {min(cores)})
    try:
        assert "threads.started" not in endless_search().solve(options).statistics.counters
    finally:
        os.sched_setaffinity(0, cores)
