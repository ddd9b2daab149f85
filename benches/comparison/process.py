"""Runs a command to its end, or kills it at a deadline, and measures it."""

import contextlib
import os
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Finished:
    """A process that has ended."""

    exit_code: int
    was_killed: bool
    output: str
    errors: str
    seconds: float
    cpu_seconds: float
    peak_mebibytes: float

    def describe(self) -> str:
        """The exit code and the end of what it printed, on one line."""
        lines = (self.output + self.errors).strip().splitlines()
        return f"exit {self.exit_code}: {' | '.join(lines[-4:])}"


def execute(command: list[str], deadline_seconds: float) -> Finished:
    """Runs `command` in a process group of its own, so that a kill reaches its children too."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, start_new_session=True)
        watchdog = threading.Timer(deadline_seconds, _kill_group, [process.pid])
        watchdog.start()
        try:
            _, wait_status, usage = os.wait4(process.pid, 0)
        finally:
            watchdog.cancel()
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(wait_status)
        output.seek(0)
        errors.seek(0)
        return Finished(
            exit_code=process.returncode,
            was_killed=seconds >= deadline_seconds,
            output=output.read().decode(errors="replace"),
            errors=errors.read().decode(errors="replace"),
            seconds=seconds,
            cpu_seconds=usage.ru_utime + usage.ru_stime,
            peak_mebibytes=usage.ru_maxrss / 1024,
        )


def _kill_group(leader: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)
