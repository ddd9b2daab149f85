"""Decides whether our claim about a model stands.

Peers are wrong too, mostly by leaking through a big M. So a peer's word alone never refutes an
optimum or an infeasibility: it takes a better point that holds with its integers rounded.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum

from comparison.verdict import PROVED, compare_objectives
from random_models.claim import Claim
from random_models.model import Model, Row

Solver = Callable[[Model], Claim]

# What `mip-driver` promises of its own points.
OUR_TOLERANCE = 1e-6
# A refuting point must not owe its objective to a tolerance.
WITNESS_TOLERANCE = 1e-9


class Finding(Enum):
    """The result of one comparison."""

    AGREED = "agreed"
    UNCONFIRMED = "unconfirmed"
    UNSOLVED = "unsolved"
    WRONG = "wrong"
    CRASH = "crash"

    def is_failure(self) -> bool:
        """Whether it counts against us."""
        return self not in (Finding.AGREED, Finding.UNCONFIRMED)


@dataclass(frozen=True)
class Ruling:
    """A finding with its grounds."""

    finding: Finding
    reason: str = ""


def rule(model: Model, ours: Claim, peers: Sequence[Solver]) -> Ruling:
    """Asks the peers in turn until one agrees with us or refutes us."""
    if ours.status == "crash":
        return Ruling(Finding.CRASH, ours.message)
    if fault := _fault_of_point(model, ours):
        return Ruling(Finding.WRONG, fault)
    claims = []
    for peer in peers:
        theirs = peer(model)
        if ours.status not in PROVED:
            is_easy = theirs.status in PROVED
            return Ruling(Finding.UNSOLVED if is_easy else Finding.UNCONFIRMED, ours.status)
        if _agree(ours, theirs):
            return Ruling(Finding.AGREED)
        if (better := _refutation(model, ours, theirs, peer)) is not None:
            return Ruling(Finding.WRONG, f"{_words(ours)}, but a solution has objective {better}")
        claims.append(theirs)
    reason = f"{_words(ours)}, but the peers say {' and '.join(map(_words, claims))}"
    if ours.status == "unbounded" and all(_is_bounded(model, each, peers) for each in claims):
        return Ruling(Finding.WRONG, reason)
    return Ruling(Finding.UNCONFIRMED, reason)


def _words(claim: Claim) -> str:
    return claim.status if claim.objective is None else f"{claim.status} at {claim.objective}"


def _fault_of_point(model: Model, ours: Claim) -> str | None:
    if ours.point is None or ours.objective is None:
        return "optimal without a solution" if ours.status == "optimal" else None
    if not model.admits(ours.point, OUR_TOLERANCE):
        return "the solution is infeasible"
    if compare_objectives(ours.objective, model.objective(ours.point)) != 0:
        return f"{_words(ours)}, but that solution has objective {model.objective(ours.point)}"
    return None


def _agree(ours: Claim, theirs: Claim) -> bool:
    if ours.status == theirs.status == "optimal":
        return compare_objectives(ours.objective or 0.0, theirs.objective or 0.0) == 0
    return ours.status == theirs.status


def _refutation(model: Model, ours: Claim, theirs: Claim, peer: Solver) -> float | None:
    """The objective of a verified solution that our claim rules out."""
    if ours.status == "unbounded" or theirs.status == "infeasible":
        return None
    if theirs.point is None:
        theirs = peer(_far_beyond(model, ours.objective))
    found = _verified_objective(model, theirs, peer)
    if found is None or ours.objective is None:
        return found
    is_better = compare_objectives(found, ours.objective) == (1 if model.maximise else -1)
    return found if is_better else None


def _is_bounded(model: Model, theirs: Claim, peers: Sequence[Solver]) -> bool:
    """Whether a peer claims a finite answer, and no peer finds a solution beyond it."""
    beyond = _far_beyond(model, theirs.objective)
    return theirs.status in ("optimal", "infeasible") and all(
        _verified_objective(model, peer(beyond), peer) is None for peer in peers
    )


def _far_beyond(model: Model, objective: float | None) -> Model:
    """The question whether any solution is much better than `objective`, or exists at all."""
    rows = list(model.rows)
    if objective is not None:
        step = 1 + abs(objective)
        if model.maximise:
            rows.append(Row(objective + step, model.costs(), math.inf))
        else:
            rows.append(Row(-math.inf, model.costs(), objective - step))
    return replace(model.without_objective(), rows=rows)


def _verified_objective(model: Model, theirs: Claim, peer: Solver) -> float | None:
    """Rounds the integers and, if the point then fails, lets the peer find the rest again."""
    if theirs.point is None:
        return None
    point = model.rounded(theirs.point)
    if model.admits(point, WITNESS_TOLERANCE):
        return model.objective(point)
    fixings = [
        Row(value, {index: 1}, value)
        for index, value in enumerate(point)
        if model.columns[index].is_integer
    ]
    repaired = peer(replace(model, rows=model.rows + fixings)).point
    if repaired is not None and model.admits(model.rounded(repaired), WITNESS_TOLERANCE):
        return model.objective(model.rounded(repaired))
    return None
