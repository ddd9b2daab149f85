#!/usr/bin/env python3
"""Solves seeded random models through Pyomo, Pyomo's `asl:` and CVXPY, and compares with HiGHS."""

import argparse
import sys
from collections import Counter

from comparison.arguments import positive_count
from random_models.referee import Finding
from tool_calls.judge import rulings
from tool_calls.tools import TOOLS


def main() -> int:
    """Exit 0 if no model fails, and 1 otherwise."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", choices=TOOLS, action="append", help="may be repeated (all)")
    parser.add_argument("--count", type=positive_count, default=500, help="models a tool (500)")
    parser.add_argument("--first-seed", type=int, default=0, help="that of the first model (0)")
    arguments = parser.parse_args()
    has_failed = False
    for name in arguments.tool or TOOLS:
        findings: Counter[Finding] = Counter()
        for seed, ruling in rulings(TOOLS[name], arguments.count, arguments.first_seed):
            findings[ruling.finding] += 1
            has_failed |= ruling.finding.is_failure()
            if ruling.finding is not Finding.AGREED:
                print(f"{name}, seed {seed}: {ruling.finding.value}: {ruling.reason}", flush=True)
        counts = ", ".join(f"{findings[finding]} {finding.value}" for finding in Finding)
        print(f"{name}: {counts}", flush=True)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
