"""The models that no solver finishes: the gap that each leaves, and how soon it comes near."""

from statistics import fmean

from comparison.index import Instance
from comparison.report import Entry, markdown
from comparison.results import Answer
from comparison.verdict import Kind

# A solution is good if it is within this share of the optimum.
GOOD_SHARE = 0.01


def gap(answer: Answer) -> float:
    """The distance from objective to bound over the larger of them; 1 if either is missing."""
    if answer.objective is None or answer.bound is None:
        return 1.0
    size = max(abs(answer.objective), abs(answer.bound))
    return abs(answer.objective - answer.bound) / size if size > 0 else 0.0


def seconds_to_good_solution(answer: Answer, optimum: float) -> float | None:
    """`None` if there never was one."""
    margin = GOOD_SHARE * abs(optimum)
    good = (seconds for seconds, value in answer.incumbents if abs(value - optimum) <= margin)
    return min(good, default=None)


def report_unsolved(instances: list[Instance], entries: dict[str, list[Entry]]) -> str:
    """A row for each such model, with the means over the seeds. Empty if there is none."""
    rows = [["model", *(title for name in entries for title in (f"{name}: gap", "within 1 %"))]]
    for instance in instances:
        runs = [[e for e in own if e.run.model == instance.name] for own in entries.values()]
        is_solved = any(entry.verdict.kind is Kind.SOLVED for own in runs for entry in own)
        if instance.objective is not None and not is_solved:
            cells = (_cells([entry.answer for entry in own], instance.objective) for own in runs)
            rows.append([instance.name, *(cell for pair in cells for cell in pair)])
    return markdown(rows) if len(rows) > 1 else ""


def _cells(answers: list[Answer], optimum: float) -> tuple[str, str]:
    times = [seconds_to_good_solution(answer, optimum) for answer in answers]
    known = [seconds for seconds in times if seconds is not None]
    soon = f"{fmean(known):.1f} s" if known == times else "never"
    return f"{fmean(map(gap, answers)):.2%}", soon
