"""Makes one call of both `milp` functions, and settles any difference between their answers.

Points decide: a claim falls to a point that holds with its integers rounded. Where no point can
decide, SciPy is asked again in ways that it finds easier.
"""

import itertools
import math
import random
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any

import scipy.optimize

import mip_driver
from milp_calls.generate import Call, arguments_of
from random_models import referee
from random_models.claim import Claim
from random_models.model import Model

OPTIMAL, LIMIT, INFEASIBLE, UNBOUNDED, OTHER = range(5)
WORDS = {OPTIMAL: "optimal", INFEASIBLE: "infeasible", UNBOUNDED: "unbounded"}
DEFAULT_GAP = 1e-4
# Both solvers hold rows to about 1e-6, and their objectives differ by a little more.
OBJECTIVE_TOLERANCE = 1e-5
# A solver that needs longer than this on so small a model will not finish at all.
TIME_LIMIT = 10.0
MOST_CASES = 256


class Finding(Enum):
    """The result of one comparison."""

    AGREED = "agreed"
    LIMITED = "consistent at a limit"
    SHARPER = "SciPy undecided, ours confirmed"
    SCIPY_WRONG = "SciPy wrong"
    FAILED = "failed"


@dataclass(frozen=True)
class Ruling:
    """A finding, with our status and the grounds."""

    seed: int
    status: int
    finding: Finding
    reason: str


def judge(call: Call) -> Ruling:
    """Makes the call of both functions and compares."""
    ours, theirs = (
        solve(**call.arguments, options={"time_limit": TIME_LIMIT, **call.options})
        for solve in (mip_driver.milp, scipy.optimize.milp)
    )
    reason = f"ours {ours.status} at {ours.fun}, SciPy's {theirs.status} at {theirs.fun}"
    if fault := _fault(call, ours, theirs):
        return Ruling(call.seed, ours.status, Finding.FAILED, f"{reason}: {fault}")
    return Ruling(call.seed, ours.status, _compare(call, ours, theirs), reason)


def _fault(call: Call, ours: Any, theirs: Any) -> str | None:
    """What is wrong with our result, whatever the right answer is."""
    if type(ours) is not type(theirs) or ours.keys() != theirs.keys():
        return "the fields differ"
    if ours.status == theirs.status != LIMIT and _types(ours) != _types(theirs):
        return "the fields' types differ"
    if ours.status == OTHER or (ours.status == LIMIT and not _is_limited(call)):
        return "we did not finish"
    if ours.x is None:
        return None
    if not call.model.admits(ours.x.tolist(), referee.OUR_TOLERANCE):
        return "our point is infeasible"
    if not math.isclose(ours.fun, call.model.objective(ours.x), rel_tol=1e-9, abs_tol=1e-9):
        return "`fun` is not the objective at `x`"
    if ours.success and (ours.mip_gap or 0) > call.options.get("mip_rel_gap", DEFAULT_GAP):
        return "the gap is wider than was asked for"
    return None


def _types(result: Any) -> dict[str, type]:
    return {key: type(value) for key, value in result.items()}


def _is_limited(call: Call) -> bool:
    return "time_limit" in call.options or "node_limit" in call.options


def _compare(call: Call, ours: Any, theirs: Any) -> Finding:
    if not _contradicts(ours, theirs) and not _contradicts(theirs, ours):
        if ours.status == theirs.status:
            return Finding.AGREED
        if _is_limited(call) and {ours.status, theirs.status} & {LIMIT, OTHER}:
            is_open = ours.status == LIMIT
            return Finding.LIMITED if is_open or _is_confirmed(call.model, ours) else Finding.FAILED
    if not _is_confirmed(call.model, ours):
        return Finding.FAILED
    return Finding.SHARPER if theirs.status in (LIMIT, OTHER) else Finding.SCIPY_WRONG


def _contradicts(finder: Any, prover: Any) -> bool:
    """Whether one has a solution below the other's bound."""
    if finder.fun is None:
        return False
    return bool(finder.fun + OBJECTIVE_TOLERANCE * max(1, abs(finder.fun)) < _bound(prover))


def _bound(result: Any) -> float:
    if result.mip_dual_bound is not None:
        return float(result.mip_dual_bound)
    return float({OPTIMAL: result.fun, INFEASIBLE: math.inf}.get(result.status, -math.inf))


def _is_confirmed(model: Model, ours: Any) -> bool:
    """Whether the referee upholds our answer at gap 0, and that answer fits the one at hand."""
    exact = _ask(mip_driver.milp, model, presolve=True)
    if _contradicts(exact, ours) or (ours.status != LIMIT and exact.status != ours.status):
        return False
    peers = [lambda each: _scipy(each, presolve=False), lambda each: _scipy(each, presolve=True)]
    peers += [_scipy_by_cases]
    return referee.rule(model, _claim(exact), peers).finding is referee.Finding.AGREED


def _ask(solve: Any, model: Model, *, presolve: bool) -> Any:
    options = {"mip_rel_gap": 0.0, "presolve": presolve, "time_limit": TIME_LIMIT}
    return solve(**arguments_of(model, random.Random(0)), options=options)


def _scipy(model: Model, *, presolve: bool) -> Claim:
    result = _ask(scipy.optimize.milp, model, presolve=presolve)
    if "unbounded or infeasible" in result.message and model.costs():
        feasibility = _scipy(model.without_objective(), presolve=presolve).status
        return Claim("unbounded" if feasibility == "optimal" else feasibility)
    return _claim(result)


def _scipy_by_cases(model: Model) -> Claim:
    """The best of the models in which each semi-continuous variable is either off or on."""
    choices = [
        [replace(each, is_semi=False), replace(each, is_semi=False, lower=0, upper=0)]
        if each.is_semi
        else [each]
        for each in model.columns
    ]
    if not 1 < math.prod(map(len, choices)) <= MOST_CASES:
        return Claim("undecided")
    cases = (replace(model, columns=list(columns)) for columns in itertools.product(*choices))
    claims = [_scipy(case, presolve=False) for case in cases]
    claims = [claim for claim in claims if claim.status != "infeasible"]
    doubts = (claim for claim in claims if claim.status != "optimal")
    best = min(claims, key=lambda claim: claim.objective or 0.0, default=Claim("infeasible"))
    return next(doubts, best)


def _claim(result: Any) -> Claim:
    point = None if result.x is None else result.x.tolist()
    return Claim(WORDS.get(result.status, "undecided"), result.fun, point)
