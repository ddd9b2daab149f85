"""One tree and batches of scenarios on a Dask cluster on this machine."""

import dataclasses
import itertools
import os
import signal
import threading
import time

import pytest
from distributed import Client
from scipy.optimize import milp

import dask_cluster
import mip_driver.dask
from mip_driver import Options, _cluster
from models import endless_search, knapsack, maximum

# The tree does all the work, in tasks of under a millisecond.
SHORT_TASKS = Options(
    rapid="off",
    tuning={"threads.lag": 2_000, "heuristics": False, "cuts": False, "restarts": False},
)


@pytest.fixture(scope="module")
def client():
    with dask_cluster.local_cluster() as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def hard():
    """A model with a tree of hundreds of nodes, and its optimum as SciPy's HiGHS finds it."""
    model = dask_cluster.knapsack(items=40, resources=5)
    rows = (model.matrix(), -float("inf"), model.rows().upper)
    gap = {"mip_rel_gap": 0}
    found = milp(
        -model.variables().cost, constraints=rows, integrality=1, bounds=(0, 1), options=gap
    )
    return model, round(-found.fun)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def await_idleness(client):
    """Returns once no worker holds a task or runs one."""
    wait_until(
        lambda: not any(client.run(lambda dask_worker: len(dask_worker.state.tasks)).values())
    )


def test_the_workers_race_and_then_share_one_tree(client, hard):
    model, optimum = hard
    incumbents = []
    result = mip_driver.dask.solve(model, client, SHORT_TASKS, on_incumbent=incumbents.append)
    assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum)
    assert incumbents[-1].objective == optimum and model.last_result is result
    counters = result.statistics.counters
    assert (counters["cluster.workers"], counters["cluster.racers"]) == (2, 2)
    assert counters["cluster.tasks"] > 0 and "threads.abandoned" not in counters
    await_idleness(client)


def test_a_worker_that_is_killed_in_mid_solve_loses_no_node(client, hard, monkeypatch):
    (model, optimum), processes = hard, client.run(os.getpid)
    submit, count = _cluster.DaskCluster.submit, itertools.count(1)

    def submit_and_kill(self, worker, task):
        if next(count) != 4:
            return submit(self, worker, task)
        # The process is frozen first, so it dies with the task unanswered.
        process = processes[self._addresses[worker]]
        os.kill(process, signal.SIGSTOP)
        submit(self, worker, task)
        os.kill(process, signal.SIGKILL)
        wait_until(lambda: client.nthreads().keys() - processes.keys())

    monkeypatch.setattr(_cluster, "ASKING_SECONDS", 0)
    monkeypatch.setattr(_cluster.DaskCluster, "submit", submit_and_kill)
    result = mip_driver.dask.solve(model, client, dataclasses.replace(SHORT_TASKS, threads=1))
    assert (result.status, result.objective) == ("optimal", optimum)
    # Dask has replaced the process, and the new worker has joined the solve.
    assert result.statistics.counters["cluster.workers"] == 3
    assert "threads.abandoned" not in result.statistics.counters


def test_a_checkpoint_passes_between_one_machine_and_the_cluster(
    client, hard, tmp_path, monkeypatch
):
    (model, optimum), file, event = hard, tmp_path / "run.ckpt", threading.Event()
    model.solve(dataclasses.replace(SHORT_TASKS, node_limit=20, checkpoint=file))
    submit = _cluster.DaskCluster.submit

    def submit_and_stop(self, worker, task):
        submit(self, worker, task)
        event.set()

    monkeypatch.setattr(_cluster.DaskCluster, "submit", submit_and_stop)
    resuming = dataclasses.replace(SHORT_TASKS, resume=file, checkpoint=file)
    stopped = mip_driver.dask.solve(model, client, resuming, interrupt=event)
    assert stopped.status == "interrupted" and stopped.bound >= optimum
    assert "cluster.racers" not in stopped.statistics.counters
    result = model.solve(resuming)
    assert (result.status, result.objective) == ("optimal", optimum)
    assert result.statistics.counters["checkpoints.resumed_nodes"] > 1


def test_a_time_limit_ends_the_solve_with_its_best_solution(client):
    reports = []
    options = Options(time_limit=1.5, tuning={"heuristics": False})
    result = mip_driver.dask.solve(endless_search(), client, options, on_progress=reports.append)
    assert result.status == "time_limit" and result.bound <= result.objective
    assert reports


def test_ctrl_c_ends_the_tasks_and_keeps_the_best_solution(client, monkeypatch, ctrl_c):
    finished = _cluster.DaskCluster.finished

    def press(self):
        ctrl_c()
        return finished(self)

    monkeypatch.setattr(_cluster.DaskCluster, "finished", press)
    model, endless_tasks = endless_search(), {"threads.lag": 10**12}
    with pytest.raises(KeyboardInterrupt):
        mip_driver.dask.solve(model, client, Options(tuning=endless_tasks))
    assert model.last_result.status == "interrupted" and model.last_result.solutions
    await_idleness(client)


def test_each_scenario_gets_its_own_optimum_on_one_thread(client):
    model, shares = knapsack(), [0.4, 0.7, 1.0, 1.3]
    change, eager = dask_cluster.scale_capacities, Options(tuning={"threads.lag": 0})
    results = mip_driver.dask.solve_scenarios(model, client, change, shares, eager)
    for share, result in zip(shares, results, strict=True):
        scenario = model.copy()
        change(scenario, share)
        assert result.objective == maximum(scenario)
        assert "threads.started" not in result.statistics.counters


def test_an_exception_in_one_scenario_ends_the_others(client):
    def change(model, divisor):
        model.objective_constant = 1 / divisor

    with pytest.raises(ZeroDivisionError):
        mip_driver.dask.solve_scenarios(endless_search(), client, change, [1, 0, 2])
    await_idleness(client)


def test_the_example_runs(client, capsys):
    dask_cluster.main(client)
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 6 and all("optimal" in line for line in lines)
