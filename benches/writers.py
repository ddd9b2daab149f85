#!/usr/bin/env python3
"""Checks that the MPS and LP files that `mip-driver` writes mean the same to other solvers.

Each case is a small model with a known optimum, in which one name is awkward or one feature is
used. It is converted to both formats, and every peer must find that optimum in both files.
"""

import argparse
import importlib.util
import math
import multiprocessing
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

KEYWORDS = """name NAME ROWS COLUMNS RHS RANGE RANGES BOUND BOUNDS ENDATA OBJSENSE OBJNAME MAX SOS
    S1 S2 s1 QSECTION QCMATRIX CSECTION QUADOBJ INDICATORS MARKER 'MARKER' IF N UP min st s.t. end
    free freed int gen bin bins semi subject to lazy model Constant"""
NUMBERS = "e E e1 e12x ee E.1 ex e_1 1 1e5 .5 2nd inf inflow infinity nan nancy"
SIGNS = "!\"#$%&'()+,-./:;<=>?@[\\]^_`{|}~é"
NAMES = [
    *KEYWORDS.split(),
    *NUMBERS.split(),
    *(name for sign in SIGNS for name in (f"a{sign}b", f"{sign}a")),
    *("a" * length for length in (248, 254, 255, 256, 1100)),
    *("a*b", "a b", "a b c", "x[1,2]", "x(1,2)", "é" * 128),
]
DEADLINE_SECONDS = 30.0


@dataclass(frozen=True)
class Case:
    """The names and features of one model."""

    column: str = "x"
    row: str = "r"
    objective: str = "cost"
    set_name: str | None = None
    feature: str | None = None

    def text(self) -> str:
        """The model as MPS, in the fixed layout as far as the names allow.

        Minimise w - 2 x - z + 5, with 1/3 <= w - x <= 151/3, x + z <= 9, z <= 1, a free w and an
        integer x in -2..3. The optimum has x = 3 and z = 1.
        """
        x, r, cost = self.column, self.row, self.objective
        lines = ["NAME", "ROWS", f" N  {cost}", f" G  {r}", " L  k", " L  spare", "COLUMNS"]
        lines += [_line("", "w", cost, 1), _line("", "w", r, 1)]
        lines += [_line("", x, cost, -2), _line("", x, r, -1), _line("", x, "k", 1)]
        lines += [_line("", "z", cost, -1), _line("", "z", "k", 1), _line("", "z", "spare", 1)]
        spare = {"free row": math.inf, "indicator": 0.25}.get(self.feature or "", 7)
        lines += ["RHS", _line("", "v0", cost, -5), _line("", "v0", r, 1 / 3)]
        lines += [_line("", "v0", "k", 9), _line("", "v0", "spare", spare)]
        lines += ["RANGES", _line("", "v0", r, 50), "BOUNDS", " FR v0        w"]
        lower, upper = (0, 1) if self.feature == "indicator" else (-2, 3)
        lines += [_line("LI", "v0", x, lower), _line("UI", "v0", x, upper)]
        lines += {
            "semi-continuous": [_line("LO", "v0", "z", 0.5), _line("SC", "v0", "z", 1)],
            "semi-integer": [_line("LO", "v0", "z", 1), _line("SI", "v0", "z", 1.5)],
        }.get(self.feature or "", [_line("UP", "v0", "z", 1)])
        if self.feature == "indicator":
            lines += ["INDICATORS", _line("IF", "spare", x, 1)]
        if self.set_name:
            lines += ["SOS", _line("S1", "SOS", self.set_name, 1)]
            lines += [_line("", "SOS", x, 1), _line("", "SOS", "z", 2)]
        if self.feature == "maximise":
            lines.insert(1, "OBJSENSE MAX")
        return "\n".join([*lines, "ENDATA\n"])

    def optimum(self) -> float:
        """Worked out by hand."""
        if self.set_name:
            return 2 + 1 / 3
        return {"indicator": 3.75, "maximise": 57}.get(self.feature or "", 1) + 1 / 3

    def is_beyond(self, peer: str, extension: str) -> bool:
        """Whether the peer has no way to read this feature in this format."""
        if peer == "highs":
            return bool(self.set_name) or self.feature == "indicator"
        return (peer, extension, self.feature) == ("cplex", "mps", "semi-integer")


def _line(code: str, first: str, second: str, value: float) -> str:
    return f" {code:2} {first:8}  {second:8}  {value!r}"


def cases() -> Iterator[Case]:
    """Each feature, and each name in each of its roles."""
    for feature in ("maximise", "free row", "indicator", "semi-continuous", "semi-integer"):
        yield Case(feature=feature)
    for name in NAMES:
        yield from (Case(column=name), Case(row=name), Case(objective=name))
        yield Case(column=name, set_name="set")
        yield Case(set_name=name.lstrip("$"))
    yield Case(column="S1", set_name="S1")


def solve_with_highs(path: str) -> float:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("threads", 1)
    if solver.readModel(path) == highspy.HighsStatus.kError:
        raise ValueError("the file is refused")
    solver.run()
    return float(solver.getObjectiveValue())


def solve_with_scip(path: str) -> float:
    import pyscipopt

    model = pyscipopt.Model()
    model.readProblem(path)
    model.optimize()
    return float(model.getObjVal())


def solve_with_cplex(path: str) -> float:
    import cplex

    model = cplex.Cplex(path)
    model.solve()
    return float(model.solution.get_objective_value())


def solve_with_gurobi(path: str) -> float:
    import gurobipy

    model = gurobipy.read(path)
    model.optimize()
    return float(model.ObjVal)


# Each peer's package and function.
PEERS: dict[str, tuple[str, Callable[[str], float]]] = {
    "highs": ("highspy", solve_with_highs),
    "scip": ("pyscipopt", solve_with_scip),
    "cplex": ("cplex", solve_with_cplex),
    "gurobi": ("gurobipy", solve_with_gurobi),
}


def _answer(peer: str, path: Path, connection: Connection) -> None:
    with Path(os.devnull).open("w") as nowhere:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(nowhere.fileno(), stream.fileno())
    try:
        connection.send(PEERS[peer][1](str(path)))
    except Exception as error:
        connection.send(str(error).strip())


def ask(peer: str, path: Path) -> float | str:
    """The peer's optimum or its complaint. It runs in a child, since a bad name can crash it."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_answer, args=(peer, path, sender))
    child.start()
    sender.close()
    try:
        answer: float | str = receiver.recv() if receiver.poll(DEADLINE_SECONDS) else "no answer"
    except EOFError:
        answer = "a crash"
    child.kill()
    child.join()
    return answer


def faults(case: Case, folder: Path, binary: Path, peers: list[str]) -> Iterator[str]:
    """What goes wrong with this case, for each format and peer."""
    source = folder / "source.mps"
    source.write_text(case.text(), encoding="utf-8")
    for extension in ("mps", "lp"):
        written = folder / f"written.{extension}"
        run = subprocess.run([binary, "convert", source, written], capture_output=True, text=True)
        if run.returncode != 0:
            yield f"{extension}: {run.stderr.strip()}"
            continue
        for peer in (peer for peer in peers if not case.is_beyond(peer, extension)):
            answer = ask(peer, written)
            if isinstance(answer, str) or abs(answer - case.optimum()) > 1e-6:
                yield f"{extension}, {peer}: {answer}, not {case.optimum()}"


def main() -> None:
    """Prints each fault and a count, and fails if there is a fault."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--binary", type=Path, default=Path("target/release/mip-driver"), help="our solver")
    add("--peers", default="highs,scip", help=f"any of {', '.join(PEERS)} (highs,scip)")
    arguments = parser.parse_args()
    peers = arguments.peers.split(",")
    for peer in peers:
        if peer not in PEERS or importlib.util.find_spec(PEERS[peer][0]) is None:
            parser.error(f"the peer {peer} is unknown or not installed")
        # The children inherit the loaded package.
        importlib.import_module(PEERS[peer][0])
    all_cases, fault_count = list(cases()), 0
    with tempfile.TemporaryDirectory() as folder:
        for case in all_cases:
            for fault in faults(case, Path(folder), arguments.binary.absolute(), peers):
                print(f"{repr(case)[:120]}: {fault}", flush=True)
                fault_count += 1
    print(
        f"{len(all_cases)} models in two formats, read by {arguments.peers}: {fault_count} faults"
    )
    sys.exit(fault_count > 0)


if __name__ == "__main__":
    main()
