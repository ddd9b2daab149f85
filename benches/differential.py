#!/usr/bin/env python3
"""Solves seeded random models with mip-driver and with a peer, and shrinks each failure."""

import argparse
import shlex
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

from comparison.arguments import positive_count, positive_seconds
from random_models.claim import OurSolver
from random_models.generate import generate
from random_models.highs import solve_with_highs
from random_models.lp_format import to_lp
from random_models.model import Model
from random_models.referee import Finding, Ruling, Solver, rule
from random_models.scip import solve_with_scip
from random_models.shrink import shrink

RAPID_MODES = ("off", "paper", "auto")
PROGRESS_INTERVAL = 5000
# Shrinking a model that runs into the time limit pays that limit at most steps.
SHRINK_TIME_LIMIT = 0.5


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--binary", type=Path, default=Path("target/release/mip-driver"), help="our solver")
    add("--count", type=positive_count, default=1000, help="models to solve (1000)")
    add("--first-seed", type=int, default=0, help="the seed of the first model (0)")
    add("--options", type=shlex.split, default=[], help="as in --options='--set cuts=off'")
    add("--time-limit", type=positive_seconds, default=5.0, help="our seconds a model (5)")
    add("--max-failures", type=positive_count, default=10, help="stop after this many (10)")
    add("--failures", type=Path, default=Path("target/differential"), help="where they are saved")
    arguments = parser.parse_args()
    if not arguments.binary.is_file():
        parser.error(f"{arguments.binary}: no such file")
    return arguments


def peers_for(model: Model) -> list[Solver]:
    """HiGHS and then SCIP as the referee, or SCIP alone for what HiGHS lacks."""
    return [solve_with_highs, solve_with_scip] if model.is_plain() else [solve_with_scip]


def examine(model: Model, ours: OurSolver) -> Ruling:
    """Solves the model and rules on our answer."""
    return rule(model, ours(model), peers_for(model))


def save_failure(model: Model, ruling: Ruling, ours: OurSolver, path: Path) -> None:
    """Writes the smallest model with the same finding, under a comment that says what fails."""
    hasty = replace(ours, time_limit=min(ours.time_limit, SHRINK_TIME_LIMIT))
    small = shrink(model, lambda candidate: examine(candidate, hasty).finding is ruling.finding)
    reason = " ".join(examine(small, hasty).reason.split())
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"\\ {shlex.join(ours.arguments)}: {reason}\n{to_lp(small)}")
    print(
        f"  shrunk to {len(small.rows)} rows and {len(small.columns)} columns: {path}", flush=True
    )


def summary(findings: Counter[Finding]) -> str:
    """The counts on one line."""
    counts = ", ".join(f"{findings[finding]} {finding.value}" for finding in Finding)
    return f"{findings.total()} models: {counts}"


def main() -> int:
    """Exit 0 if no model fails, and 1 otherwise."""
    arguments = parse_arguments()
    findings: Counter[Finding] = Counter()
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.count):
            options = ("--rapid", RAPID_MODES[seed % len(RAPID_MODES)], *arguments.options)
            binary = arguments.binary.absolute()
            ours = OurSolver(binary, options, arguments.time_limit, Path(folder))
            model = generate(seed)
            ruling = examine(model, ours)
            findings[ruling.finding] += 1
            if ruling.finding.is_failure():
                print(f"seed {seed}: {ruling.finding.value}: {ruling.reason}", flush=True)
                save_failure(model, ruling, ours, arguments.failures / f"seed-{seed}.lp")
                failures += 1
            if failures == arguments.max_failures:
                break
            if findings.total() % PROGRESS_INTERVAL == 0:
                print(summary(findings), file=sys.stderr)
    print(summary(findings))
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
