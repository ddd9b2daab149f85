"""The Dask example, on a cluster on this machine."""

import numpy as np
import pytest
from distributed import Client

import dask_cluster
from mip_driver import Options
from models import endless_search, knapsack, maximum


@pytest.fixture(scope="module")
def client():
    with dask_cluster.local_cluster() as cluster, Client(cluster) as client:
        yield client


def test_each_scenario_gets_its_own_optimum(client):
    model = knapsack()
    scenarios = [np.array([40.0, 60.0, 80.0]) + step for step in range(0, 60, 10)]
    results = dask_cluster.solve_scenarios(client, model, scenarios, Options())
    for capacities, result in zip(scenarios, results, strict=True):
        model.set_rows(range(3), upper=capacities)
        assert result.objective == maximum(model)


def test_the_winner_of_a_race_stops_the_others(client):
    model = endless_search()
    model.objective_constant = 1000
    # Only the entrant that is content with a wide gap can finish.
    entrants = [Options(seed=seed, gap=gap, time_limit=60) for seed, gap in enumerate([0, 0.5, 0])]
    statuses = [result.status for result in dask_cluster.race(client, model, entrants)]
    assert statuses == ["interrupted", "gap_limit", "interrupted"]


def test_the_example_runs(client, capsys):
    dask_cluster.main(client)
    lines = capsys.readouterr().out.splitlines()
    assert sum(line.startswith("capacity") and "optimal" in line for line in lines) == 5
    assert any(line.startswith("seed") and "optimal" in line for line in lines)
