#!/usr/bin/env python3
"""Runs fzn-cp-engine and its peers on MiniZinc problems, and scores them as the Challenge does."""

import argparse
import hashlib
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from challenge.driver import register
from challenge.gecode import gecode_selector
from challenge.problems import Problem, read_problems
from challenge.report import describe, faults, problem_table, summary_table
from challenge.runs import Settings, Solver, run
from challenge.store import Store
from comparison.arguments import names, positive_count, positive_seconds

OURS = "cp-engine"


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="what the list's paths start from")
    add("list", type=Path, help="tab-separated, with the columns name, model, data and goal")
    add("--binary", type=Path, default=Path("target/release/fzn-cp-engine"), help="our solver")
    add("--peer", action="append", default=[], metavar="NAME[=SOLVER]", help="an id or a .msc file")
    add("--results", type=Path, default=Path("target/minizinc"), help="a folder to resume from")
    add("--again", type=names, default=[], metavar="A,B", help="solvers to run afresh")
    add("--problems", type=names, default=[], metavar="A,B", help="only these")
    add("--all-data", action="store_true", help="each data file beside the listed one")
    add("--time-limit", type=positive_seconds, default=20.0, help="with compiling")
    add("--compile-limit", type=positive_seconds, help="seconds of its own for compiling")
    add("--fixed-search", action="store_true", help="in place of free search")
    add("--threads", type=positive_count, default=1, help="for each solver")
    add("--jobs", type=positive_count, default=1, help="runs at once")
    return parser.parse_args()


def fingerprint(contents: bytes) -> str:
    """A short text that changes with the contents."""
    return hashlib.sha256(contents).hexdigest()[:16]


def peer_of(text: str, scratch: Path) -> Solver:
    """The peer that `--peer` names."""
    name, _, selector = text.partition("=")
    if "/" in name:
        raise ValueError(f"`{name}` cannot name a peer; use --peer NAME=SOLVER")
    command = ["minizinc", "--solver-json", selector or name]
    described = subprocess.run(command, capture_output=True, check=False)
    if described.returncode != 0:
        raise ValueError(f"MiniZinc knows no solver `{selector or name}`")
    selector = gecode_selector(scratch) if text == "gecode" else selector or name
    return Solver(name, selector, fingerprint(text.encode() + described.stdout))


def solvers_of(arguments: argparse.Namespace, scratch: Path) -> list[Solver]:
    """Ours, registered in a scratch folder, and the peers."""
    digest = fingerprint(arguments.binary.read_bytes())
    solvers = [Solver(OURS, str(register(arguments.binary, scratch)), digest)]
    solvers += [peer_of(text, scratch) for text in arguments.peer]
    if len({solver.name for solver in solvers}) < len(solvers):
        raise ValueError("two solvers have the same name")
    for name in set(arguments.again) - {solver.name for solver in solvers}:
        raise ValueError(f"--again names `{name}`, which is neither {OURS} nor a peer")
    return solvers


def run_missing(
    problems: list[Problem], stores: list[Store], settings: Settings, arguments: argparse.Namespace
) -> None:
    """Runs what the stores lack, and records each result as it comes."""
    pool = ThreadPoolExecutor(arguments.jobs)
    futures = {
        pool.submit(run, store.solver, problem, settings): (store, problem)
        for problem in problems
        for store in stores
        if problem.name not in store.results or store.solver.name in arguments.again
    }
    try:
        for count, future in enumerate(as_completed(futures), start=1):
            store, problem = futures[future]
            store.add(problem, future.result())
            progress = f"[{count}/{len(futures)}] {store.solver.name} on {problem.name}"
            print(f"{progress}: {describe(future.result())}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)


def compare(arguments: argparse.Namespace, scratch: Path) -> bool:
    """Prints the comparison, and says whether all our answers stand."""
    problems = read_problems(arguments.folder, arguments.list, arguments.problems)
    if arguments.all_data:
        problems = [each for problem in problems for each in problem.with_each_data_file()]
    settings = Settings(
        arguments.time_limit, arguments.compile_limit, not arguments.fixed_search, arguments.threads
    )
    arguments.results.mkdir(parents=True, exist_ok=True)
    stores = [
        Store(arguments.results, solver, settings) for solver in solvers_of(arguments, scratch)
    ]
    run_missing(problems, stores, settings, arguments)
    results = {store.solver.name: store.results for store in stores}
    print(
        problem_table(problems, results), summary_table(problems, results), sep="\n\n", end="\n\n"
    )
    found = faults(problems, results)
    print(
        "\n".join(line for _, line in found)
        or "Each solution is confirmed, and no claim is contradicted."
    )
    return all(solver != OURS for solver, _ in found)


def main() -> int:
    """Exits with 1 if an answer of ours is wrong, unconfirmed or an error, and 2 on bad input."""
    arguments = parse_arguments()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            return 0 if compare(arguments, Path(scratch)) else 1
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
