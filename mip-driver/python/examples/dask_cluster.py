"""Solves a batch of scenarios on a Dask cluster, and races several seeds on one hard model.

Models, options and results pickle, so they travel as they are. A solve releases the GIL, so a
worker can run one on each of its threads and still answer its scheduler.

With no argument this starts a cluster on this machine. Otherwise give a scheduler's address.
"""

import sys
from collections.abc import Sequence

import numpy as np
from distributed import Client, Event, LocalCluster
from numpy.typing import NDArray

from mip_driver import Kind, Model, Options, Result, Status

CONCLUSIVE = (Status.OPTIMAL, Status.GAP_LIMIT, Status.INFEASIBLE, Status.UNBOUNDED)


def knapsack(items: int, resources: int) -> Model:
    """Items whose worth follows their weights, with room for half of each resource."""
    random = np.random.default_rng(0)
    weights = random.integers(1, 1000, size=(resources, items))
    worth = weights.sum(axis=0) // resources + random.integers(0, 500, size=items)
    model = Model(maximize=True)
    model.add_variables(items, kind=Kind.INTEGER, upper=1, cost=worth)
    model.add_rows(weights, upper=weights.sum(axis=1) // 2)
    return model


def solve_scenario(base: Model, capacities: NDArray[np.float64], options: Options) -> Result:
    """Solves the model with other upper sides. Tasks on one worker share `base`, hence the copy."""
    model = base.copy()
    model.set_rows(np.arange(model.row_count), upper=capacities)
    return model.solve(options)


def solve_scenarios(
    client: Client, base: Model, scenarios: Sequence[NDArray[np.float64]], options: Options
) -> list[Result]:
    """One result for each scenario. The model is sent once, and a task holds only its own sides."""
    shared = client.scatter(base)
    futures = [client.submit(solve_scenario, shared, each, options) for each in scenarios]
    return list(client.gather(futures))


def run_entrant(model: Model, options: Options, finished: Event) -> Result:
    """Solves until this entrant or another has an answer."""
    result = model.solve(options, interrupt=finished)
    if result.status in CONCLUSIVE:
        finished.set()
    return result


def race(client: Client, model: Model, entrants: Sequence[Options]) -> list[Result]:
    """One result for each entrant. The first with an answer interrupts the others.

    Cancelling a future does not stop a task that is running, but an event does.
    """
    shared, finished = client.scatter(model), Event(client=client)
    futures = [client.submit(run_entrant, shared, each, finished, pure=False) for each in entrants]
    try:
        return list(client.gather(futures))
    finally:
        # After an error or Ctrl-C too, no solve is left running.
        finished.set()


def local_cluster() -> LocalCluster:
    """Two worker processes that only this machine can reach."""
    return LocalCluster(n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address=None)


def main(client: Client) -> None:
    """Prints the optimum of each scenario, and how each seed fared."""
    base, shares = knapsack(items=20, resources=3), (0.6, 0.8, 1.0, 1.2, 1.4)
    scenarios = [share * base.rows().upper for share in shares]
    results = solve_scenarios(client, base, scenarios, Options(time_limit=60))
    for share, result in zip(shares, results, strict=True):
        print(f"capacity {share:.0%}: {result.status}, worth {result.objective}")

    entrants = [Options(seed=seed, time_limit=60) for seed in range(4)]
    for seed, result in enumerate(race(client, knapsack(items=40, resources=5), entrants)):
        print(f"seed {seed}: {result.status}, worth {result.objective}, bound {result.bound}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        with Client(sys.argv[1]) as remote:
            main(remote)
    else:
        with local_cluster() as cluster, Client(cluster) as local:
            main(local)
