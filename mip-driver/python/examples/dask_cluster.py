"""Solves a batch of scenarios on a Dask cluster, and then one harder model on all its workers.

With no argument this starts a cluster on this machine. Otherwise give a scheduler's address.
"""

import sys

import numpy as np
from distributed import Client, LocalCluster

import mip_driver.dask
from mip_driver import Kind, Model, Options


def knapsack(items: int, resources: int) -> Model:
    """Items whose worth follows their weights, with room for half of each resource."""
    random = np.random.default_rng(0)
    weights = random.integers(1, 1000, size=(resources, items))
    worth = weights.sum(axis=0) // resources + random.integers(0, 500, size=items)
    model = Model(maximize=True)
    model.add_variables(items, kind=Kind.INTEGER, upper=1, cost=worth)
    model.add_rows(weights, upper=weights.sum(axis=1) // 2)
    return model


def scale_capacities(model: Model, share: float) -> None:
    """Turns a copy of the model into a scenario."""
    model.set_rows(np.arange(model.row_count), upper=share * model.rows().upper)


def local_cluster() -> LocalCluster:
    """Two worker processes that only this machine can reach."""
    return LocalCluster(n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address=None)


def main(client: Client) -> None:
    """Prints the optimum of each scenario, and that of the harder model."""
    base, shares = knapsack(items=20, resources=3), (0.6, 0.8, 1.0, 1.2, 1.4)
    options = Options(time_limit=60)
    results = mip_driver.dask.solve_scenarios(base, client, scale_capacities, shares, options)
    for share, result in zip(shares, results, strict=True):
        print(f"capacity {share:.0%}: {result.status}, worth {result.objective}")

    result = mip_driver.dask.solve(knapsack(items=40, resources=5), client, options)
    print(f"one tree: {result.status}, worth {result.objective}, {result.statistics.nodes} nodes")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        with Client(sys.argv[1]) as remote:
            main(remote)
    else:
        with local_cluster() as cluster, Client(cluster) as local:
            main(local)
