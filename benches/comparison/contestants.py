"""The solvers that take part: our binary with some arguments, or a peer under some interpreter."""

import functools
import hashlib
import json
import shutil
import tempfile
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from comparison import peer_worker
from comparison.process import Finished, execute
from comparison.results import Answer, Run

# A solver that ignores its time limit is killed this long after it.
KILL_AFTER_SECONDS = 20.0
# Our own clock is believed if the process as a whole took no more than this on top.
START_UP_SECONDS = 0.1
# The limit for everything that is not a solve.
CHORE_SECONDS = 300.0


@dataclass(frozen=True)
class Ours:
    """`mip-driver solve`, which like a peer times itself, reading included."""

    name: str
    binary: Path
    arguments: tuple[str, ...] = ()

    def thread_count(self, default: int) -> int:
        """The value of `--threads` among the arguments, if they have one."""
        values = (value for flag, value in pairwise(self.arguments) if flag == "--threads")
        return int(next(values, default))

    def fingerprint(self) -> str:
        """Changes with the binary, so that a rebuilt one does not inherit old results."""
        return " ".join(
            [hashlib.sha256(self.binary.read_bytes()).hexdigest()[:12], *self.arguments]
        )

    def solve(self, model: Path, run: Run) -> Answer:
        """Solves the model, and then checks the solution file outside the measured time."""
        with tempfile.TemporaryDirectory() as folder:
            solution, memory = Path(folder, "solution"), Path(folder, "memory")
            command = [*_memory_meter(memory), str(self.binary), "solve", str(model), "--json"]
            command += ["--quiet", "--time-limit", str(run.time_limit), "--seed", str(run.seed)]
            command += ["--solution", str(solution), *self.arguments]
            command += [] if "--threads" in command else ["--threads", str(run.threads)]
            command += ["--relax"] if run.relax else []
            finished = execute(command, run.time_limit + KILL_AFTER_SECONDS)
            if finished.exit_code != 0:
                return _failure(finished)
            answer = _our_answer(finished)
            if memory.exists():
                answer = replace(answer, peak_mebibytes=int(memory.read_text()) / 1024)
            return answer if answer.objective is None else self._checked(answer, model, solution)

    def _checked(self, answer: Answer, model: Path, solution: Path) -> Answer:
        check = execute([str(self.binary), "check", str(model), str(solution)], CHORE_SECONDS)
        if check.exit_code == 0:
            return answer
        return replace(answer, solution_rejected=True, message=check.describe())


@dataclass(frozen=True)
class Peer:
    """Another solver, in a fresh interpreter that times itself."""

    name: str
    interpreter: str
    # Its threads, if they are not the comparison's. They share that many cores.
    workers: int | None = None

    def thread_count(self, default: int) -> int:
        """A peer has the comparison's number."""
        return default

    def fingerprint(self) -> str:
        """The version of the peer's package. Raises `ValueError` if it is not installed."""
        package = peer_worker.PEERS[self.name][0].partition(".")[0]
        script = f"import importlib.metadata as m; print(m.version('{package}'))"
        finished = execute([self.interpreter, "-c", script], CHORE_SECONDS)
        if finished.exit_code != 0:
            raise ValueError(f"{self.interpreter} has no `{package}`: see --{self.name}-python")
        workers = f" with {self.workers} workers" if self.workers else ""
        return f"{package} {finished.output.strip()}{workers}"

    def solve(self, model: Path, run: Run) -> Answer:
        """Solves the model."""
        threads = self.workers or run.threads
        arguments = [self.name, model, run.time_limit, run.seed, run.relax, threads]
        command = [self.interpreter, peer_worker.__file__, *map(str, arguments)]
        finished = execute(command, run.time_limit + KILL_AFTER_SECONDS)
        if finished.exit_code != 0:
            return _failure(finished)
        return Answer(**json.loads(finished.output.splitlines()[-1]))


Contestant = Ours | Peer


def _failure(finished: Finished) -> Answer:
    status = "killed" if finished.was_killed else "crash"
    return Answer(status, finished.seconds, finished.cpu_seconds, message=finished.describe())


def _our_answer(finished: Finished) -> Answer:
    try:
        report = json.loads(finished.output)
        return Answer(
            status=report["status"],
            seconds=max(report["seconds"], finished.seconds - START_UP_SECONDS),
            cpu_seconds=finished.cpu_seconds,
            objective=report["objective"],
            bound=report["bound"],
            maximise=report["sense"] == "maximize" if report.get("sense") else None,
            nodes=report["nodes"],
            lp_iterations=report["lp_iterations"],
            switch_seconds=report["switch_seconds"],
            counters=report["counters"],
            incumbents=[[each["seconds"], each["objective"]] for each in report["incumbents"]],
        )
    except (ValueError, KeyError):
        return _failure(finished)


def _memory_meter(report: Path) -> list[str]:
    """A prefix that writes a command's peak kibibytes to `report`.

    A direct child would inherit this interpreter's peak, which exceeds that of a small solve.
    """
    timer = _gnu_time()
    return [timer, "--format=%M", f"--output={report}"] if timer else []


@functools.cache
def _gnu_time() -> str | None:
    timer = shutil.which("time")
    return timer if timer and execute([timer, "--version"], CHORE_SECONDS).exit_code == 0 else None
