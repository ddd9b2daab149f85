"""A roster that cannot be filled: why not, and the cheapest way out.

Five nurses have contracts for 22 shifts in a week that needs 23.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mip_driver import Model, Repair, Variable

NURSES = ["Ada", "Ben", "Cleo", "Dev", "Eli"]
CONTRACTS = np.array([5, 5, 4, 4, 4])
SHIFTS = "EL"
# The nurses needed on each day's early and late shift.
NEEDED = np.array([[2, 2], [2, 2], [2, 2], [2, 1], [2, 2], [1, 1], [1, 1]])
# What a shift of overtime costs for each nurse, and what it costs to leave a shift short.
OVERTIME_COSTS = np.array([5, 4, 3, 2, 6])
SHORTAGE_COST = 10


class Roster(NamedTuple):
    """The model, its variables by nurse, day and shift, and the rows that are open to debate."""

    model: Model
    works: Variable
    cover: NDArray[np.intp]
    contract: NDArray[np.intp]


def build() -> Roster:
    """The roster as it is asked for."""
    model = Model(name="roster")
    works = model.add_binary((len(NURSES), *NEEDED.shape), name="works")
    cover = model.add(works.sum(axis=0) >= NEEDED, name="cover")
    contract = model.add(works.sum(axis=(1, 2)) <= CONTRACTS, name="contract")
    model.add(works.sum(axis=2) <= 1, name="one_shift")
    # No early shift follows a late one.
    model.add(works[:, :-1, 1] + works[:, 1:, 0] <= 1, name="rest")
    return Roster(model, works, cover, contract)


def cheapest_repair(roster: Roster) -> Repair:
    """Overtime and short shifts have a price. The other rows and the bounds may not move."""
    weights = np.full(roster.model.row_count, math.inf)
    weights[roster.cover], weights[roster.contract] = SHORTAGE_COST, OVERTIME_COSTS
    return roster.model.repair(row_weights=weights, bound_weights=math.inf)


def main() -> None:
    """Prints the cause, the repair, and a roster for the repaired model."""
    roster = build()
    print(roster.model.explain().summary)
    repair = cheapest_repair(roster)
    print(repair)
    if repair.solution is not None:
        for nurse, week in zip(NURSES, repair.solution[roster.works], strict=True):
            print(f"{nurse:5}", *(SHIFTS[day.argmax()] if day.any() else "." for day in week))


if __name__ == "__main__":
    main()
