"""`milp` beside SciPy's."""

import math
import subprocess
import sys
import warnings

import numpy as np
import pytest
import scipy.optimize
from scipy.optimize import Bounds, LinearConstraint, OptimizeWarning
from scipy.sparse import coo_array

from milp_calls.generate import generate_call
from milp_calls.judge import Finding, judge
from mip_driver import milp
from models import market_split

A = [[1, 2], [3, 1]]


@pytest.mark.skipif(
    scipy.__version__.startswith("1.11."), reason="it calls an infeasible point optimal for seed 0"
)
def test_random_calls_agree_with_scipy():
    rulings = [judge(generate_call(seed)) for seed in range(120)]
    assert [ruling for ruling in rulings if ruling.finding is Finding.FAILED] == []
    assert {ruling.status for ruling in rulings} == {0, 1, 2, 3}


@pytest.mark.parametrize(
    "arguments",
    [
        {"bounds": (0, 3)},
        {"bounds": ([0, 1], [3, 4], True), "integrality": True},
        {"bounds": np.array([[0, 1], [2.5, 3.5]]), "integrality": [1.0, 0.9]},
        {"bounds": Bounds(ub=2)},
        {"bounds": (1,)},
        {"bounds": (2, 1)},
        {"bounds": (2, 5), "integrality": [2, 3], "constraints": ([1, 0], 0, 1)},
        {"constraints": []},
        {"constraints": (A, -np.inf, [4, 6.5]), "integrality": 1},
        {"constraints": [A, [0, 0], [4, 6]]},
        {"constraints": [(A, 0, 5, False)]},
        {"constraints": [(A, 1)]},
        {"constraints": [([1, 0], 0, 1), ([0, 1], 0, 2), ([1, 1], 0, 2.5)]},
        {"constraints": [LinearConstraint(A, ub=7), (A, 0, 6), LinearConstraint([1, 1], ub=3)]},
        {"constraints": LinearConstraint(coo_array(A), 5, 4)},
        {"constraints": (np.empty((0, 2)), [], []), "bounds": (0, 1)},
    ],
)
def test_each_form_of_the_arguments_gives_scipys_result(arguments):
    ours, theirs = milp([-1, -1.5], **arguments), scipy.optimize.milp([-1, -1.5], **arguments)
    assert type(ours) is type(theirs) and ours.keys() == theirs.keys()
    for key in ours.keys() - {"message", "mip_node_count"}:
        assert ours[key] == pytest.approx(theirs[key]), key
    assert {key: type(value) for key, value in ours.items()} == {
        key: type(value) for key, value in theirs.items()
    }


@pytest.mark.parametrize(
    "arguments",
    [
        *({"c": c} for c in ([], None, A, [1, math.inf], ["a", "b"], coo_array([[1, 2]]))),
        *({"integrality": each} for each in (4, -1, [0, 1, 1], coo_array([[1, 1]]))),
        *({"bounds": each} for each in (5, ([0, 0, 0], 1), (0, 1, False, 2), (0, [{}, 1]))),
        {"bounds": (0, coo_array([[1, 1]]))},
        *({"constraints": each} for each in (5, [5], (A, 0), ([1, 2, 3], 0, 1), (A, 0, [1, 2, 3]))),
        {"constraints": (np.ones((2, 2, 2)), 0, 1)},
        {"constraints": [(A, 0, 1), ([[1]], 0, 1)]},
    ],
)
def test_what_scipy_refuses_is_refused_with_the_arguments_name(arguments):
    with pytest.raises(ValueError):
        scipy.optimize.milp(**{"c": [1, 1], **arguments})
    with pytest.raises(ValueError, match=f"`{next(iter(arguments))}"):
        milp(**{"c": [1, 1], **arguments})


@pytest.mark.parametrize(
    ("options", "category"),
    [
        ({"colour": "red"}, RuntimeWarning),
        ({"time_limit": -1.0}, OptimizeWarning),
        ({"mip_rel_gap": -1.0}, OptimizeWarning),
        ({"presolve": "maybe"}, OptimizeWarning),
    ],
)
def test_a_bad_option_is_warned_of_and_ignored(options, category):
    for solve in (scipy.optimize.milp, milp):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            assert solve([1], bounds=(2, 3), options=dict(options)).fun == 2
        assert caught[0].category is category
    assert caught[0].filename == __file__


def test_a_limit_keeps_the_best_solution_and_its_bound():
    c, integrality, matrix, sides = market_split()
    bounds = (0, np.where(integrality, 1, np.inf))
    arguments = {
        "integrality": integrality,
        "bounds": bounds,
        "constraints": (matrix, sides, sides),
    }
    result = milp(c, **arguments, options={"node_limit": 5})
    assert (result.status, result.success) == (1, False)
    assert matrix @ result.x == pytest.approx(sides) and result.fun == pytest.approx(c @ result.x)
    assert result.mip_gap == (result.fun - result.mip_dual_bound) / result.fun > 0


def test_only_disp_prints(capfd):
    milp([1], integrality=1)
    assert capfd.readouterr() == ("", "")
    milp([1], integrality=1, options={"disp": True})
    assert "optimal" in capfd.readouterr().out


def test_it_works_without_scipy_and_pulp():
    code = (
        "import sys; sys.modules.update(scipy=None, pulp=None); from mip_driver import milp;"
        "print(milp([-1], integrality=1, constraints=([[2]], 0, 7)).x)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[3.]\n"
