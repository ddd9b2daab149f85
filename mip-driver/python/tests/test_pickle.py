"""Pickles are exact, and those of earlier releases still open."""

import copy
import dataclasses
import pickle
from pathlib import Path

import numpy as np
import pytest

from mip_driver import Model, Objective, Options, Status
from models import knapsack, with_everything

OPTIONS = Options(
    time_limit=1 / 3,
    node_limit=2**63,
    gap=1e-9,
    seed=7,
    threads=1,
    rapid="paper",
    relax=True,
    kept_solutions=4,
    duals=True,
    tuning={"cuts": False, "heuristics.effort": 0.1},
)


def round_trip(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("duplicate", [round_trip, copy.copy, copy.deepcopy])
@pytest.mark.parametrize("value", [Model(), with_everything(), Options(), OPTIONS])
def test_models_and_options_come_back_equal(duplicate, value):
    assert duplicate(value) == value


def test_a_model_from_a_file_is_written_the_same_after_pickling(tmp_path):
    model = Model.read(Path(__file__).parents[2] / "examples" / "warehouses.lp")
    model.write(tmp_path / "before.mps")
    round_trip(model).write(tmp_path / "after.mps")
    assert (tmp_path / "before.mps").read_text() == (tmp_path / "after.mps").read_text()


@pytest.mark.parametrize("options", [Options(kept_solutions=3), Options(relax=True, duals=True)])
def test_a_result_comes_back_with_every_field(options):
    result = knapsack().solve(options)
    np.testing.assert_equal(dataclasses.asdict(round_trip(result)), dataclasses.asdict(result))


def test_an_explanation_comes_back_with_its_subsystem():
    model = knapsack()
    model.add_row([0, 1], lower=3)
    explanation = model.explain()
    assert vars(round_trip(explanation)) == vars(explanation)


def test_a_pickle_names_no_private_module():
    x = Model().add_binary(2)
    assert b"mip_driver._" not in pickle.dumps((x, x + 1, x <= 1, Objective(x.sum())))
    pickled = pickle.dumps((with_everything(), OPTIONS, knapsack().solve(), knapsack().explain()))
    assert b"mip_driver" in pickled and b"mip_driver._" not in pickled


def test_a_pickle_of_the_first_format_opens():
    # The file stands for those that users have stored, so it is never made anew.
    stored = (Path(__file__).parent / "format-1.pickle").read_bytes()
    model, options, result = pickle.loads(stored)
    assert (model, options) == (with_everything(), OPTIONS)
    assert result.status is Status.OPTIMAL
    assert result.objective == pytest.approx(model.solve().objective)


@pytest.mark.parametrize("value", [Model(), Options()])
def test_a_pickle_of_a_later_format_is_refused(value):
    with pytest.raises(ValueError, match="format 3"):
        value.__setstate__({**value.__getstate__(), "format": 3})
