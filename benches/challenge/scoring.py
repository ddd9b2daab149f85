"""Wrong answers, and the points of the Challenge's complete scoring."""

from .problems import Problem
from .runs import Check, Result, Status

PROVED = (Status.OPTIMAL, Status.INFEASIBLE)


def wrong_answers(problem: Problem, results: dict[str, Result]) -> dict[str, str]:
    """By solver, why its answer is wrong: it is refuted, or another's solution contradicts it."""
    witnesses = {
        name: result
        for name, result in results.items()
        if result.check not in (None, Check.REFUTED)
    }
    wrong = {}
    for name, result in results.items():
        if result.check == Check.REFUTED:
            wrong[name] = f"its solution is refuted: {result.remark}"
        for other, witness in witnesses.items():
            is_better = problem.cost(witness.objective) < problem.cost(result.objective)
            if result.status == Status.INFEASIBLE:
                wrong[name] = (
                    f"it claims infeasibility, but {other} has a solution ({witness.check})"
                )
            elif result.status == Status.OPTIMAL and is_better:
                wrong[name] = (
                    f"it claims the optimum {result.objective}, "
                    f"but {other} has {witness.objective} ({witness.check})"
                )
    return wrong


def points(problem: Problem, own: Result | None, other: Result | None) -> float:
    """What one solver scores against another. A wrong answer is given as `None`.

    The better answer takes the point: by proof, then by objective. Two proofs share it by their
    times. Two equal solutions without proof both took the whole limit, so they halve it. A solver
    without an answer never scores.
    """
    if own is None or own.status not in (*PROVED, Status.FEASIBLE):
        return 0.0
    if other is None or other.status not in (*PROVED, Status.FEASIBLE):
        return 1.0
    if own.status in PROVED and other.status in PROVED:
        total = own.seconds + other.seconds
        return other.seconds / total if total > 0 else 0.5
    own_rank, other_rank = (
        (result.status not in PROVED, problem.cost(result.objective)) for result in (own, other)
    )
    return 0.5 if own_rank == other_rank else float(own_rank < other_rank)
