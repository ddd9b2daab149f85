"""Solving on a Dask cluster: one model on all its workers, or many scenarios side by side.

The client and the workers need the same release of `mip_driver`.
"""

import contextlib
import dataclasses
from collections.abc import Callable, Iterable
from typing import TypeVar

import distributed

from mip_driver import _callbacks, _cluster
from mip_driver._by_variable import ByVariable, Start
from mip_driver._callbacks import Event, Point, Progress
from mip_driver._model import Model
from mip_driver._options import Options, given_or_default
from mip_driver._result import Result

__all__ = ["solve", "solve_scenarios"]

_Scenario = TypeVar("_Scenario")


def solve(
    model: Model,
    client: distributed.Client,
    options: Options | None = None,
    *,
    start: Start | None = None,
    priorities: ByVariable | None = None,
    interrupt: Event | None = None,
    log: Callable[[str], object] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    on_incumbent: Callable[[Point], object] | None = None,
) -> Result:
    """Solves the model with one tree that the client's workers share.

    This process presolves, solves the root and checks each solution. Workers may join or die at any
    time, and the solve waits while there are none. Each uses all its threads, or at most
    `Options.threads`. The other arguments are those of `Model.solve`, and so is the handling of
    Ctrl-C and of exceptions.
    """
    _check(model, client)
    options = given_or_default(options)
    callbacks = _callbacks.Callbacks(log=log, on_progress=on_progress, on_incumbent=on_incumbent)
    with contextlib.closing(_cluster.DaskCluster(client, options.threads)) as cluster:
        result, warnings = model._solve(
            options, callbacks, interrupt, start=start, priorities=priorities, cluster=cluster
        )
    _callbacks.warn(warnings)
    return result


def solve_scenarios(
    model: Model,
    client: distributed.Client,
    change: Callable[[Model, _Scenario], object],
    scenarios: Iterable[_Scenario],
    options: Options | None = None,
) -> list[Result]:
    """One result for each scenario: that of a copy of the model after `change(copy, scenario)`.

    The model goes to each worker once. Dask runs a solve on each thread of a worker, so a solve has
    one thread unless `Options.threads` asks for more. An exception or Ctrl-C ends them all.
    """
    _check(model, client)
    options = given_or_default(options)
    if options.checkpoint is not None or options.resume is not None:
        raise ValueError("scenarios cannot share a checkpoint")
    options = dataclasses.replace(options, threads=options.threads or 1)
    shared = client.submit(Model.copy, model, pure=False)
    with _cluster.wanted(client) as is_wanted:
        futures = [
            client.submit(_solve_scenario, shared, change, each, options, is_wanted, pure=False)
            for each in scenarios
        ]
        try:
            return list(client.gather(futures))
        finally:
            client.cancel([shared, *futures])


def _solve_scenario(
    shared: Model,
    change: Callable[[Model, _Scenario], object],
    scenario: _Scenario,
    options: Options,
    is_wanted: distributed.Event,
) -> Result:
    model = shared.copy()
    change(model, scenario)
    return model.solve(options, interrupt=_cluster.Ending(is_wanted))


def _check(model: object, client: object) -> None:
    if not isinstance(model, Model):
        raise TypeError(f"`model` must be a mip_driver.Model, not {type(model).__name__}")
    if not isinstance(client, distributed.Client):
        raise TypeError(f"`client` must be a distributed.Client, not {type(client).__name__}")
