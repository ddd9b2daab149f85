"""The tables of a comparison. The first solver is ours."""

from comparison.report import markdown

from .problems import Problem
from .runs import Check, Result, Status
from .scoring import PROVED, points, wrong_answers

# By solver, and then by the problem's name.
Results = dict[str, dict[str, Result]]


def results_on(problem: Problem, results: Results) -> dict[str, Result]:
    """Each solver's result on one problem."""
    return {solver: by_problem[problem.name] for solver, by_problem in results.items()}


def pair_points(problem: Problem, results: Results, first: str, second: str) -> tuple[float, float]:
    """The points of two solvers against each other."""
    answers = results_on(problem, results)
    wrong = wrong_answers(problem, answers)
    one, other = (None if solver in wrong else answers[solver] for solver in (first, second))
    return points(problem, one, other), points(problem, other, one)


def describe(result: Result) -> str:
    """A result in a few words."""
    words = [result.status.value] if result.status != Status.FEASIBLE else []
    words += [str(result.objective)] if result.objective is not None else []
    return " ".join(words) + (f", {result.seconds:.2f} s" if result.status in PROVED else "")


def problem_table(problems: list[Problem], results: Results) -> str:
    """Each answer, and our points against each peer."""
    ours, *peers = results
    rows = [["problem", "goal", *results, *(f"points against {peer}" for peer in peers)]]
    for problem in problems:
        answers = map(describe, results_on(problem, results).values())
        scores = (f"{pair_points(problem, results, ours, peer)[0]:.2f}" for peer in peers)
        rows.append([problem.name, problem.goal, *answers, *scores])
    return markdown(rows)


def summary_table(problems: list[Problem], results: Results) -> str:
    """What each solver proved and found, and how we and each peer share the points."""
    ours = next(iter(results))
    rows = [["solver", "proved", "with a solution", "our points", "its points", "our share"]]
    for solver, by_problem in results.items():
        answers = [by_problem[problem.name] for problem in problems]
        proved = sum(answer.status in PROVED for answer in answers)
        found = sum(answer.check is not None for answer in answers)
        pairs = [pair_points(problem, results, ours, solver) for problem in problems]
        own, other = (sum(pair[side] for pair in pairs) for side in (0, 1))
        share = f"{100 * own / (own + other):.1f} %" if own + other > 0 else ""
        scores = ["", "", ""] if solver == ours else [f"{own:.2f}", f"{other:.2f}", share]
        rows.append([solver, str(proved), str(found), *scores])
    return markdown(rows)


def faults(problems: list[Problem], results: Results) -> list[tuple[str, str]]:
    """Each wrong answer, error and unconfirmed solution, as its solver and a line of text."""
    found = []
    for problem in problems:
        answers = results_on(problem, results)
        wrong = wrong_answers(problem, answers)
        for solver, answer in answers.items():
            if solver in wrong:
                found.append((solver, f"WRONG: {solver} on {problem.name}: {wrong[solver]}"))
            elif answer.remark:
                kind = "unconfirmed" if answer.check == Check.UNCONFIRMED else "error"
                found.append((solver, f"{kind}: {solver} on {problem.name}: {answer.remark}"))
    return found
