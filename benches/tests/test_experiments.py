"""The quotients and the plot of the paper's experiments."""

import unittest

import numpy

from comparison.experiments import affected_ratios, quotient_table
from comparison.plots import box_plot
from comparison.report import Entry, Scoring
from comparison.results import Answer, Run
from comparison.verdict import Kind, Verdict

SCORING = Scoring(shift=1.0, time_limit=60.0, use_cpu_time=False)


def entry(seconds: float, nodes: int) -> Entry:
    kind = Kind.SOLVED if seconds < SCORING.time_limit else Kind.UNSOLVED
    answer = Answer("optimal", seconds, seconds, nodes=nodes)
    return Entry(Run("ours", "", "model", 0, 60.0, False), answer, Verdict(kind))


class Experiments(unittest.TestCase):
    def test_quotients_are_of_shifted_means_over_the_first_row(self) -> None:
        runs = {"base": [entry(1, 300), entry(7, 800)], "new": [entry(0, 100), entry(3, 350)]}
        table = quotient_table({"base": (1, 1), "new": (0.9, 0.8)}, runs, SCORING)
        cells = [cell.strip() for cell in table.splitlines()[-1].strip("|").split("|")]
        self.assertEqual(
            cells, ["new", "2", "1.00", "200", "0.333", "0.000", "0.900", "0.400", "0.800"]
        )

    def test_only_a_changed_path_that_one_run_finished_is_affected(self) -> None:
        own = [entry(1, 5), entry(2, 9), entry(60, 70)]
        base = [entry(3, 6), entry(4, 9), entry(60, 80)]
        self.assertEqual(affected_ratios(own, base, SCORING), [0.5])

    def test_a_box_spans_the_quartiles_on_a_logarithmic_axis(self) -> None:
        axes = box_plot({"a": [0.25, 0.5, 1, 2, 4], "none": []}, "title").axes[0]
        box = numpy.asarray(axes.lines[0].get_ydata())
        self.assertEqual((axes.get_yscale(), box.min(), box.max()), ("log", 0.5, 2))
