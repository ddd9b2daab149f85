"""The table of a set, with its means and ratios, in Markdown."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from comparison.index import Instance
from comparison.results import Answer, Run
from comparison.verdict import Kind, Verdict

# Keep the many tiny counts from ruling their means.
NODE_SHIFT = 100.0
MEBIBYTE_SHIFT = 1.0


@dataclass(frozen=True)
class Entry:
    """A judged run."""

    run: Run
    answer: Answer
    verdict: Verdict


@dataclass(frozen=True)
class Scoring:
    """How runs become a figure."""

    shift: float
    time_limit: float
    use_cpu_time: bool

    def seconds(self, entry: Entry) -> float:
        """A model that is not solved, for whatever reason, costs the whole limit."""
        if entry.verdict.kind is not Kind.SOLVED:
            return self.time_limit
        answer = entry.answer
        return min(answer.cpu_seconds if self.use_cpu_time else answer.seconds, self.time_limit)

    def figure(self, entries: list[Entry]) -> float:
        """The shifted geometric mean of the seconds."""
        return shifted_geometric_mean(map(self.seconds, entries), self.shift)


def shifted_geometric_mean(values: Iterable[float], shift: float) -> float:
    """The geometric mean of `value + shift`, less `shift`."""
    return math.exp(fmean(math.log(value + shift) for value in values)) - shift


def report_set(
    instances: list[Instance], entries: dict[str, list[Entry]], peers: list[str], scoring: Scoring
) -> str:
    """One row a model and then the summary. `entries` holds each contestant's runs on the set."""
    guides = {} if peers else _listed_seconds(instances, scoring.time_limit)
    rows = [["model", *(title for name in entries for title in (name, "nodes", "MiB")), *guides]]
    for position, instance in enumerate(instances):
        row = [instance.name]
        for runs in entries.values():
            own = [entry for entry in runs if entry.run.model == instance.name]
            row += [_time_cell(own, scoring), *_effort_cells(own)]
        rows.append(row + [f"{seconds[position]:.2f}" for seconds in guides.values()])
    lines = [markdown(rows), "", markdown(_summary(entries, guides, scoring))]
    if guides:
        lines += ["", "Listed times are from another run: those ratios are a guide only."]
    return "\n".join(lines)


def _summary(
    entries: dict[str, list[Entry]], guides: dict[str, list[float]], scoring: Scoring
) -> list[list[str]]:
    references = {name: scoring.figure(runs) for name, runs in list(entries.items())[1:]}
    references |= {
        name: shifted_geometric_mean(seconds, scoring.shift) for name, seconds in guides.items()
    }
    rows = [["solver", "seconds", "solved", "nodes", "MiB", *(f"/ {name}" for name in references)]]
    for name, runs in entries.items():
        figure = scoring.figure(runs)
        solved = sum(entry.verdict.kind is Kind.SOLVED for entry in runs)
        ratios = [f"{figure / other:.2f}" if other > 0 else "" for other in references.values()]
        rows.append([name, f"{figure:.3f}", f"{solved}/{len(runs)}", *_effort_cells(runs), *ratios])
    return rows


def report_totals(entries: dict[str, list[Entry]], counters: list[str]) -> str:
    """For each of our settings, its share of time spent switching nodes, and its counters."""
    rows = [["solver", "switching", *counters]]
    for name, runs in entries.items():
        answers = [entry.answer for entry in runs if entry.answer.switch_seconds is not None]
        seconds = sum(answer.seconds for answer in answers)
        if seconds > 0:
            switching = sum(answer.switch_seconds or 0.0 for answer in answers) / seconds
            totals = [sum(answer.counters.get(key, 0) for answer in answers) for key in counters]
            rows.append([name, f"{switching:.2%}", *map(str, totals)])
    return markdown(rows)


def _listed_seconds(instances: list[Instance], time_limit: float) -> dict[str, list[float]]:
    """The index's times of each peer that has one for every model."""
    return {
        f"{peer} (listed)": [min(each.listed_seconds[peer], time_limit) for each in instances]
        for peer in instances[0].listed_seconds
        if all(peer in instance.listed_seconds for instance in instances)
    }


def _time_cell(entries: list[Entry], scoring: Scoring) -> str:
    kinds = {entry.verdict.kind for entry in entries}
    for kind in (Kind.WRONG, Kind.CRASH, Kind.OVERRUN):
        if kind in kinds:
            return kind.name
    if Kind.SOLVED not in kinds:
        return entries[0].answer.status
    return f"{'>' if Kind.UNSOLVED in kinds else ''}{scoring.figure(entries):.3f}"


def _effort_cells(entries: list[Entry]) -> list[str]:
    def mean(values: list[float | None], shift: float) -> str:
        known = [value for value in values if value is not None]
        return str(round(shifted_geometric_mean(known, shift))) if known else ""

    return [
        mean([entry.answer.nodes for entry in entries], NODE_SHIFT),
        mean([entry.answer.peak_mebibytes for entry in entries], MEBIBYTE_SHIFT),
    ]


def markdown(rows: list[list[str]]) -> str:
    """A table whose first row is its head."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    return "\n".join(
        "| " + " | ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) + " |"
        for row in [rows[0], rule, *rows[1:]]
    )
