"""A folder of results, with a file of JSON lines for each solver."""

import json
from dataclasses import asdict
from pathlib import Path

from .problems import Problem
from .runs import Check, Result, Settings, Solver, Status


class Store:
    """One solver's results under one set of rules. Of two for a problem, the later counts."""

    def __init__(self, folder: Path, solver: Solver, settings: Settings) -> None:
        self.solver = solver
        self.results: dict[str, Result] = {}
        self._path = folder / f"{solver.name}.jsonl"
        self._conditions = {"version": solver.version, **asdict(settings)}
        self._path.touch()
        for number, line in enumerate(self._path.read_text(encoding="utf-8").splitlines(), start=1):
            try:
                self._load(line)
            except (ValueError, KeyError, TypeError) as error:
                raise ValueError(f"{self._path}:{number}: not a result: {error}") from error

    def _load(self, line: str) -> None:
        record = json.loads(line)
        if record["format"] == 1 and record["conditions"] == self._conditions:
            fields = record["result"]
            fields.update(
                status=Status(fields["status"]), check=fields["check"] and Check(fields["check"])
            )
            self.results[record["problem"]] = Result(**fields)

    def add(self, problem: Problem, result: Result) -> None:
        """Records one result, at once."""
        self.results[problem.name] = result
        record = {"format": 1, "problem": problem.name, "conditions": self._conditions}
        with self._path.open("a", encoding="utf-8") as file:
            file.write(json.dumps({**record, "result": asdict(result)}) + "\n")
