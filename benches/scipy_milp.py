#!/usr/bin/env python3
"""Makes seeded random calls of `mip_driver.milp` and `scipy.optimize.milp`, and compares them."""

import argparse
import sys
from collections import Counter

from comparison.arguments import positive_count
from milp_calls.generate import generate_call
from milp_calls.judge import Finding, judge


def main() -> int:
    """Exit 0 if no call fails, and 1 otherwise."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=positive_count, default=2000, help="calls to make (2000)")
    parser.add_argument("--first-seed", type=int, default=0, help="the seed of the first call (0)")
    arguments = parser.parse_args()
    findings: Counter[Finding] = Counter()
    statuses: Counter[int] = Counter()
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.count):
        ruling = judge(generate_call(seed))
        findings[ruling.finding] += 1
        statuses[ruling.status] += 1
        if ruling.finding in (Finding.FAILED, Finding.SCIPY_WRONG):
            print(f"seed {seed}: {ruling.finding.value}: {ruling.reason}", flush=True)
    for finding in Finding:
        print(f"{findings[finding]:6} {finding.value}")
    print(f"our statuses: {dict(sorted(statuses.items()))}")
    return 1 if findings[Finding.FAILED] else 0


if __name__ == "__main__":
    sys.exit(main())
