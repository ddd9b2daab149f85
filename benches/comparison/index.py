"""The index of a folder of models: a tab-separated file with one row a model."""

import csv
from dataclasses import dataclass, field
from pathlib import Path

REQUIRED_COLUMNS = ("name", "file", "sets", "status", "objective")
SECONDS_SUFFIX = "_seconds"


@dataclass(frozen=True)
class Instance:
    """A model with its known answer."""

    name: str
    path: Path
    sets: tuple[str, ...]
    status: str
    objective: float | None
    listed_seconds: dict[str, float] = field(default_factory=dict)
    # The share of the root LP's nonbasic variables that have no reduced cost.
    degeneracy: float | None = None


def read_index(index: Path, folder: Path) -> list[Instance]:
    """Reads every row. Raises `ValueError` with the place and the cause of a fault."""
    with index.open(newline="", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file, delimiter="\t", restval="")
        for column in REQUIRED_COLUMNS:
            if column not in (rows.fieldnames or ()):
                raise ValueError(f"{index}: there is no column `{column}`")
        try:
            return [_instance(row, folder) for row in rows]
        except ValueError as error:
            raise ValueError(f"{index}:{rows.line_num}: {error}") from error


def _instance(row: dict[str, str], folder: Path) -> Instance:
    listed_seconds = {
        column.removesuffix(SECONDS_SUFFIX): float(text)
        for column, text in row.items()
        if column and column.endswith(SECONDS_SUFFIX) and text
    }
    return Instance(
        name=row["name"],
        path=folder / row["file"],
        sets=tuple(row["sets"].split(",")),
        status=row["status"],
        objective=float(row["objective"]) if row["status"] == "optimal" else None,
        listed_seconds=listed_seconds,
        degeneracy=float(row["degeneracy"]) if row.get("degeneracy") else None,
    )


def select(instances: list[Instance], sets: list[str], names: list[str]) -> list[Instance]:
    """The members of any of `sets`, narrowed to `names` unless that is empty."""
    for name in sets:
        if not any(name in instance.sets for instance in instances):
            raise ValueError(f"the index has no set `{name}`")
    chosen = [instance for instance in instances if set(sets) & set(instance.sets)]
    for name in names:
        if not any(instance.name == name for instance in chosen):
            raise ValueError(f"the chosen sets have no model `{name}`")
    chosen = [instance for instance in chosen if not names or instance.name in names]
    for instance in chosen:
        if not instance.path.is_file():
            raise ValueError(f"{instance.path}: no such file")
    return chosen
