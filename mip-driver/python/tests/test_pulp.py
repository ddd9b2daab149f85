"""`MipDriver` under PuLP's own solver tests, and in what those skip for an unknown solver."""

from importlib.metadata import version

import numpy as np
import pulp
import pytest

from mip_driver import SolverWarning
from mip_driver._pulp_problem import HAS_SOLVE_STATUS, IS_PULP_4
from mip_driver.pulp import MipDriver
from models import market_split

if IS_PULP_4:
    from pulp.tests import solver_common as shipped
else:
    from pulp.tests import test_pulp as shipped

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class TestShippedWithPulp(shipped.BaseSolverTest.PuLPTest):
    solveInst = MipDriver
    if IS_PULP_4:
        pulp_test_overrides = {
            "test_dual_variables_reduced_costs": shipped.PulpTestConfig(skip=False),
            "test_sequential_solve": shipped.PulpTestConfig(skip=False),
            "test_logPath": shipped.PulpTestConfig(skip=False, check_log_path=True),
            "test_initial_value": shipped.PulpTestConfig(warm_start=True),
        }


def furniture(category=pulp.LpInteger):
    """The integer optimum is 27 at (4, 0), and the LP's is 28 at (3, 1.5)."""
    problem = pulp.LpProblem("furniture", pulp.LpMaximize)
    tables, chairs = (problem.add_variable(name, 0, None, category) for name in ("t", "c"))
    problem += 5 * tables + 4 * chairs + 7
    problem += 6 * tables + 4 * chairs <= 24, "wood"
    problem += tables + 2 * chairs <= 6, "hours"
    problem += tables + chairs >= 1, "orders"
    return problem, tables, chairs


@pytest.mark.parametrize(("category", "mip"), [(pulp.LpContinuous, True), (pulp.LpInteger, False)])
def test_an_lp_has_duals_and_slacks(category, mip):
    problem, tables, chairs = furniture(category)
    spare = problem.add_variable("spare", 0)
    problem.setObjective(problem.objective - 2 * spare)
    problem.solve(MipDriver(msg=False, mip=mip))
    assert (tables.varValue, chairs.varValue) == pytest.approx((3, 1.5))
    assert (tables.dj, chairs.dj, spare.dj) == pytest.approx((0, 0, -2))
    assert [row.pi for row in problem.constraints()] == pytest.approx([0.75, 0.5, 0])
    assert [row.slack for row in problem.constraints()] == pytest.approx([0, 0, -3.5])


@pytest.mark.parametrize(("kind", "optimum"), [(1, [0, 0, 1]), (2, [0, 1, 1])])
def test_ordered_sets_are_enforced(kind, optimum):
    problem = pulp.LpProblem("sets", pulp.LpMaximize)
    x = [problem.add_variable(name, 0, 1) for name in "abcd"]
    problem += 2 * x[0] + x[1] + 3 * x[2]
    weights = dict(zip(x, [1, 2, 3, 4], strict=True))
    if IS_PULP_4:
        kinds = pulp._rustcore.SosKind
        problem.add_sos_group(kinds.Sos1 if kind == 1 else kinds.Sos2, "set", weights)
    else:
        getattr(problem, f"sos{kind}")["set"] = weights
    problem.solve(MipDriver(msg=False))
    assert [variable.varValue for variable in x] == [*optimum, 0]


def test_a_warm_start_is_the_solution_when_there_is_no_time():
    problem, tables, chairs = furniture()
    tables.setInitialValue(1)
    chairs.setInitialValue(2)
    answer = problem.solve(MipDriver(msg=False, timeLimit=0, warmStart=True))
    assert pulp.value(problem.objective) == 20
    if HAS_SOLVE_STATUS:
        assert (answer.status, answer.has_solution) == (pulp.LpSolveStatus.TimeLimit, True)
    else:
        assert problem.sol_status == pulp.LpSolutionIntegerFeasible


def test_a_time_limit_without_a_solution_leaves_no_values():
    problem, tables, _ = furniture()
    # The first releases of PuLP 4 cannot take a value away.
    if not version("pulp").startswith("4.0."):
        tables.setInitialValue(1)
    answer = problem.solve(MipDriver(msg=False, timeLimit=0))
    assert tables.varValue is None
    assert not answer.has_solution if HAS_SOLVE_STATUS else answer == pulp.LpStatusNotSolved


def test_a_warm_start_is_the_answer_when_no_node_is_allowed():
    problem, tables, chairs = furniture()
    tables.setInitialValue(1)
    chairs.setInitialValue(2)
    problem.solve(MipDriver(msg=False, maxNodes=0, warmStart=True))
    assert pulp.value(problem.objective) == 20


def test_the_limits_become_options():
    options = MipDriver(timeLimit=3, gapRel=0.25, maxNodes=7, threads=2)._options(duals=False)
    assert (options.time_limit, options.gap, options.node_limit, options.threads) == (3, 0.25, 7, 2)


@pytest.mark.parametrize("control", [{"gapAbs": 1e6}, {"target": 1e6}, {"maxSolutions": 1}])
def test_a_control_ends_an_endless_search(control, capsys):
    costs, is_binary, matrix, sides = market_split()
    problem = pulp.LpProblem("split")
    kinds = np.where(is_binary, pulp.LpBinary, pulp.LpContinuous).tolist()
    x = [problem.add_variable(f"x{at}", 0, cat=kind) for at, kind in enumerate(kinds)]
    problem += pulp.lpDot(costs.tolist(), x)
    for row, side in zip(matrix.tolist(), sides.tolist(), strict=True):
        problem += pulp.lpDot(row, x) == side
    problem.solve(MipDriver(timeLimit=60, priorities={"x3": 1}, **control))
    assert capsys.readouterr().out.split()[-1] in ("gap_limit", "target_reached", "solution_limit")
    assert matrix @ [each.varValue for each in x] == pytest.approx(sides)


def test_the_log_goes_where_it_is_asked_to(tmp_path, capsys):
    problem, *_ = furniture()
    problem.solve(MipDriver(msg=False, logPath="quiet.log"))
    assert capsys.readouterr().out == "" and "optimal" in (tmp_path / "quiet.log").read_text()
    problem.solve(MipDriver(logPath="loud.log"))
    assert capsys.readouterr().out == (tmp_path / "loud.log").read_text()


def test_an_option_of_another_solver_is_warned_of():
    problem, *_ = furniture()
    with pytest.warns(SolverWarning, match="timeMode"):
        problem.solve(pulp.getSolver("MipDriver", msg=False, timeMode="cpu"))
    assert pulp.value(problem.objective) == 27


def test_a_copy_keeps_every_option():
    solver = MipDriver(gapRel=0.1, timeLimit=5, mip=False, options=["cuts=false"])
    assert solver.copy().toDict() == solver.toDict()
    assert solver.copy().optionsDict is not solver.optionsDict
