"""Running one solver on one problem, and confirming its solution."""

import tempfile
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from .driver import Transcript, call_minizinc
from .problems import Problem

CONFIRMATION_SECONDS = 60.0


class Status(StrEnum):
    """How a run ended. A solution of a satisfaction problem is optimal."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    FEASIBLE = "feasible"
    UNKNOWN = "unknown"
    NOT_COMPILED = "not compiled"
    ERROR = "error"


class Check(StrEnum):
    """What MiniZinc and Gecode make of a solution."""

    CONFIRMED = "confirmed"
    UNCONFIRMED = "unconfirmed"
    REFUTED = "refuted"


@dataclass(frozen=True)
class Solver:
    """A contestant."""

    name: str
    # What `minizinc --solver` takes: an id or a configuration file.
    selector: str
    # Changes when old results no longer count.
    version: str


@dataclass(frozen=True)
class Settings:
    """The rules of a run."""

    time_limit: float
    # If given, compiling has this much time of its own.
    compile_limit: float | None = None
    is_free: bool = True
    threads: int = 1


@dataclass(frozen=True)
class Result:
    """A run that has ended. Its time includes compiling."""

    status: Status
    seconds: float
    objective: int | None = None
    # Of the last solution, if there is one.
    check: Check | None = None
    remark: str = ""


def run(solver: Solver, problem: Problem, settings: Settings) -> Result:
    """Solves a problem, and confirms the last solution."""
    arguments = ["--solver", solver.selector, "-p", str(settings.threads)]
    arguments += ["-f"] * settings.is_free + ["-i"] * (problem.goal != "sat")
    if settings.compile_limit is not None:
        arguments += ["--solver-time-limit", str(round(1000 * settings.time_limit))]
    limit = settings.time_limit + (settings.compile_limit or 0.0)
    transcript = call_minizinc([*arguments, str(problem.model), str(problem.data)], limit)
    status, remark = status_of(transcript, problem), transcript.error or ""
    if transcript.solution is None:
        return Result(status, transcript.seconds, remark=remark)
    check, reason = confirm(problem, transcript.solution, transcript.objective)
    return Result(status, transcript.seconds, transcript.objective, check, remark or reason)


def status_of(transcript: Transcript, problem: Problem) -> Status:
    """What a run claims."""
    if transcript.solution is not None:
        is_proved = problem.goal == "sat" or transcript.status == "OPTIMAL_SOLUTION"
        return Status.OPTIMAL if is_proved else Status.FEASIBLE
    if transcript.status == "UNSATISFIABLE":
        return Status.INFEASIBLE
    if transcript.error is not None:
        return Status.ERROR
    return Status.UNKNOWN if transcript.is_compiled else Status.NOT_COMPILED


def confirm(problem: Problem, solution: str, objective: int | None) -> tuple[Check, str]:
    """Compiles the model with the solution as data, and has Gecode fill in what that leaves open.

    MiniZinc's own decompositions stand in for every solver's global constraints.
    """
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "solution.dzn"
        data.write_text(solution, encoding="utf-8")
        arguments = ["--solver", "gecode", "-G", "std", "--allow-multiple-assignments"]
        files = [str(problem.model), str(problem.data), str(data)]
        referee = call_minizinc(arguments + files, CONFIRMATION_SECONDS)
    if referee.solution is not None and problem.cost(referee.objective) <= problem.cost(objective):
        return Check.CONFIRMED, ""
    if referee.status == "UNSATISFIABLE":
        return Check.REFUTED, "it violates the model"
    if referee.status == "OPTIMAL_SOLUTION":
        return Check.REFUTED, f"its objective is {referee.objective}"
    return Check.UNCONFIRMED, referee.error or "Gecode ran out of time"
