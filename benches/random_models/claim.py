"""What a solver says about a model, and how to ask ours."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from random_models.lp_format import to_lp
from random_models.model import Model, Point

# A solve that takes this many times its limit, and a few seconds more, is taken to hang.
HANG_FACTOR = 2.0
HANG_SECONDS = 5.0


@dataclass(frozen=True)
class Claim:
    """A status of `mip-driver`'s or `crash`, with the best point if there is one."""

    status: str
    objective: float | None = None
    point: Point | None = None
    message: str = ""


@dataclass(frozen=True)
class OurSolver:
    """Our binary with its options, and a folder for its files."""

    binary: Path
    arguments: tuple[str, ...]
    time_limit: float
    folder: Path

    def __call__(self, model: Model) -> Claim:
        """Solves the model."""
        path, solution = self.folder / "model.lp", self.folder / "model.sol"
        path.write_text(to_lp(model))
        solution.unlink(missing_ok=True)
        command = [str(self.binary), "solve", str(path), "--json", "--quiet", *self.arguments]
        command += ["--time-limit", str(self.time_limit), "--solution", str(solution)]
        timeout = HANG_FACTOR * self.time_limit + HANG_SECONDS
        try:
            process = subprocess.run(command, capture_output=True, text=True, timeout=timeout)
        except subprocess.TimeoutExpired:
            return Claim("crash", message="it ignored the time limit")
        if process.returncode != 0:
            return Claim("crash", message=f"exit {process.returncode}: {process.stderr.strip()}")
        report = json.loads(process.stdout)
        if report["objective"] is None:
            return Claim(report["status"])
        return Claim(report["status"], report["objective"], _read_point(solution, model))


def _read_point(solution: Path, model: Model) -> Point:
    values = dict(line.split() for line in solution.read_text().splitlines())
    return [float(values.get(f"x{index}", 0)) for index in range(len(model.columns))]
