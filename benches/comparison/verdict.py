"""Judges an answer against the known one."""

from dataclasses import dataclass
from enum import Enum

from comparison.index import Instance
from comparison.results import Answer

# The listed objectives are rounded, so they are compared to this relative tolerance.
OBJECTIVE_TOLERANCE = 1e-6
# How far past its time limit a solver may end.
OVERRUN_SECONDS = 0.5
PROVED = ("optimal", "infeasible", "unbounded")


class Kind(Enum):
    """The classes of answer, with the word that the table shows."""

    SOLVED = "solved"
    UNSOLVED = "unsolved"
    OVERRUN = "OVERRUN"
    CRASH = "CRASH"
    WRONG = "WRONG"


@dataclass(frozen=True)
class Verdict:
    """The class of an answer, and for a fault its cause."""

    kind: Kind
    reason: str = ""


def compare_objectives(value: float, reference: float) -> int:
    """-1, 0 or 1 as `value` is below, within the tolerance of, or above `reference`."""
    margin = OBJECTIVE_TOLERANCE * max(1.0, abs(reference))
    return (value > reference + margin) - (value < reference - margin)


def judge(instance: Instance, answer: Answer, time_limit: float) -> Verdict:
    """A wrong answer outranks an overrun, and an answer after the limit is not a solved model."""
    if answer.status == "crash":
        return Verdict(Kind.CRASH, answer.message)
    if reason := _contradiction(instance, answer):
        return Verdict(Kind.WRONG, reason)
    if answer.status == "killed" or answer.seconds > time_limit + OVERRUN_SECONDS:
        return Verdict(Kind.OVERRUN, f"ran {answer.seconds:.1f} s with a limit of {time_limit:g} s")
    return Verdict(Kind.SOLVED if answer.status in PROVED else Kind.UNSOLVED)


def _contradiction(instance: Instance, answer: Answer) -> str | None:
    if answer.solution_rejected:
        return f"the solution fails the check: {answer.message}"
    if answer.status in PROVED and answer.status != instance.status:
        return f"{answer.status}, but the model is {instance.status}"
    optimum = instance.objective
    if optimum is None:
        has_solution = instance.status == "infeasible" and answer.objective is not None
        return "a solution, but the model is infeasible" if has_solution else None
    if answer.status == "optimal" and (
        answer.objective is None or compare_objectives(answer.objective, optimum) != 0
    ):
        return f"objective {answer.objective}, but the optimum is {optimum}"
    return _broken_enclosure(answer, optimum)


def _broken_enclosure(answer: Answer, optimum: float) -> str | None:
    """A solver that does not give the objective's sense shows it by its incumbent and bound."""
    maximise = answer.maximise
    if maximise is None:
        if answer.objective is None or answer.bound is None:
            return None
        maximise = answer.bound > answer.objective
    better = 1 if maximise else -1
    if answer.objective is not None and compare_objectives(answer.objective, optimum) == better:
        return f"incumbent {answer.objective} beats the optimum {optimum}"
    if answer.bound is not None and compare_objectives(answer.bound, optimum) == -better:
        return f"bound {answer.bound} cuts off the optimum {optimum}"
    return None
