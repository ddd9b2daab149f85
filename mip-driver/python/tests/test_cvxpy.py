"""`MipDriver` under CVXPY's own solver tests for linear problems, and in what those leave out."""

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as shipped
from cvxpy.tests import test_mip_vars

from mip_driver.cvxpy import MipDriver
from models import market_split

# `test_lp_7` imports another solver, to ask whether that computes in multiple precision.
SHIPPED = [
    getattr(group, name)
    for group in (shipped.StandardTestLPs, getattr(shipped, "StandardTestInfeasibleProblems", None))
    for name in dir(group)
    if name.startswith(("test_lp", "test_mi_lp")) and name != "test_lp_7"
]


@pytest.mark.parametrize("test", SHIPPED)
def test_shipped_with_cvxpy(test):
    test(solver=MipDriver())


def test_shipped_with_cvxpy_for_integer_variables():
    case = test_mip_vars.TestMIPVariable()
    case.setUp()
    case.bool_prob(MipDriver())
    case.int_prob(MipDriver())


def furniture(**attributes):
    """The integer optimum is 27 at (4, 0), and the LP's is 28 at (3, 1.5)."""
    x, wood = cp.Variable(2, **attributes), cp.Parameter(value=24)
    rows = [x @ [6, 4] <= wood, x @ [1, 2] <= 6, x >= 0]
    return cp.Problem(cp.Maximize(x @ [5, 4] + 7), rows), x, wood


@pytest.mark.parametrize(("integer", "options"), [(False, {}), (True, {"relax": True})])
def test_an_lp_has_duals(integer, options):
    problem, x, _ = furniture(integer=integer)
    assert problem.solve(solver=MipDriver(), **options) == pytest.approx(28)
    assert x.value == pytest.approx([3, 1.5])
    assert [row.dual_value for row in problem.constraints[:2]] == pytest.approx([0.75, 0.5])


def test_the_attributes_of_variables_are_their_bounds():
    x, y = cp.Variable(2, bounds=[-1, 3]), cp.Variable(nonneg=True)
    assert cp.Problem(cp.Minimize(x[0] - x[1] + y)).solve(solver=MipDriver()) == -4


def test_a_warm_start_goes_on_from_the_last_basis():
    problem, _, wood = furniture()
    problem.solve(solver=MipDriver())
    wood.value = 28
    assert problem.solve(solver=MipDriver(), warm_start=True, presolve=False) == pytest.approx(31)
    assert problem.solver_stats.num_iters == 0
    problem.solve(solver=MipDriver(), warm_start=False, presolve=False)
    assert problem.solver_stats.num_iters > 0


def test_a_start_that_new_parameters_refute_is_no_cause_for_a_warning():
    problem, _, wood = furniture(integer=True)
    problem.solve(solver=MipDriver())
    wood.value = -1
    assert problem.solve(solver=MipDriver(), presolve=False) == -np.inf


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_a_limit_keeps_the_solution_and_without_one_raises():
    problem, *_ = furniture(integer=True)
    with pytest.raises(cp.SolverError, match="time_limit"):
        problem.solve(solver=MipDriver(), time_limit=0)
    problem.solve(solver=MipDriver())
    assert problem.solve(solver=MipDriver(), warm_start=True, time_limit=0) == 27
    assert problem.status == cp.USER_LIMIT


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_the_keywords_are_options(capsys):
    _, is_binary, matrix, sides = market_split()
    x = cp.Variable(int(is_binary.sum()), boolean=True)
    problem = cp.Problem(cp.Minimize(cp.norm1(matrix[:, is_binary] @ x - sides)))
    problem.solve(solver=MipDriver(), solution_limit=1, cuts=False, verbose=True)
    assert problem.solver_stats.extra_stats.status == "solution_limit"
    assert problem.value == pytest.approx(np.abs(matrix[:, is_binary] @ x.value - sides).sum())
    assert "found by" in capsys.readouterr().out
    with pytest.raises(ValueError, match="no_such_key"):
        problem.solve(solver=MipDriver(), no_such_key=1)


@pytest.mark.parametrize(("maximize", "expected"), [(True, 15), (False, 3)])
def test_the_cutoff_is_for_the_minimisation_that_cvxpy_makes(maximize, expected):
    x = cp.Variable(integer=True)
    sense, step = (cp.Maximize, 1) if maximize else (cp.Minimize, -1)
    problem = cp.Problem(sense(3 * x + 3), [x >= 0, x <= 4])
    sign = -1 if maximize else 1
    assert problem.solve(solver=MipDriver(), cutoff=sign * (expected - step)) == expected
    with pytest.raises(cp.SolverError, match="cutoff"):
        problem.solve(solver=MipDriver(), cutoff=sign * (expected + step), warm_start=False)


def test_a_problem_that_is_not_linear_is_refused():
    x = cp.Variable(2)
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.sum_squares(x - 1))).solve(solver=MipDriver())
