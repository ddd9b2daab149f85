"""Planning the runs of a comparison, doing those that are missing, and judging them."""

import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from comparison.arguments import names, positive_count, positive_seconds
from comparison.contestants import Contestant
from comparison.index import Instance
from comparison.report import Entry
from comparison.results import Results, Run
from comparison.verdict import Kind, judge

Plan = dict[Run, tuple[Contestant, Instance]]


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments that choose the models and our solver."""
    add = parser.add_argument
    add("folder", type=Path, help="the folder that the index's file names start from")
    add("index", type=Path, help="the tab-separated list of models and answers")
    add("sets", nargs="+", help="the sets to run")
    add("--binary", type=Path, default=Path("target/release/mip-driver"), help="our solver")
    add("--models", type=names, default=[], metavar="A,B", help="only these models")


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments that say which runs to do, and how."""
    add_model_arguments(parser)
    add = parser.add_argument
    add("--time-limit", type=positive_seconds, default=60.0, help="seconds a run (60)")
    add("--seeds", type=positive_count, default=1, metavar="N", help="run seeds 0 to N - 1 (1)")
    add("--shift", type=positive_seconds, default=1.0, help="of the geometric mean (1)")
    add("--threads", type=positive_count, default=1, help="for each solver (1)")
    add("--jobs", type=positive_count, default=2, help="runs at once (2)")
    add("--pin", action="store_true", help="give each job cores of its own")
    add("--clock", choices=["wall", "cpu"], default="wall", help="the time to report (wall)")
    add("--lp-sets", type=names, default=["netlib", "infeasible-lp"], help="sets run with --relax")
    add("--results", type=Path, metavar="FILE", help="JSON lines to append to and resume from")


def run_all(
    instances: list[Instance], contestants: list[Contestant], arguments: argparse.Namespace
) -> list[Entry]:
    """Every contestant's judged run on every model and seed."""
    plan = _plan(instances, contestants, arguments)
    results = Results(arguments.results)
    threads = max((run.threads for run in plan), default=1)
    _run_missing(plan, results, _pool(arguments.jobs, threads if arguments.pin else None))
    return [
        Entry(run, results.answers[run], judge(instance, results.answers[run], run.time_limit))
        for run, (_, instance) in plan.items()
    ]


def print_faults(entries: list[Entry], peers: list[str]) -> bool:
    """Lists every fault, and tells whether one of ours voids the run."""
    is_void = False
    for entry in entries:
        run, verdict = entry.run, entry.verdict
        if verdict.reason:
            place = f"{run.contestant} on {run.model}, seed {run.seed}"
            print(f"{verdict.kind.value}: {place}: {verdict.reason}")
        is_void |= verdict.kind in (Kind.WRONG, Kind.CRASH) and run.contestant not in peers
    if is_void:
        print("The run is void: mip-driver crashed or gave a wrong answer.")
    return is_void


def _plan(
    instances: list[Instance], contestants: list[Contestant], arguments: argparse.Namespace
) -> Plan:
    """The runs of one model follow each other, so that they meet the same load on the machine."""
    fingerprints = {each: each.fingerprint() for each in contestants}
    plan: Plan = {}
    for seed in range(arguments.seeds):
        for instance in instances:
            relax = any(name in arguments.lp_sets for name in instance.sets)
            for solver, fingerprint in fingerprints.items():
                limit, threads = arguments.time_limit, solver.thread_count(arguments.threads)
                run = Run(solver.name, fingerprint, instance.name, seed, limit, relax, threads)
                plan[run] = (solver, instance)
    return plan


def share_out(cores: set[int], jobs: int, each: int) -> list[list[int]]:
    """So many cores for each job, with none in common."""
    if jobs * each > len(cores):
        raise ValueError(f"--pin needs {jobs * each} cores, and there are {len(cores)}")
    return [sorted(cores)[job * each : (job + 1) * each] for job in range(jobs)]


def _pool(jobs: int, pinned_cores: int | None) -> ThreadPoolExecutor:
    """A solver inherits the cores of the thread that starts it."""
    if pinned_cores is None:
        return ThreadPoolExecutor(jobs)
    shares = share_out(os.sched_getaffinity(0), jobs, pinned_cores)
    return ThreadPoolExecutor(jobs, initializer=lambda: os.sched_setaffinity(0, shares.pop()))


def _run_missing(plan: Plan, results: Results, pool: ThreadPoolExecutor) -> None:
    """Does each run that has no result yet, and logs it to standard error."""
    futures = {
        pool.submit(contestant.solve, instance.path, run): run
        for run, (contestant, instance) in plan.items()
        if run not in results.answers
    }
    try:
        for count, future in enumerate(as_completed(futures), start=1):
            run, answer = futures[future], future.result()
            results.add(run, answer)
            verdict = judge(plan[run][1], answer, run.time_limit)
            outcome = f"{verdict.kind.value} {answer.seconds:.2f} s {verdict.reason}".rstrip()
            print(f"{count}/{len(futures)} {run.model} {run.contestant} {outcome}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)
