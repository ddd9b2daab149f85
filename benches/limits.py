#!/usr/bin/env python3
"""Checks that the time limit and the memory limit hold on large generated models.

Each model is solved under several time limits, and then under memory limits that are shares of
the most memory that those runs took. So the limits fall in different phases of the solve.
"""

import argparse
import json
import multiprocessing
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from comparison.process import execute
from large_models.shapes import SHAPES, write

ALLOWED_SECONDS = 0.5
ALLOWED_MEMORY_SHARE = 0.1

# A run that is this late is killed.
HANG_SECONDS = 30

# The lines of the log that begin a phase.
PHASES = {
    "read ": "presolve",
    "presolved": "root",
    "restarted": "root",
    "starting the first LP": "first LP",
    "first LP": "cuts",
    "after cuts": "tree",
}

T = TypeVar("T")


@dataclass(frozen=True)
class Run:
    """A solve under limits, and how it ended."""

    shape: str
    threads: int
    time_limit: float
    memory_limit: int | None
    status: str
    phase: str
    seconds: float
    cpu_seconds: float
    mebibytes: float

    def lateness(self, clock: str) -> float:
        """The seconds beyond the time limit. By the CPU clock, the share of them that it ran."""
        share = min(1, self.cpu_seconds / self.seconds) if clock == "cpu" else 1
        return share * (self.seconds - self.time_limit)

    def excess(self) -> float:
        """The peak beyond the memory limit, as a share of that limit."""
        return self.mebibytes / self.memory_limit - 1 if self.memory_limit else -1

    def has_failed(self, clock: str) -> bool:
        """Whether it crashed or broke a limit."""
        is_late = self.lateness(clock) > ALLOWED_SECONDS
        return self.status == "crash" or is_late or self.excess() > ALLOWED_MEMORY_SHARE


def last_phase(log: str) -> str:
    """The phase that a run had reached, by its log."""
    lines = reversed(log.splitlines())
    begun = (phase for line in lines for start, phase in PHASES.items() if line.startswith(start))
    return next(begun, "reading")


def solve(binary: Path, model: Path, threads: int, seconds: float, mebibytes: int | None) -> Run:
    """Runs the command line, and measures its whole process."""
    command = [str(binary), "solve", str(model), "--json", f"--threads={threads}"]
    command += [f"--time-limit={seconds}", *([f"--memory-limit={mebibytes}"] if mebibytes else [])]
    finished = execute(command, seconds + HANG_SECONDS)
    if finished.exit_code != 0:
        print(finished.describe(), file=sys.stderr)
    return Run(
        shape=model.stem,
        threads=threads,
        time_limit=seconds,
        memory_limit=mebibytes,
        status=json.loads(finished.output)["status"] if finished.exit_code == 0 else "crash",
        phase=last_phase(finished.errors),
        seconds=finished.seconds,
        cpu_seconds=finished.cpu_seconds,
        mebibytes=finished.peak_mebibytes,
    )


def runs_on(model: Path, threads: int, arguments: argparse.Namespace) -> Iterator[Run]:
    """The runs under each time limit, and then those under each memory limit."""
    binary, peak = arguments.binary.absolute(), 0.0
    for seconds in arguments.time_limits:
        run = solve(binary, model, threads, seconds, None)
        peak = max(peak, run.mebibytes)
        yield run
    for share in arguments.memory_shares:
        yield solve(binary, model, threads, max(arguments.time_limits), round(share * peak))


def generated(shape: str, nonzeros: int, folder: Path) -> Path:
    """Writes the model from another process, since a child's peak starts from its parent's."""
    model = folder / f"{shape}.mps"
    with multiprocessing.Pool(1) as pool:
        pool.apply(write, (shape, nonzeros, model))
    return model


def list_of(item: Callable[[str], T]) -> Callable[[str], list[T]]:
    """A parser of values that are separated by commas."""
    return lambda text: [item(word) for word in text.split(",")]


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("--binary", type=Path, default=Path("target/release/mip-driver"), help="our solver")
    add("--nonzeros", type=int, default=1_000_000, help="of each model")
    add("--shapes", type=list_of(str), default=",".join(SHAPES), help="of the models")
    add("--threads", type=list_of(int), default="1,4", help="to solve with")
    add("--time-limits", type=list_of(float), default="0.2,1,2.5,6", help="in seconds")
    add("--memory-shares", type=list_of(float), default="0.15,0.45,0.85", help="of the peak")
    add("--clock", choices=["wall", "cpu"], default="wall", help="that judges lateness")
    arguments = parser.parse_args()
    if unknown := set(arguments.shapes) - set(SHAPES):
        parser.error(f"no such shape: {', '.join(sorted(unknown))}")
    return arguments


def main() -> None:
    """Prints each run and the worst overruns. The exit code is 1 if a limit was broken."""
    arguments = parse_arguments()
    print("shape         threads  limit s  wall s   CPU s  limit MiB  peak MiB  phase     status")
    runs = []
    for shape in arguments.shapes:
        with tempfile.TemporaryDirectory() as folder:
            model = generated(shape, arguments.nonzeros, Path(folder))
            for run in (run for n in arguments.threads for run in runs_on(model, n, arguments)):
                runs.append(run)
                print(
                    f"{run.shape:<13} {run.threads:>7} {run.time_limit:8.2f} {run.seconds:7.2f}"
                    f" {run.cpu_seconds:7.2f} {run.memory_limit or '-':>10} {run.mebibytes:9.0f}"
                    f"  {run.phase:<9} {run.status}"
                    f"{'  FAILED' if run.has_failed(arguments.clock) else ''}",
                    flush=True,
                )
    for threads in arguments.threads:
        chosen = [run for run in runs if run.threads == threads]
        lateness = max(run.lateness(arguments.clock) for run in chosen)
        excess = max(run.excess() for run in chosen)
        print(f"--threads {threads}: at worst {lateness:+.2f} s and {excess:+.1%} of the memory")
    failures = sum(run.has_failed(arguments.clock) for run in runs)
    print(f"{failures} of {len(runs)} runs failed")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
