"""The generator, the referee and the shrinker."""

import math
import unittest

from random_models.claim import Claim
from random_models.generate import generate
from random_models.model import Column, Model, Row
from random_models.referee import Finding, rule
from random_models.shrink import shrink

# A flow of at least 1 needs its switch: the optimum is 11.
FIXED_CHARGE = Model(
    columns=[Column(1, 1, math.inf, False), Column(10, 0, 1, True)],
    rows=[Row(-math.inf, {0: 1, 1: -1e7}, 0)],
)
BEST = Claim("optimal", 11, [1, 1])
LEAKING = Claim("optimal", 1.000001, [1, 1e-7])


def finding(ours: Claim, theirs: Claim) -> Finding:
    return rule(FIXED_CHARGE, ours, [lambda _: theirs]).finding


class Referee(unittest.TestCase):
    def test_equal_optima_agree(self) -> None:
        self.assertIs(finding(BEST, BEST), Finding.AGREED)

    def test_a_verified_better_point_refutes_us(self) -> None:
        self.assertIs(finding(Claim("optimal", 12, [2, 1]), BEST), Finding.WRONG)
        self.assertIs(finding(Claim("infeasible"), BEST), Finding.WRONG)

    def test_a_leak_through_a_big_m_counts_only_when_it_is_ours(self) -> None:
        self.assertIs(finding(BEST, LEAKING), Finding.UNCONFIRMED)
        self.assertIs(finding(LEAKING, LEAKING), Finding.WRONG)


class Generator(unittest.TestCase):
    def test_a_seed_fixes_its_model(self) -> None:
        self.assertEqual(generate(5), generate(5))
        self.assertNotEqual(generate(5), generate(6))


class Shrinker(unittest.TestCase):
    def test_only_the_cause_of_a_failure_is_left(self) -> None:
        def has_big_m(model: Model) -> bool:
            return any(-1e6 in row.terms.values() for row in model.rows)

        model = next(filter(has_big_m, map(generate, range(1000))))
        small = shrink(model, has_big_m)
        self.assertEqual([row.terms for row in small.rows], [{0: -1e6}])
        self.assertEqual([column.cost for column in small.columns], [0])
