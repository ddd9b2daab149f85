"""Calling MiniZinc, and reading its stream of messages."""

import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from comparison.process import execute

# MiniZinc stops a solver at the limit. It is killed itself if it has not ended this much later.
GRACE_SECONDS = 15.0

OBJECTIVE = re.compile(r"^_objective = (-?\d+);\n?", re.MULTILINE)


@dataclass
class Transcript:
    """What one call of MiniZinc said."""

    seconds: float
    status: str = "UNKNOWN"
    is_compiled: bool = False
    # The last solution, as a data file.
    solution: str | None = None
    objective: int | None = None
    error: str | None = None


def register(binary: Path, folder: Path) -> Path:
    """Writes our solver's configuration into a folder, and returns its path."""
    subprocess.run([binary.absolute(), "--register", folder], check=True, capture_output=True)
    return folder / "cp-engine.msc"


def call_minizinc(arguments: list[str], seconds: float) -> Transcript:
    """Compiles and solves, within `seconds` for both."""
    command = ["minizinc", "--json-stream", "--output-mode", "dzn", "--output-objective"]
    command += ["--compiler-statistics", "--time-limit", str(round(1000 * seconds)), *arguments]
    finished = execute(command, seconds + GRACE_SECONDS)
    transcript = read_stream(finished.output, finished.seconds)
    has_failed = finished.exit_code != 0 and not finished.was_killed
    if transcript.error is None and (has_failed or transcript.status == "ERROR"):
        transcript.error = finished.describe()
    return transcript


def read_stream(output: str, seconds: float) -> Transcript:
    """The transcript of MiniZinc's lines of JSON. A model's own traces stand between them."""
    transcript = Transcript(seconds)
    for line in output.splitlines():
        try:
            message = json.loads(line)
        except ValueError:
            continue
        match message:
            case {"type": "solution", "output": {"dzn": str(text)}}:
                objective = OBJECTIVE.search(text)
                transcript.objective = int(objective[1]) if objective else None
                transcript.solution = OBJECTIVE.sub("", text)
            case {"type": "status", "status": str(status)}:
                transcript.status = status
            case {"type": "statistics", "statistics": {"flatTime": _}}:
                transcript.is_compiled = True
            case {"type": "error"}:
                transcript.error = str(message.get("message", message.get("what")))
    return transcript
