"""HiGHS's opinion of a written subsystem. It reads both files itself."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy

# For one solve. With its bounds gone, an integer program can take for ever.
TIME_LIMIT = 20.0
MOST_CASES = 1000


@dataclass(frozen=True)
class Member:
    """One side of a row, or one bound."""

    kind: str
    name: str
    side: str


@dataclass(frozen=True)
class Line:
    """A row with its terms by name, or a variable with its kind."""

    index: int
    lower: float
    upper: float
    content: object


class Reading:
    """A model file in HiGHS, without its objective."""

    def __init__(self, path: Path) -> None:
        self.solver: Any = highspy.Highs()
        for key, value in {"output_flag": False, "threads": 1, "time_limit": TIME_LIMIT}.items():
            self.solver.setOptionValue(key, value)
        if self.solver.readModel(str(path)) == highspy.HighsStatus.kError:
            raise ValueError(f"HiGHS cannot read {path}")
        count = self.solver.getNumCol()
        self.solver.changeColsCost(count, list(range(count)), [0.0] * count)
        self.lines = dict(_lines(self.solver.getLp()))

    def status(self, relax: bool = False) -> str:
        """`optimal`, `infeasible` or some failure, from a cold start."""
        self.solver.setOptionValue("solve_relaxation", relax)
        self.solver.clearSolver()
        self.solver.run()
        return str(self.solver.modelStatusToString(self.solver.getModelStatus())).lower()

    def status_by_cases(self) -> str:
        """Like `status`. If the search does not end, it tries each bounded integer's values."""
        status = self.status()
        bounded = [line for line in self.lines.values() if _is_bounded_integer(line)]
        ranges = [range(math.ceil(line.lower), math.floor(line.upper) + 1) for line in bounded]
        if status != "time limit reached" or math.prod(map(len, ranges)) > MOST_CASES:
            return status
        for values in itertools.product(*ranges):
            for line, value in zip(bounded, values, strict=True):
                self.solver.changeColBounds(line.index, value, value)
            if (status := self.status()) != "infeasible":
                break
        for line in bounded:
            self.solver.changeColBounds(line.index, line.lower, line.upper)
        return status

    def status_without(self, member: Member) -> str:
        """The status with this member dropped. A binary keeps its 0 and 1."""
        line = self.lines[member.kind, member.name]
        least, most = _bare_bounds(line)
        bounds = (least, line.upper) if member.side == "lower" else (line.lower, most)
        change = (
            self.solver.changeRowBounds if member.kind == "row" else self.solver.changeColBounds
        )
        change(line.index, *bounds)
        status = self.status()
        change(line.index, line.lower, line.upper)
        return status

    def is_made_of(self, members: list[Member], original: "Reading") -> bool:
        """Whether the model consists of these members of the original, and of no others."""
        listed = set(members)
        for (kind, name), line in self.lines.items():
            source = original.lines.get((kind, name))
            if source is None or source.content != line.content:
                return False
            least, most = _bare_bounds(source)
            lower = source.lower if Member(kind, name, "lower") in listed else least
            upper = source.upper if Member(kind, name, "upper") in listed else most
            if (line.lower, line.upper) != (lower, upper):
                return False
        return all((member.kind, member.name) in self.lines for member in members)


def _is_bounded_integer(line: Line) -> bool:
    return line.content == highspy.HighsVarType.kInteger and math.isfinite(line.upper - line.lower)


def _bare_bounds(line: Line) -> tuple[float, float]:
    is_integer = line.content == highspy.HighsVarType.kInteger
    return (0, 1) if is_integer and line.lower >= 0 and line.upper <= 1 else (-math.inf, math.inf)


def _lines(lp: Any) -> Iterator[tuple[tuple[str, str], Line]]:
    matrix = lp.a_matrix_
    starts, rows, values = list(matrix.start_), list(matrix.index_), list(matrix.value_)
    kinds = list(lp.integrality_) or [highspy.HighsVarType.kContinuous] * lp.num_col_
    terms: list[dict[str, float]] = [{} for _ in range(lp.num_row_)]
    columns = zip(lp.col_names_, lp.col_lower_, lp.col_upper_, strict=True)
    for index, (name, lower, upper) in enumerate(columns):
        yield ("bound", name), Line(index, lower, upper, kinds[index])
        for entry in range(starts[index], starts[index + 1]):
            terms[rows[entry]][name] = values[entry]
    sides = zip(lp.row_names_, lp.row_lower_, lp.row_upper_, strict=True)
    for index, (name, lower, upper) in enumerate(sides):
        yield ("row", name), Line(index, lower, upper, terms[index])


def objection(original: Path, written: Path, members: list[Member], irreducible: bool) -> str:
    """What HiGHS has against the written subsystem; empty if it confirms every claim."""
    subsystem = Reading(written)
    if not subsystem.is_made_of(members, Reading(original)):
        return "the written model is not the listed part of the original"
    if (status := subsystem.status_by_cases()) != "infeasible":
        return f"the set is {status}"
    statuses = {member: subsystem.status_without(member) for member in members if irreducible}
    failed = [(member, status) for member, status in statuses.items() if status != "optimal"]
    if failed:
        return f"{len(failed)} members not shown necessary: without {failed[0][0]}, {failed[0][1]}"
    return ""
