#!/usr/bin/env python3
"""Times the reading of a generated MPS file and of one a tenth its size, beside HiGHS.

Our figure is that of `mip-driver check` with a missing solution file, which ends the command
just after it has read the model. HiGHS's is that of `readModel`, less the start of its interpreter.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ENTRIES_PER_COLUMN = 10
COLUMNS_PER_ROW = 2
MISSING_SOLUTION = "missing.sol"
START_HIGHS = "import sys, highspy; solver = highspy.Highs(); solver.silent()"
READ_WITH_HIGHS = "; assert solver.readModel(sys.argv[1]) == highspy.HighsStatus.kOk"


@dataclass(frozen=True, order=True)
class Cost:
    """What a process used."""

    cpu_seconds: float
    mebibytes: float


def model_lines(nonzeros: int) -> Iterator[str]:
    """A packing model whose entries lie in random rows, the hardest order for a name table."""
    draw = random.Random(0)
    columns = nonzeros // ENTRIES_PER_COLUMN
    rows = range(max(columns // COLUMNS_PER_ROW, ENTRIES_PER_COLUMN))
    yield "NAME          READING\nROWS\n N  cost\n"
    yield from (f" L  r{row}\n" for row in rows)
    yield "COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n"
    for column in range(columns):
        yield f"    x{column:<7}  cost      {-draw.randint(1, 99)}\n"
        for row in sorted(draw.sample(rows, ENTRIES_PER_COLUMN)):
            yield f"    x{column:<7}  r{row:<7}  {draw.randint(1, 9999) / 100}\n"
    yield "    MARKER    'MARKER'                 'INTEND'\nRHS\n"
    yield from (f"    RHS       r{row:<7}  {draw.randint(100, 999)}\n" for row in rows)
    yield "BOUNDS\n"
    yield from (f" UP BOUND     x{column:<7}  {draw.randint(1, 9)}\n" for column in range(columns))
    yield "ENDATA\n"


def run(command: list[str]) -> Cost:
    """The user and system time and the peak memory of one run."""
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        errors = process.stderr.read() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0 and MISSING_SOLUTION not in errors:
        sys.exit(f"this failed: {' '.join(command)}\n{errors}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(usage.ru_utime + usage.ru_stime, peak_bytes / 2**20)


def measure(nonzeros: int, folder: Path, arguments: argparse.Namespace) -> tuple[Cost, Cost]:
    """Our cost and HiGHS's on a new model of this size, each the fastest of the repeats."""
    model = folder / "reading.mps"
    with model.open("w") as file:
        file.writelines(model_lines(nonzeros))

    def best(*command: str | Path) -> Cost:
        return min(run([str(word) for word in command]) for _ in range(arguments.repeats))

    start = best(arguments.highs_python, "-c", START_HIGHS)
    highs = best(arguments.highs_python, "-c", START_HIGHS + READ_WITH_HIGHS, model)
    return (
        best(arguments.binary.absolute(), "check", model, folder / MISSING_SOLUTION),
        Cost(highs.cpu_seconds - start.cpu_seconds, highs.mebibytes - start.mebibytes),
    )


def main() -> None:
    """Prints the table and the ratios."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--binary", type=Path, default=Path("target/release/mip-driver"), help="our solver")
    add("--highs-python", default=sys.executable, metavar="PATH", help="has highspy")
    add("--nonzeros", type=int, default=10_000_000, help="of the larger file (10,000,000)")
    add("--repeats", type=int, default=1, help="runs of each reader on each file (1)")
    arguments = parser.parse_args()
    sizes = [arguments.nonzeros // 10, arguments.nonzeros]
    with tempfile.TemporaryDirectory() as folder:
        costs = [measure(size, Path(folder), arguments) for size in sizes]
    print(f"{'nonzeros':>10} {'our s':>8} {'our MiB':>8} {'HiGHS s':>8} {'HiGHS MiB':>10}")
    for size, (ours, highs) in zip(sizes, costs, strict=True):
        print(
            f"{size:>10} {ours.cpu_seconds:8.2f} {ours.mebibytes:8.0f}"
            f" {highs.cpu_seconds:8.2f} {highs.mebibytes:10.0f}"
        )
    (small, _), (large, highs) = costs
    print(f"our time over HiGHS's: {large.cpu_seconds / highs.cpu_seconds:.2f}")
    print(f"our time, large over small: {large.cpu_seconds / small.cpu_seconds:.1f}")
    print(f"our memory, large over small: {large.mebibytes / small.mebibytes:.1f}")


if __name__ == "__main__":
    main()
