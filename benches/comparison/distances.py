"""How near each solver has come to the optima, for a set whose models outlast the limit."""

from statistics import fmean

from comparison.index import Instance
from comparison.report import Entry, markdown
from comparison.verdict import Kind

# A value this near to the optimum, relative to its size or to one, has reached it.
AGREEMENT = 1e-6


def distance(value: float | None, optimum: float) -> float:
    """The difference over the larger of the two; 1 with no value or with a wrong sign."""
    if value is None:
        return 1.0
    if abs(value - optimum) <= AGREEMENT * max(1.0, abs(optimum)):
        return 0.0
    return min(1.0, abs(value - optimum) / max(abs(value), abs(optimum)))


def report_distances(instances: list[Instance], entries: dict[str, list[Entry]]) -> str:
    """A row for each solver, over the models that have an optimum. Empty if all runs are solved."""
    optima = {each.name: each.objective for each in instances if each.objective is not None}
    runs = [entry for own in entries.values() for entry in own if entry.run.model in optima]
    if all(entry.verdict.kind is Kind.SOLVED for entry in runs):
        return ""
    rows = [["solver", "no solution", "no bound", "primal distance", "dual distance"]]
    for name, own in entries.items():
        answers = [(each.answer, optima[each.run.model]) for each in own if each in runs]
        primal = [(answer.objective, optimum) for answer, optimum in answers]
        dual = [(answer.bound, optimum) for answer, optimum in answers]
        missing = [str(sum(value is None for value, _ in side)) for side in (primal, dual)]
        means = [f"{fmean(distance(*pair) for pair in side):.3f}" for side in (primal, dual)]
        rows.append([name, *missing, *means])
    return markdown(rows)
