"""Solves one model with one peer and prints the answer as JSON.

Usage: peer_worker.py PEER MODEL TIME_LIMIT SEED RELAX THREADS

It runs under the peer's own interpreter, so it imports nothing from this package. The clock and the
memory count start after the peer's library is loaded and before the model is read.
"""

import contextlib
import gzip
import importlib
import json
import os
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# Peers report a missing bound as a value of at least this size.
INFINITE = 1e20


@dataclass(frozen=True)
class Task:
    """What to solve, and since when on the `perf_counter` clock."""

    model: Path
    start: float
    time_limit: float
    seed: int
    relax: bool
    threads: int
    incumbents: list[list[float]] = field(default_factory=list)

    def seconds_left(self) -> float:
        """What reading has left of the time limit."""
        return max(0.0, self.start + self.time_limit - time.perf_counter())

    def note_incumbent(self, objective: float) -> None:
        """Records a better solution as found now."""
        self.incumbents.append([time.perf_counter() - self.start, objective])


def finite(value: float) -> float | None:
    """The value, or `None` if it stands for infinity."""
    return value if abs(value) < INFINITE else None


def solve_with_highs(highspy: Any, task: Task) -> dict[str, object]:
    """HiGHS with its defaults, but for the threads and gap 0."""
    solver = highspy.Highs()
    options = {"output_flag": False, "mip_rel_gap": 0.0, "random_seed": task.seed}
    options |= {"threads": task.threads, "solve_relaxation": task.relax}
    for key, value in {**options, "parallel": "on" if task.threads > 1 else "choose"}.items():
        solver.setOptionValue(key, value)
    if solver.readModel(str(task.model)) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {task.model}")
    solver.setOptionValue("time_limit", task.seconds_left())
    solver.cbMipImprovingSolution.subscribe(
        lambda event: task.note_incumbent(event.data_out.objective_function_value)
    )
    solver.run()
    info = solver.getInfo()
    has_solution = info.primal_solution_status == highspy.kSolutionStatusFeasible
    has_tree = info.mip_node_count >= 0
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    return {
        "status": "time_limit" if status == "time limit reached" else status,
        "objective": info.objective_function_value if has_solution else None,
        "bound": finite(info.mip_dual_bound) if has_tree else None,
        "maximise": solver.getObjectiveSense()[1] == highspy.ObjSense.kMaximize,
        "nodes": info.mip_node_count if has_tree else None,
    }


def solve_with_scip(pyscipopt: Any, task: Task) -> dict[str, object]:
    """SCIP with its defaults, which are gap 0 and, whatever the task allows, one thread."""
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(task.model))
    if task.relax:
        solver.relax()
    solver.setParam("randomization/randomseedshift", task.seed)
    solver.setParam("limits/time", task.seconds_left())
    reading = time.perf_counter() - task.start
    solver.optimize()
    found = ([reading + solver.getSolTime(s), solver.getSolObjVal(s)] for s in solver.getSols())
    task.incumbents.extend(sorted(found))
    status = solver.getStatus()
    return {
        "status": "time_limit" if status == "timelimit" else status,
        "objective": finite(solver.getPrimalbound()),
        "bound": finite(solver.getDualbound()),
        "maximise": solver.getObjectiveSense() == "maximize",
        "nodes": solver.getNTotalNodes(),
    }


@contextlib.contextmanager
def captured_output() -> Iterator[list[str]]:
    """Fills the list, at the end, with the lines that a library has written to standard output."""
    lines: list[str] = []
    original = os.dup(1)
    with tempfile.TemporaryFile("w+", errors="replace") as file:
        os.dup2(file.fileno(), 1)
        try:
            yield lines
        finally:
            os.dup2(original, 1)
            os.close(original)
        file.seek(0)
        lines.extend(file)


def solve_with_cpsat(model_builder: Any, task: Task) -> dict[str, object]:
    """CP-SAT with a worker for each thread. It reads MPS only."""
    data = task.model.read_bytes()
    text = (gzip.decompress(data) if task.model.suffix == ".gz" else data).decode(errors="replace")
    model = model_builder.Model()
    if not model.import_from_mps_string(text):
        sys.exit(f"CP-SAT cannot read {task.model}")
    if task.relax:
        for variable in model.get_variables():
            variable.is_integral = False
    solver = model_builder.Solver("sat")
    solver.set_solver_specific_parameters(f"num_workers:{task.threads},random_seed:{task.seed}")
    solver.set_time_limit_in_seconds(task.seconds_left())
    solver.enable_output(True)
    reading = time.perf_counter() - task.start
    with captured_output() as log:
        status = solver.solve(model).name.lower()
    found = re.findall(r"^#\d+\s+(\S+)s\s+best:(\S+)", "".join(log), re.MULTILINE)
    task.incumbents.extend([reading + float(seconds), float(value)] for seconds, value in found)
    has_solution, maximise = status in ("optimal", "feasible"), model.helper.maximize()
    # With no solution, only the log has the bound.
    ranges = re.findall(r"^#Bound.*next:\[(\S+),(\S+)\]", "".join(log), re.MULTILINE)
    logged_bound = ranges[-1][maximise] if ranges else INFINITE
    return {
        "status": "time_limit" if status in ("feasible", "not_solved") else status,
        "objective": float(solver.objective_value) if has_solution else None,
        "bound": finite(float(solver.best_objective_bound if has_solution else logged_bound)),
        "maximise": maximise,
    }


PEERS = {
    "highs": ("highspy", solve_with_highs),
    "scip": ("pyscipopt", solve_with_scip),
    "cpsat": ("ortools.linear_solver.python.model_builder", solve_with_cpsat),
}


def peak_mebibytes() -> float:
    """The most memory that this process has held. `getrusage` would count its parent's too."""
    [kibibytes] = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kibibytes) / 1024


def main() -> None:
    """Prints the answer as the last line of standard output."""
    peer, model, time_limit, seed, relax, threads = sys.argv[1:]
    module, solve = PEERS[peer]
    library = importlib.import_module(module)
    memory, cpu_start, start = peak_mebibytes(), time.process_time(), time.perf_counter()
    task = Task(Path(model), start, float(time_limit), int(seed), relax == "True", int(threads))
    answer = solve(library, task)
    answer["seconds"] = time.perf_counter() - start
    answer["incumbents"] = task.incumbents
    answer["cpu_seconds"] = time.process_time() - cpu_start
    answer["peak_mebibytes"] = peak_mebibytes() - memory
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
