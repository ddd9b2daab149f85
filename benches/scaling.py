"""Measure how the time to the first LP grows with the size of the model.

The models are capacitated facility location problems in which each customer can reach a few nearby
sites. The time runs from the start of the process to the log line that announces the first LP, so
it holds reading, presolve, loading the engine, probing and the first heuristics.
"""

import argparse
import random
import subprocess
import tempfile
import time
from pathlib import Path

REACH = 8
CUSTOMERS_PER_SITE = 10
NONZEROS_PER_CUSTOMER = 4 * REACH
MARKER = "starting the first LP"


def write_model(path: Path, nonzeros: int) -> None:
    rng = random.Random(0)
    customers = nonzeros // NONZEROS_PER_CUSTOMER
    sites = customers // CUSTOMERS_PER_SITE
    costs = [f"{rng.randint(200, 900)} open{site}" for site in range(sites)]
    loads: list[list[str]] = [[] for _ in range(sites)]
    rows, binaries = [], [f"open{site}" for site in range(sites)]
    for customer in range(customers):
        demand, names = rng.randint(1, 30), []
        for step in rng.sample(range(3 * REACH), REACH):
            site = (customer // CUSTOMERS_PER_SITE + step) % sites
            name = f"serve{customer}_{site}"
            names.append(name)
            costs.append(f"{rng.randint(1, 99)} {name}")
            loads[site].append(f"{demand} {name}")
            rows.append(f"{name} - open{site} <= 0")
        rows.append(" + ".join(names) + " = 1")
        binaries += names
    rows += [
        " + ".join(load) + f" - 400 open{site} <= 0" for site, load in enumerate(loads) if load
    ]
    lines = ["Minimize", "\n + ".join(costs), "Subject To", *rows, "Binary", *binaries, "End"]
    path.write_text("\n".join(lines) + "\n")


def seconds_to_first_lp(binary: Path, model: Path) -> float:
    start = time.perf_counter()
    command = [str(binary), "solve", str(model), "--time-limit", "120", "--threads", "1"]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        reached = any(MARKER in line for line in process.stderr or [])
        seconds = time.perf_counter() - start
        process.kill()
    if not reached:
        raise SystemExit(f"{model.name}: the solver did not reach its first LP")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("target/release/mip-driver"))
    parser.add_argument("--nonzeros", type=int, default=1_000_000, help="of the larger model")
    parser.add_argument("--repeats", type=int, default=3, help="the least time counts")
    arguments = parser.parse_args()
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for nonzeros in (arguments.nonzeros // 10, arguments.nonzeros):
            model = Path(folder) / "facilities.lp"
            write_model(model, nonzeros)
            runs = (seconds_to_first_lp(arguments.binary, model) for _ in range(arguments.repeats))
            times.append(min(runs))
            print(f"{nonzeros:>10} nonzeros {times[-1]:8.2f} s")
    print(f"ten times the size takes {times[1] / times[0]:.1f} times as long")


if __name__ == "__main__":
    main()
