"""The scoring of the MiniZinc benchmark, its stream of messages and its results folder."""

import tempfile
import unittest
from dataclasses import replace
from pathlib import Path

from challenge.driver import read_stream
from challenge.problems import Problem
from challenge.report import pair_points
from challenge.runs import Check, Result, Settings, Solver, Status, status_of
from challenge.scoring import points, wrong_answers
from challenge.store import Store

PROFIT = Problem("profit", Path("model.mzn"), Path("data.dzn"), "max")
PROOF = Result(Status.OPTIMAL, 1.0, 10, Check.CONFIRMED)
GUESS = Result(Status.FEASIBLE, 20.1, 10, Check.CONFIRMED)
NOTHING = Result(Status.UNKNOWN, 20.0)


class Points(unittest.TestCase):
    def test_a_proof_beats_an_objective_which_beats_no_answer(self) -> None:
        ranking = [PROOF, GUESS, replace(GUESS, objective=9), NOTHING]
        for place, better in enumerate(ranking):
            for worse in ranking[place + 1 :]:
                self.assertEqual(
                    (points(PROFIT, better, worse), points(PROFIT, worse, better)), (1, 0)
                )

    def test_two_proofs_share_the_point_by_time(self) -> None:
        self.assertEqual(points(PROFIT, PROOF, replace(PROOF, seconds=3.0)), 0.75)

    def test_equal_solutions_halve_the_point_and_no_answers_get_none(self) -> None:
        self.assertEqual(points(PROFIT, GUESS, replace(GUESS, seconds=21.0)), 0.5)
        self.assertEqual(points(PROFIT, NOTHING, NOTHING), 0)


class WrongAnswers(unittest.TestCase):
    def test_a_solution_contradicts_a_worse_optimum_and_infeasibility(self) -> None:
        better, infeasible = replace(GUESS, objective=11), Result(Status.INFEASIBLE, 1.0)
        self.assertEqual(
            set(wrong_answers(PROFIT, {"a": PROOF, "b": better, "c": infeasible})), {"a", "c"}
        )
        results = {"a": {"profit": PROOF}, "b": {"profit": better}}
        self.assertEqual(pair_points(PROFIT, results, "a", "b"), (0, 1))

    def test_a_refuted_solution_contradicts_nothing(self) -> None:
        refuted = replace(GUESS, objective=11, check=Check.REFUTED)
        self.assertEqual(set(wrong_answers(PROFIT, {"a": PROOF, "b": refuted})), {"b"})


class Records(unittest.TestCase):
    def test_the_last_solution_of_a_stream_counts(self) -> None:
        solution = '{"type": "solution", "output": {"dzn": "x = %d;\\n_objective = %d;\\n"}}'
        status = '{"type": "status", "status": "OPTIMAL_SOLUTION"}'
        transcript = read_stream(
            "\n".join([solution % (1, -5), "a trace", solution % (2, -3), status]), 1.0
        )
        self.assertEqual((transcript.solution, transcript.objective), ("x = 2;\n", -3))
        self.assertEqual(status_of(transcript, PROFIT), Status.OPTIMAL)

    def test_a_result_is_reused_only_for_the_same_solver_and_rules(self) -> None:
        solver, settings = Solver("a", "a", "1"), Settings(20.0)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            Store(folder, solver, settings).add(PROFIT, PROOF)
            self.assertEqual(Store(folder, solver, settings).results, {"profit": PROOF})
            self.assertEqual(Store(folder, replace(solver, version="2"), settings).results, {})
            self.assertEqual(Store(folder, solver, Settings(5.0)).results, {})
