"""The choice of models and the table of the benchmark of threads."""

import unittest

from comparison.critical_path import report_paths, slow_models
from comparison.report import Entry, Scoring
from comparison.results import Answer, Run
from comparison.verdict import Kind, Verdict

SCORING = Scoring(shift=1.0, time_limit=60.0, use_cpu_time=False)


def entry(model: str, seconds: float, ticks: int = 0) -> Entry:
    kind = Kind.SOLVED if seconds < SCORING.time_limit else Kind.UNSOLVED
    counters = {"clock.ticks": ticks, "work.lp": 10**12}
    answer = Answer("optimal", seconds, seconds, counters=counters)
    return Entry(Run("ours", "", model, 0, 60.0, False), answer, Verdict(kind))


class CriticalPath(unittest.TestCase):
    def test_a_model_counts_if_either_run_is_slow_and_either_finishes(self) -> None:
        times = {"quick": (1, 2), "slower": (1, 3), "gained": (60, 9), "open": (60, 60)}
        alone, paired = ([entry(name, both[at]) for name, both in times.items()] for at in (0, 1))
        self.assertEqual(slow_models(alone, paired, SCORING), {"slower", "gained"})

    def test_the_clock_is_left_out_beyond_the_cores(self) -> None:
        runs = {n: [entry("a", 10 / n, 12 * 10**9 // n)] for n in (1, 2, 4)}
        lines = report_paths(runs, 2, SCORING).splitlines()[-2:]
        cells = [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]
        self.assertEqual(cells[0], ["2", "0", "6.00", "0.50", "5.00", "0.50"])
        self.assertEqual(cells[1][2:], ["3.00", "0.25", "", ""])
