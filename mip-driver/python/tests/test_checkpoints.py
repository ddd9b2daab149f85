"""Stopping a solve and going on from its checkpoint."""

import pickle

import pytest

from mip_driver import Options
from models import knapsack, maximum

BARE = {"presolve": False, "cuts": False, "heuristics": False}


def test_a_stopped_solve_is_resumed(tmp_path):
    model, file = knapsack(items=14), tmp_path / "run.ckpt"
    stopped = model.solve(Options(node_limit=3, rapid="off", checkpoint=file, tuning=BARE))
    result = model.solve(pickle.loads(pickle.dumps(Options(resume=file))))
    assert (stopped.status, result.status) == ("node_limit", "optimal")
    assert result.objective == maximum(model)
    assert result.statistics.counters["checkpoints.resumed_nodes"] > 0


def test_a_checkpoint_that_does_not_fit_raises_an_ordinary_exception(tmp_path):
    file = tmp_path / "run.ckpt"
    with pytest.raises(FileNotFoundError):
        knapsack().solve(Options(resume=file))
    knapsack().solve(Options(checkpoint=file))
    with pytest.raises(ValueError, match="written for another model"):
        knapsack(seed=1).solve(Options(resume=file))
    with pytest.raises(TypeError, match="`checkpoint` must be a path"):
        Options(checkpoint=True)
