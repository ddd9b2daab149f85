"""The list of problems."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path

COLUMNS = ("name", "model", "data", "goal")
GOALS = ("sat", "min", "max")


@dataclass(frozen=True)
class Problem:
    """A model with one data file."""

    name: str
    model: Path
    data: Path
    goal: str

    def cost(self, objective: int | None) -> int:
        """A solution's objective, signed so that lower is better. Without one, all cost 0."""
        return (objective or 0) * (-1 if self.goal == "max" else 1)

    def with_each_data_file(self) -> list["Problem"]:
        """The model with each data file in the folder of the listed one."""
        files = sorted(
            path for path in self.data.parent.iterdir() if path.suffix in (".dzn", ".json")
        )
        return [replace(self, name=f"{self.name}/{path.name}", data=path) for path in files]


def read_problems(folder: Path, listing: Path, names: list[str]) -> list[Problem]:
    """The problems of a tab-separated list, or those of them that are named."""
    with listing.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    problems = []
    for line, row in enumerate(rows, start=2):
        if not all(row.get(column) for column in COLUMNS) or row["goal"] not in GOALS:
            raise ValueError(
                f"{listing}:{line}: expected the columns {COLUMNS} and a goal of {GOALS}"
            )
        if not names or row["name"] in names:
            problems.append(
                Problem(row["name"], folder / row["model"], folder / row["data"], row["goal"])
            )
    for name in set(names) - {problem.name for problem in problems}:
        raise ValueError(f"{listing} has no problem `{name}`")
    for path in (path for problem in problems for path in (problem.model, problem.data)):
        if not path.is_file():
            raise ValueError(f"there is no file {path}")
    return problems
