"""Functions of expressions, several objectives and repairs, also after pickling and in files."""

import math
import pickle

import numpy as np
import pytest

from mip_driver import IncrementalSolver, Model, Objective, Options

VALUES = np.array([[1.5, -2, 0], [4, -3, 2]])
BITS = np.array([[1, 1, 0], [1, 0, 0]])


def round_trip(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda model, x, _: model.add_max(x), 4),
        (lambda model, x, _: model.add_max(2 * x + 1, axis=0), [9, -3, 5]),
        (lambda model, x, _: model.add_min(x, axis=-1), [-2, -3]),
        (lambda model, x, _: model.add_max(x[0], x[1, 2] - 1, -5), [1.5, 1, 1]),
        (lambda model, x, _: model.add_min([x[0, 0], x[1, 0], 3]), 1.5),
        (lambda model, x, _: model.add_abs(x - 1), abs(VALUES - 1)),
        (lambda model, _, b: model.add_and(b, axis=0), [1, 0, 0]),
        (lambda model, _, b: model.add_or(b[0], b[1]), [1, 1, 0]),
        (
            lambda model, x, _: model.add_piecewise_linear(x, [-3, 0, 4], [6, 0, 2]),
            np.interp(VALUES, [-3, 0, 4], [6, 0, 2]),
        ),
        (lambda model, x, _: model.add_piecewise_linear(x[:, 0], [0, 6], [[0, 4], [3, 0]]), [1, 1]),
    ],
)
def test_a_function_has_its_value_whichever_way_the_objective_pulls(function, expected, maximize):
    model = Model()
    x, bits = model.add_continuous(VALUES.shape, lower=-9, upper=9), model.add_binary(BITS.shape)
    value = function(model, x, bits)
    model.add([x == VALUES, bits == BITS])
    model.set_objective(value.sum(), maximize=maximize)
    assert round_trip(model) == model and value.shape == np.shape(expected)
    np.testing.assert_allclose(round_trip(model).solve()[value], expected, atol=1e-6)


@pytest.mark.parametrize(
    ("error", "words", "misuse"),
    [
        (ValueError, "`x_0` is not binary", lambda model, x, b: model.add_and(b[0], x[0])),
        (ValueError, "`x_1` is not binary", lambda model, x, b: model.add_or(b[0], [b[1], x[1]])),
        (ValueError, "removed", lambda model, x, b: model.add_abs(x[2])),
        (ValueError, "no operand", lambda model, x, b: model.add_max(x[:0])),
        (
            ValueError,
            "left to right",
            lambda model, x, b: model.add_piecewise_linear(x[0], [1, 0], [0, 0]),
        ),
        (ValueError, "same number", lambda model, x, b: model.add_piecewise_linear(x, [0, 1], [0])),
        (ValueError, "another model", lambda model, x, b: model.add_min(Model().add_binary(2))),
        (TypeError, "not expressions", lambda model, x, b: model.add_and(1 - b)),
        (TypeError, "axis", lambda model, x, b: model.add_max(b, b, axis=0)),
    ],
)
def test_a_bad_function_leaves_the_model_alone(error, words, misuse):
    model = IncrementalSolver()
    x, b = model.add_continuous(3, name="x"), model.add_binary(2)
    model.remove_variables(x[2])
    before = model.copy()
    with pytest.raises(error, match=words):
        misuse(model, x, b)
    assert model == before


def journey(tolerance=0.0):
    """Rail and road cost the same, and rail smokes less. Sailing smokes least and costs more."""
    model = Model()
    way = model.add_binary(3, name="way")
    model.add(way.sum() == 1)
    cost = Objective(way @ [5, 5, 6] + 1, priority=2, absolute_tolerance=tolerance, name="cost")
    model.set_objectives([cost, Objective(way @ [-2, -9, -1], weight=-1, name="smoke")])
    return model, way


@pytest.mark.parametrize(("tolerance", "values"), [(0, [6, -2]), (1, [7, -1])])
def test_objectives_are_optimised_by_priority_and_survive_pickles_and_files(
    tolerance, values, tmp_path
):
    model, _ = journey(tolerance)
    model.write(tmp_path / "journey.lp")
    assert round_trip(model) == model
    for twin in (model, round_trip(model), Model.read(tmp_path / "journey.lp")):
        result = twin.solve()
        assert [result[each.expression] for each in twin.objectives()] == values
        assert [each.name for each in twin.objectives()] == ["cost", "smoke"]


def test_several_objectives_keep_to_a_new_direction_and_refuse_other_changes():
    model, way = journey()
    model.maximize, model.name = True, "dear"
    assert len(model.objectives()) == 2 and model.solve()[way].tolist() == [0, 0, 1]
    before = model.copy()
    for change in (
        lambda: setattr(model, "objective_constant", 3),
        lambda: model.set_variables(way, upper=0, cost=1),
        lambda: model.add_variables(2, cost=[0, 1], names=["a", "b"]),
    ):
        with pytest.raises(ValueError, match="several objectives"):
            change()
    assert model == before
    model.set_objective(way[1])
    assert model.objectives() == []


def test_a_repair_moves_what_is_cheapest_and_nothing_that_is_held():
    model = Model()
    x = model.add_continuous(2, upper=[2, 3], name="x")
    model.add(x.sum() >= 9, name="demand")
    repair = round_trip(model.repair(row_weights=5, bound_weights=[math.inf, 2]))
    assert (repair.status, repair.cost) == ("optimal", pytest.approx(8))
    [change] = repair.changes
    assert (change.kind, change.name, change.before) == ("upper_bound", "x_1", 3)
    assert change.after == repair.model.variables().upper[1] == pytest.approx(7)
    assert repair.solution[x] == pytest.approx([2, 7]) and "x_1" in str(repair)
    assert model.solve().status == "infeasible"

    held = model.repair(Options(), row_weights=math.inf, bound_weights=math.inf)
    assert (held.status, held.model, held.changes) == ("infeasible", None, ())
    with pytest.raises(ValueError, match="weight"):
        model.repair(row_weights=-1)
