"""What one run gave, and the JSON-lines file from which a comparison resumes."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Run:
    """Everything that identifies a run: one with an equal `Run` need not be repeated."""

    contestant: str
    fingerprint: str
    model: str
    seed: int
    time_limit: float
    relax: bool
    threads: int = 1


@dataclass(frozen=True)
class Answer:
    """A solver's report. `status` is one of `mip-driver`'s, or `crash` or `killed`."""

    status: str
    seconds: float
    cpu_seconds: float
    objective: float | None = None
    bound: float | None = None
    maximise: bool | None = None
    nodes: int | None = None
    lp_iterations: int | None = None
    switch_seconds: float | None = None
    counters: dict[str, int] = field(default_factory=dict)
    # The seconds and the objective of each better solution.
    incumbents: list[list[float]] = field(default_factory=list)
    peak_mebibytes: float | None = None
    solution_rejected: bool = False
    message: str = ""


class Results:
    """The answers so far. Each is appended to the file, if there is one, as soon as it is known."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self.answers: dict[Run, Answer] = {}
        if path is not None:
            path.touch()
            self._load(path)

    def _load(self, path: Path) -> None:
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
            try:
                record = json.loads(line)
                self.answers[Run(**record["run"])] = Answer(**record["answer"])
            except (ValueError, KeyError, TypeError) as error:
                raise ValueError(f"{path}:{number}: not a result: {error}") from error

    def add(self, run: Run, answer: Answer) -> None:
        """Records one answer."""
        self.answers[run] = answer
        if self._path is not None:
            with self._path.open("a", encoding="utf-8") as file:
                file.write(json.dumps({"run": asdict(run), "answer": asdict(answer)}) + "\n")
