"""Means, verdicts and the results file."""

import tempfile
import unittest
from dataclasses import replace
from pathlib import Path

import numpy

from comparison.distances import distance, report_distances
from comparison.index import Instance, read_index
from comparison.plots import solved_plot
from comparison.report import Entry, Scoring, report_totals, shifted_geometric_mean
from comparison.results import Answer, Results, Run
from comparison.runner import share_out
from comparison.unsolved import report_unsolved
from comparison.verdict import Kind, Verdict, judge

INSTANCE = Instance("model", Path("model.mps"), ("set",), "optimal", 1000.0)
RUN = Run("ours", "0123", "model", 0, 60.0, False)
OPTIMAL = Answer("optimal", 2.0, 1.0, objective=1000.0, bound=1000.0)
TIMEOUT = Answer("time_limit", 60.1, 60.0, objective=1010.0, bound=990.0)


def kind(answer: Answer) -> Kind:
    return judge(INSTANCE, answer, 60.0).kind


class Means(unittest.TestCase):
    def test_the_shift_is_added_and_taken_off_again(self) -> None:
        self.assertAlmostEqual(shifted_geometric_mean([1.0, 7.0], 1.0), 3.0)

    def test_a_wrong_answer_costs_the_whole_limit(self) -> None:
        entries = [Entry(RUN, OPTIMAL, Verdict(each)) for each in (Kind.SOLVED, Kind.WRONG)]
        self.assertAlmostEqual(Scoring(1.0, 47.0, use_cpu_time=False).figure(entries), 11.0)

    def test_switching_is_a_share_of_the_total_time_and_counters_are_summed(self) -> None:
        answers = [
            replace(OPTIMAL, seconds=1.0, switch_seconds=0.5, counters={"pruned": 3}),
            replace(OPTIMAL, seconds=9.0, switch_seconds=0.0, counters={"pruned": 4}),
        ]
        ours = [Entry(RUN, answer, Verdict(Kind.SOLVED)) for answer in answers]
        peer = [Entry(RUN, OPTIMAL, Verdict(Kind.SOLVED))]
        rows = report_totals({"ours": ours, "peer": peer}, ["pruned"]).splitlines()[2:]
        self.assertEqual([row.replace("|", " ").split() for row in rows], [["ours", "5.00%", "7"]])


class Unsolved(unittest.TestCase):
    def test_each_solver_has_its_gap_and_its_first_solution_within_a_percent(self) -> None:
        near = replace(TIMEOUT, incumbents=[[1.0, 1011.0], [7.0, 1010.0]])
        blank = Answer("time_limit", 60.0, 60.0)
        runs = {n: [Entry(RUN, a, Verdict(Kind.UNSOLVED))] for n, a in [("a", near), ("b", blank)]}
        row = report_unsolved([INSTANCE], runs).splitlines()[2]
        self.assertEqual(row.replace(" ", ""), "|model|1.98%|7.0s|100.00%|never|")
        runs["b"] = [Entry(RUN, OPTIMAL, Verdict(Kind.SOLVED))]
        self.assertEqual(report_unsolved([INSTANCE], runs), "")

    def test_a_distance_is_one_with_no_value_or_a_wrong_sign(self) -> None:
        values = [None, -1.0, 1000.0, 500.0, 4000.0]
        self.assertEqual([distance(value, 1000.0) for value in values], [1, 1, 0, 0.5, 0.75])
        runs = [Entry(RUN, a, Verdict(Kind.UNSOLVED)) for a in (TIMEOUT, Answer("crash", 1, 1))]
        row = report_distances([INSTANCE], {"a": runs}).splitlines()[2]
        self.assertEqual(row.replace(" ", ""), "|a|1|1|0.505|0.505|")

    def test_the_best_peer_is_chosen_for_each_figure_and_has_no_wrong_bound(self) -> None:
        runs = {
            "a": [Entry(RUN, replace(TIMEOUT, objective=2000.0), Verdict(Kind.UNSOLVED))],
            "b": [Entry(RUN, replace(TIMEOUT, bound=1001.0), Verdict(Kind.WRONG))],
        }
        row = report_distances([INSTANCE], runs, ["a", "b"]).splitlines()[-1]
        self.assertEqual(row.replace(" ", ""), "|bestpeer|0|0|0.010|0.010|")

    def test_the_plot_rises_at_each_solved_time(self) -> None:
        (line,) = solved_plot({"a": [50.0, 1.0]}, 4, 100.0).axes[0].lines
        corners = numpy.asarray(line.get_xydata()).tolist()
        self.assertEqual(corners, [[0.01, 0], [1, 1], [50, 2], [100, 2]])
        self.assertEqual(line.get_label(), "a: 2")


class Pinning(unittest.TestCase):
    def test_jobs_get_cores_of_their_own_or_an_error(self) -> None:
        self.assertEqual(share_out({7, 1, 3, 5, 9}, 2, 2), [[1, 3], [5, 7]])
        with self.assertRaisesRegex(ValueError, "needs 6 cores"):
            share_out({7, 1, 3, 5, 9}, 3, 2)


class Verdicts(unittest.TestCase):
    def test_an_optimum_must_match_to_a_millionth(self) -> None:
        self.assertIs(kind(replace(OPTIMAL, objective=1000.0009)), Kind.SOLVED)
        self.assertIs(kind(replace(OPTIMAL, objective=1000.0011)), Kind.WRONG)

    def test_a_false_status_or_a_rejected_solution_is_wrong(self) -> None:
        self.assertIs(kind(Answer("infeasible", 1.0, 1.0)), Kind.WRONG)
        self.assertIs(kind(replace(OPTIMAL, solution_rejected=True)), Kind.WRONG)

    def test_a_timeout_must_enclose_the_optimum(self) -> None:
        self.assertIs(kind(TIMEOUT), Kind.UNSOLVED)
        self.assertIs(kind(replace(TIMEOUT, objective=999.0)), Kind.WRONG)
        self.assertIs(kind(replace(TIMEOUT, bound=1001.0)), Kind.WRONG)
        self.assertIs(kind(replace(TIMEOUT, maximise=True)), Kind.WRONG)

    def test_a_late_answer_is_an_overrun(self) -> None:
        self.assertIs(kind(replace(OPTIMAL, seconds=61.0)), Kind.OVERRUN)


class Files(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_results_survive_a_restart(self) -> None:
        Results(self.folder / "results").add(RUN, TIMEOUT)
        self.assertEqual(Results(self.folder / "results").answers, {RUN: TIMEOUT})

    def test_a_bad_index_is_refused_with_its_line(self) -> None:
        index = self.folder / "index.tsv"
        index.write_text("name\tfile\tsets\tstatus\tobjective\na\ta.mps\tset\toptimal\t1,5\n")
        with self.assertRaisesRegex(ValueError, r"index\.tsv:2: .*1,5"):
            read_index(index, self.folder)
