"""The quotients and the plot of the paper's experiments."""

import unittest

import numpy

from comparison.experiments import affected_ratios, group_table, quotient_table
from comparison.plots import box_plot
from comparison.report import Entry, Scoring
from comparison.results import Answer, Run
from comparison.verdict import Kind, Verdict

SCORING = Scoring(shift=1.0, time_limit=60.0, use_cpu_time=False)


def entry(seconds: float, nodes: int, model: str = "model") -> Entry:
    kind = Kind.SOLVED if seconds < SCORING.time_limit else Kind.UNSOLVED
    answer = Answer("optimal", seconds, seconds, nodes=nodes)
    return Entry(Run("ours", "", model, 0, 60.0, False), answer, Verdict(kind))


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

    def test_a_setting_that_has_not_run_gets_no_row(self) -> None:
        table = {"base": (1.0, 1.0), "new": (0.9, 0.8)}
        self.assertNotIn("new", quotient_table(table, {"base": [entry(1, 300)]}, SCORING))
        self.assertEqual(quotient_table(table, {"new": [entry(1, 300)]}, SCORING), "")

    def test_each_group_has_its_own_runs(self) -> None:
        runs = {
            "default": [entry(4, 100, "changed"), entry(2, 9, "flat")],
            "degeneracy": [entry(1, 50, "changed"), entry(3, 9, "flat")],
        }
        lines = group_table(runs, {"flat"}, SCORING).splitlines()[-2:]
        cells = [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]
        self.assertEqual(cells[0][1:], ["affected", "1", "0.250", "", "0.920", "0.500"])
        self.assertEqual(cells[1][1:], ["degenerate", "1", "1.500", "", "0.712", "1.000"])

    def test_a_box_spans_the_quartiles_on_a_logarithmic_axis(self) -> None:
        axes = box_plot({"a": [0.25, 0.5, 1, 2, 4], "none": []}, "title").axes[0]
        box = numpy.asarray(axes.lines[0].get_ydata())
        self.assertEqual((axes.get_yscale(), box.min(), box.max()), ("log", 0.5, 2))
