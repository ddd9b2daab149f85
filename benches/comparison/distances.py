"""How near each solver has come to the optima, for a set whose models outlast the limit."""

from collections.abc import Sequence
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


def report_distances(
    instances: list[Instance], entries: dict[str, list[Entry]], peers: Sequence[str] = ()
) -> str:
    """A row for each solver, over the models that have an optimum. Empty if all runs are solved.

    With several peers, a last row takes the best of them on each model and figure.
    """
    optima = {each.name: each.objective for each in instances if each.objective is not None}
    runs = {
        name: [entry for entry in own if entry.run.model in optima] for name, own in entries.items()
    }
    if all(entry.verdict.kind is Kind.SOLVED for own in runs.values() for entry in own):
        return ""
    figures = {
        name: [_figures(entry, optima[entry.run.model]) for entry in own]
        for name, own in runs.items()
    }
    if len(peers) > 1:
        by_run = zip(*(figures[peer] for peer in peers), strict=True)
        figures["best peer"] = [tuple(map(min, *of_peers)) for of_peers in by_run]
    rows = [["solver", "no solution", "no bound", "primal distance", "dual distance"]]
    for name, own_figures in figures.items():
        no_solution, no_bound, primal, dual = zip(*own_figures, strict=True)
        counts = [f"{sum(no_solution):g}", f"{sum(no_bound):g}"]
        rows.append([name, *counts, f"{fmean(primal):.3f}", f"{fmean(dual):.3f}"])
    return markdown(rows)


def _figures(entry: Entry, optimum: float) -> tuple[float, ...]:
    """The run's part in each column of the table. The bound of a wrong answer proves nothing."""
    objective = entry.answer.objective
    bound = None if entry.verdict.kind is Kind.WRONG else entry.answer.bound
    return objective is None, bound is None, distance(objective, optimum), distance(bound, optimum)
