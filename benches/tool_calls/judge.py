"""Draws the models that HiGHS and every tool can state, and rules on a tool's answers."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from comparison.verdict import compare_objectives
from random_models.generate import generate
from random_models.highs import solve_with_highs
from random_models.model import Model
from random_models.referee import Finding, Ruling, rule
from tool_calls.tools import Answer

# One model in this many has its integrality dropped, so that the duals are checked too.
LP_INTERVAL = 4
# A multiplier below this is rounding, and does not count against an infinite side.
ZERO_MULTIPLIER = 1e-9


def rulings(
    tool: Callable[[Model], Answer], count: int, first_seed: int
) -> Iterator[tuple[int, Ruling]]:
    """The seeds of `count` models, each with the ruling on what the tool answers."""
    for seed, model in itertools.islice(_models(first_seed), count):
        claim, duals = tool(model)
        bound = claim.objective if duals is None else _dual_objective(model, duals)
        if duals is not None and compare_objectives(bound or 0.0, claim.objective or 0.0) != 0:
            yield seed, Ruling(Finding.WRONG, f"the duals prove {bound}, not {claim.objective}")
        else:
            yield seed, rule(model, claim, [solve_with_highs])


def _models(first_seed: int) -> Iterator[tuple[int, Model]]:
    for seed in itertools.count(first_seed):
        model = generate(seed)
        if seed % LP_INTERVAL == 0:
            model.columns = [replace(column, is_integer=False) for column in model.columns]
        if model.is_plain() and not any(column.is_semi for column in model.columns):
            yield seed, model


def _dual_objective(model: Model, duals: list[float]) -> float:
    """The bound that these multipliers prove. It is the optimum only if they are optimal."""
    reduced_costs = [column.cost for column in model.columns]
    for row, dual in zip(model.rows, duals, strict=True):
        for index, value in row.terms.items():
            reduced_costs[index] -= dual * value
    ends = [(each.lower, each.upper) for each in model.rows]
    ends += [(each.lower, each.upper) for each in model.columns]
    return math.fsum(
        rate * (lower if (rate > 0) != model.maximise else upper)
        for rate, (lower, upper) in zip(duals + reduced_costs, ends, strict=True)
        if abs(rate) > ZERO_MULTIPLIER
    )
