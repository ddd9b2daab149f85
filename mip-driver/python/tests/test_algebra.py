"""Algebra on variables gives what NumPy gives on their values, and misuse raises."""

import copy
import math
import pickle

import numpy as np
import pytest
import scipy.sparse
from numpy.lib.stride_tricks import sliding_window_view

from mip_driver import IncrementalSolver, Kind, Model, Options, Relation, Variable

RANDOM = np.random.default_rng(0)
TABLE, SQUARE = RANDOM.integers(-3, 4, size=(3, 4)), RANDOM.integers(-1, 2, size=(4, 4))
SPARSE = scipy.sparse.csr_array(np.array([[0, 2, 0, 1], [0, 0, 0, 0], [5, 0, 0, 0]]))


def compound_interest(y):
    wealth = y[0]
    for year in range(60):
        wealth = wealth + wealth / 64 - y[year % 4]
    return wealth


# Each is applied to variables and to their values. The shapes are (2, 3, 4), (4,) and ().
FORMULAS = [
    lambda x, y, z: x,
    lambda x, y, z: 2 * x - y / 4 + z + 1,
    lambda x, y, z: 3 - (TABLE * (+x + 1) - TABLE),
    lambda x, y, z: (z + 2) * TABLE,
    lambda x, y, z: np.float64(2) * y + [1, 2, 3, 4],
    lambda x, y, z: x.sum(),
    lambda x, y, z: (x + 1).sum(axis=1),
    lambda x, y, z: (x + TABLE).sum(axis=(-1, 0), keepdims=True),
    lambda x, y, z: np.sum(TABLE * x, axis=0).T,
    lambda x, y, z: x[:, :0].sum(axis=1) + y,
    lambda x, y, z: x[:0] + 2 * y,
    lambda x, y, z: (x + y)[1, ::-1, None, [0, 3]],
    lambda x, y, z: (x - TABLE)[:, TABLE > 0],
    lambda x, y, z: (x + z).reshape(4, -1).ravel()[5],
    lambda x, y, z: TABLE @ (y + 1),
    lambda x, y, z: (y - [1, 2, 3, 4]) @ SQUARE,
    lambda x, y, z: [1, 2, 3, 4] @ y + y @ TABLE[0],
    lambda x, y, z: (x + TABLE) @ SQUARE[:, :2],
    lambda x, y, z: TABLE.T @ x,
    lambda x, y, z: TABLE[:, 0] @ x + (x @ TABLE[0]).sum(),
    lambda x, y, z: SPARSE @ y + x[0].sum(axis=1),
    lambda x, y, z: (SPARSE @ y + 1)[[2, 1, 0, 0]] * y.shape[0],
    lambda x, y, z: (scipy.sparse.csc_matrix(SPARSE) @ x[1].T).sum(axis=0),
    lambda x, y, z: x[0].T @ SPARSE.tocoo(),
    lambda x, y, z: SQUARE @ (SQUARE @ (SQUARE @ (SQUARE @ (SQUARE @ y + z)))),
    lambda x, y, z: np.dot(TABLE, y) + np.dot(2, z),
    lambda x, y, z: sum(TABLE[i, j] * x[0, i, j] for i in range(3) for j in range(4)),
    lambda x, y, z: sum(x) + sum(y),
    lambda x, y, z: y - [z, 1, y[0] + y[1], 2 * z],
    lambda x, y, z: np.concatenate([y + 1, [7], SPARSE @ y]),
    lambda x, y, z: np.stack([x[0], x[1] + y, TABLE], axis=-1),
    lambda x, y, z: np.vstack([x[0], y]),
    lambda x, y, z: np.roll(x + TABLE, 1, axis=2) - np.flip(x, axis=1),
    lambda x, y, z: np.diff(x, 2) + np.diff(y)[:2],
    lambda x, y, z: np.cumsum(x + 1, axis=1) + x.cumsum()[7],
    lambda x, y, z: sliding_window_view(x, 2, axis=2).sum(axis=-1),
    lambda x, y, z: np.tile(y, 2) + np.repeat(y * 2, 2),
    lambda x, y, z: compound_interest(y),
]


@pytest.mark.parametrize("formula", FORMULAS)
def test_rows_and_values_are_those_that_numpy_computes(formula):
    model = Model()
    values = [np.random.default_rng(1).normal(size=shape) for shape in ((2, 3, 4), (4,), ())]
    variables = [model.add_continuous(each.shape, lower=each, upper=each) for each in values]
    expression, expected = formula(*variables), formula(*values)
    assert expression.shape == np.shape(expected)
    result = model.solve()
    np.testing.assert_allclose(result[expression], expected, atol=1e-9)
    np.testing.assert_allclose(result[pickle.loads(pickle.dumps(expression))], expected, atol=1e-9)

    rows = model.add(expression <= 10)
    slack = model.rows().upper - model.matrix() @ result.values
    np.testing.assert_allclose(slack[rows], 10 - expected, atol=1e-9)


def test_each_comparison_gives_its_sides():
    model = Model()
    x = model.add_continuous(2)
    model.add(x + 1 <= [3, math.inf])
    model.add(np.array([4, 5]) <= x)
    assert model.add(x[0] + 2 == 3 * x[1]) == 4
    model.add((x - 1).between(0, [1, 2]))
    assert model.add(each >= 7 for each in x).tolist() == [7, 8]
    assert model.add([]).size == 0
    inf = math.inf
    assert model.rows().lower.tolist() == [-inf, -inf, 4, 5, -2, 1, 1, 7, 7]
    assert model.rows().upper.tolist() == [2, inf, inf, inf, -2, 2, 3, inf, inf]
    assert model.matrix().toarray()[4].tolist() == [1, -3]


def test_a_dual_is_the_rate_for_the_right_side_even_if_that_is_a_variable():
    model = Model()
    x, y = model.add_continuous(), model.add_continuous(lower=1, upper=1)
    model.set_objective(6 * x)
    row = model.add(2 * x >= y)
    assert model.solve(Options(duals=True)).duals[row] == pytest.approx(3)


def test_a_prefix_names_each_entry():
    model = Model()
    x, y = model.add_binary((2, 11), name="x"), model.add_integer(lower=-1, upper=4, name="y")
    rows = model.add(x.sum(axis=1) <= y, name="room")
    assert model.find_variable("x_1_10") == x[1, 10].index == 21
    assert model.rows().names == ["room_0", "room_1"] and rows.tolist() == [0, 1]
    variables = model.variables()
    assert variables.names[-1] == "y" and (variables.kind == Kind.INTEGER).all()
    assert variables.upper.tolist() == [1] * 22 + [4]
    assert model.variable([["y"], ["x_0_1"]]).index.tolist() == [[22], [1]]


MISUSES = [
    (TypeError, "between", lambda model, x: model.add(1 <= x[0] <= 2)),
    (TypeError, "not linear", lambda model, x: x[0] * x[1]),
    (TypeError, "not linear", lambda model, x: x @ x),
    (TypeError, "not linear", lambda model, x: x * [x[0], 1, 1]),
    (TypeError, "not linear", lambda model, x: 1 / x),
    (TypeError, "not linear", lambda model, x: x**2),
    (TypeError, "add_abs", lambda model, x: abs(x)),
    (TypeError, "strict", lambda model, x: x < 1),
    (TypeError, "strict", lambda model, x: max(x[0], x[1])),
    (TypeError, "!=", lambda model, x: x != 1),
    (TypeError, "truth", lambda model, x: x[0] and x[1]),
    (TypeError, "numpy.max", lambda model, x: np.max(x)),
    (TypeError, "ufunc", lambda model, x: np.exp(x)),
    (TypeError, "real numbers", lambda model, x: x + "1"),
    (TypeError, "part of an expression", lambda model, x: x + (x <= 1)),
    (TypeError, "two constraints", lambda model, x: x.between(0, x[0])),
    (TypeError, "no variable", lambda model, x: model.add([x[0] <= 1, sum([]) <= 1])),
    (TypeError, "no constraint", lambda model, x: model.add(x)),
    (TypeError, "not expressions", lambda model, x: model.set_variables(x[0] + x[1], upper=1)),
    (TypeError, "integer indices", lambda model, x: model.set_rows(x, upper=1)),
    (TypeError, "variable or an expression", lambda model, x: model.solve()[x.index]),
    (ZeroDivisionError, "zero", lambda model, x: x / [1, 0, 1]),
    (IndexError, "out of bounds", lambda model, x: x[3]),
    (ValueError, "broadcast", lambda model, x: x - [1, 2]),
    (ValueError, "broadcast", lambda model, x: x <= [1, 2]),
    (ValueError, "do not fit", lambda model, x: TABLE @ x),
    (ValueError, "axis", lambda model, x: x.sum(axis=1)),
    (ValueError, "nan", lambda model, x: x <= math.nan),
    (ValueError, "nan", lambda model, x: x == None),  # noqa: E711
    (ValueError, "inf", lambda model, x: x * math.inf),
    (ValueError, "one expression", lambda model, x: model.set_objective(x)),
    (ValueError, "different models", lambda model, x: x + Model().add_binary(3)),
    (ValueError, "another model", lambda model, x: model.add(Model().add_binary() <= 1)),
    (ValueError, "not in the model", lambda model, x: model.solve()[Model().add_binary()]),
    (ValueError, "no solution", lambda model, x: model.solve(Options(cutoff=-1))[x]),
]


@pytest.mark.parametrize(("error", "words", "misuse"), MISUSES)
def test_misuse_raises_and_leaves_the_model_alone(error, words, misuse):
    model = Model()
    x = model.add_continuous(3)
    before = model.copy()
    with pytest.raises(error, match=words):
        misuse(model, x)
    assert model == before


def test_a_sum_of_variables_in_the_index_api_is_their_sum():
    model = Model()
    x = model.add_binary(4)
    model.add_row(x[1] + x[2] + 1, upper=2)
    model.add_row([x[0], x[3]], [2, 3], lower=1)
    assert model.matrix().toarray().tolist() == [[0, 1, 1, 0], [2, 0, 0, 3]]
    assert model.rows().upper[0] == 1


def test_variables_stand_for_their_indices_in_every_change():
    model = IncrementalSolver()
    x, switch = model.add_continuous(3, upper=4), model.add_binary(3)
    model.set_objective(x @ [1, 2, 3] - switch.sum() + 10, maximize=True)
    rows = model.add(x <= 0)
    with pytest.raises(ValueError, match="binary"):
        model.add_indicator(rows, [switch[0], switch[1], x[2]], when=False)
    model.add_indicator(rows, switch, when=False)
    assert model.solve().objective == pytest.approx(31)
    model.add_sos(x, kind=2)
    model.set_variables(x[1], upper=3)
    assert model.solve()[x] == pytest.approx([0, 3, 4])
    model.set_coefficient(model.add(x[1] <= 2), x[1], 2)
    model.remove_variables(x[2])
    assert model.solve()[x] == pytest.approx([4, 1, 0])


@pytest.mark.parametrize(
    "duplicate",
    [Model.copy, copy.deepcopy, IncrementalSolver, lambda m: pickle.loads(pickle.dumps(m))],
)
def test_a_copy_shares_the_variables_so_far_and_no_later_ones(duplicate):
    model = Model()
    x = model.add_integer(lower=2)
    first, twin = model.solve(), duplicate(model)
    ours, theirs = model.add_integer(lower=3), twin.add_integer(lower=5)
    twin.add(x >= theirs)
    twin.set_objective(x)
    assert pickle.loads(pickle.dumps(twin.solve()))[x + theirs] == 10
    assert first[model.variable(0)] == 2
    for misuse in (lambda: twin.add(ours >= 1), lambda: twin.solve()[ours], lambda: first[ours]):
        with pytest.raises(ValueError, match="model"):
            misuse()


def test_callbacks_and_starts_speak_of_variables():
    model, found = Model(), []
    x = model.add_binary(5)
    model.set_objective(x @ [3, 4, 3, 4, 3], maximize=True)

    def no_neighbours(point):
        if (point[x[1:] + x[:-1]] > 1).any():
            yield x[1:3] + x[:2] <= 1
            yield Relation(x[2] + x[3], upper=1)
            yield x[3] <= 1 - x[4]

    result = model.solve(
        start={x[:4]: [0, 1, 0, 1]}, lazy_rows=no_neighbours, on_incumbent=found.append
    )
    assert (found[0][x.sum()], result[x].tolist()) == (2, [1, 0, 1, 0, 1])
    assert (
        model.solve(lazy_rows=lambda at: x.sum() <= 1 if at[x].sum() > 1 else None).objective == 4
    )


def test_reprs_are_formulas_and_notebooks_get_tables():
    model = Model(name="<mine>")
    x = model.add_binary(1200, name="x")
    assert isinstance(x[0], Variable) and repr(x) == "<Variable (1200,): x_0, x_1, x_2, ...>"
    assert repr(x[1] - 2.5 * x[0] + x[1] - 1) == "<Expression -2.5 x_0 + 2 x_1 - 1>"
    assert repr(x[:2] + 1 >= x[2]) == "<Constraint (2,): x_0 - x_2 >= -1, x_1 - x_2 >= -1>"
    assert repr(x.sum().between(1, 2)).endswith("x_7 + ... <= 2>")
    assert "&lt;mine&gt;" in model._repr_html_()
    assert "<th>binary variables</th><td>1,200</td>" in model._repr_html_()
    assert "<th>status</th><td>optimal</td>" in model.solve()._repr_html_()
