"""Re-solves, and what an LP reports besides its solution."""

import pickle

import numpy as np
import pytest
from scipy.optimize import linprog

from mip_driver import Basis, BasisStatus, IncrementalSolver, Kind, Model, Options, SolverWarning

DUALS = Options(duals=True)


def diet():
    model = Model()
    model.add_variables(3, cost=[2, 3, 9])
    model.add_rows([[1, 1, 1], [1, 3, 2]], lower=[4, 6])
    return model


def test_each_re_solve_agrees_with_scipy():
    random = np.random.default_rng(0)
    matrix, sides, costs = random.random((20, 30)), random.random(20), 1 + random.random(30)
    solver = IncrementalSolver()
    solver.add_variables(30, cost=costs)
    solver.add_rows(matrix, lower=sides)
    for _ in range(10):
        column, sides = random.random(20), random.random(20)
        matrix, costs = np.column_stack([matrix, column]), np.append(costs, 1.0)
        solver.add_column(range(20), column, cost=1.0)
        solver.set_rows(range(20), lower=sides)
        assert solver.solve().objective == pytest.approx(linprog(costs, -matrix, -sides).fun)
    assert solver.solve().statistics.lp_iterations == 0


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ({"cost": np.inf}, "`cost` must not be inf"),
        ({"upper": np.nan}, "`upper` must not be nan"),
        ({"kind": 4}, "`kind` must hold 0, 1, 2 or 3, not 4"),
        ({"kind": 0.5}, "`kind` must hold 0, 1, 2 or 3, not 0.5"),
    ],
)
def test_a_column_with_a_bad_number_is_refused(argument, message):
    solver = IncrementalSolver(diet())
    with pytest.raises(ValueError, match=message):
        solver.add_column([0], **argument)
    assert solver.variable_count == 3


def test_what_is_removed_keeps_its_index_in_copies_and_pickles_too():
    solver = IncrementalSolver(diet())
    solver.solve()
    solver.remove_variables([0])
    solver.remove_rows([0])
    for twin in (solver, solver.copy(), pickle.loads(pickle.dumps(solver.copy()))):
        assert twin.solve().values == pytest.approx([0, 2, 0])
        with pytest.raises(ValueError, match="`r0` has been removed"):
            twin.set_rows([1, 0], lower=1)
        with pytest.raises(ValueError, match="`x0` has been removed"):
            twin.set_variables([1, 0], cost=1)
        assert twin == solver
    assert pickle.loads(pickle.dumps(solver)) == solver


def test_a_callback_may_solve_the_same_solver():
    solver, inner = IncrementalSolver(diet()), []
    outer = solver.solve(on_incumbent=lambda _: inner.append(solver.solve().objective))
    assert inner == [outer.objective] == [9]


@pytest.mark.parametrize("method", ["auto", "dual", "primal", "barrier"])
def test_ranging_and_the_basis_by_each_method(method):
    result = diet().solve(Options(ranging=True, lp_method=method))
    assert result.duals == pytest.approx([1.5, 0.5])
    assert result.basis.variables.tolist() == [BasisStatus.BASIC] * 2 + [BasisStatus.AT_LOWER]
    assert result.cost_ranges == pytest.approx(np.array([[1, 3], [2, 6], [2.5, np.inf]]))
    assert result.side_ranges == pytest.approx(np.array([[2, 6], [4, 12]]))
    basis = pickle.loads(pickle.dumps(result)).basis
    assert diet().solve(basis=basis).statistics.lp_iterations == 0


def test_a_farkas_ray_refutes_an_infeasible_lp():
    model = diet()
    model.add_row([0, 1, 2], upper=3)
    ray = model.solve(DUALS).farkas_ray
    assert (ray @ model.matrix() <= 1e-9).all()
    assert ray @ [4, 6, 3] > 0


def test_a_mip_has_the_duals_of_its_fixed_lp_and_no_use_for_a_basis():
    model = diet()
    basis = model.solve(DUALS).basis
    model.set_variables(1, kind=Kind.INTEGER, upper=0)
    with pytest.warns(SolverWarning, match="not an LP"):
        result = model.solve(DUALS, basis=basis)
    assert (result.duals.tolist(), result.basis) == ([0, 2], None)


def test_bad_input_is_refused_by_name():
    with pytest.raises(ValueError, match="lp_method"):
        Options(lp_method="simplex")
    with pytest.raises(ValueError, match="BasisStatus"):
        diet().solve(basis=Basis(variables=[0, 1, 256], rows=[0, 0]))
    with pytest.raises(ValueError, match="the basis has 4 variables"):
        diet().solve(basis=Basis(variables=[0, 1, 1, 1], rows=[0, 0]))
