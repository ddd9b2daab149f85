"""Unit commitment: which power plants run in each period of a day, and the price of electricity.

The prices are the duals of the demand rows, in the LP that is left when the commitment is fixed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mip_driver import Model, Options

PLANTS = ["nuclear", "coal", "gas", "peaker"]
# A row for each plant: its least and greatest output in MW, and its costs.
LEAST = np.array([[300], [120], [60], [10]])
MOST = np.array([[400], [300], [250], [120]])
COST_PER_MWH = np.array([[10], [28], [45], [90]])
COST_PER_START = np.array([[20_000], [4_000], [900], [100]])
# The demand in MW, in periods of three hours.
DEMAND = np.array([380, 460, 690, 880, 760, 1010, 820, 440])
HOURS = 3
# A plant that has started runs for this many periods. The day repeats, so it ends where it begins.
LEAST_RUN = 2


class Schedule(NamedTuple):
    """The output of each plant in each period, each period's price per MWh, and the total cost."""

    output: NDArray[np.float64]
    prices: NDArray[np.float64]
    cost: float


def schedule() -> Schedule:
    """The cheapest schedule."""
    model = Model(name="unit commitment")
    shape = (len(PLANTS), len(DEMAND))
    runs = model.add_binary(shape, name="runs")
    starts = model.add_binary(shape, name="starts")
    output = model.add_continuous(shape, name="output")

    demand = model.add(output.sum(axis=0) == DEMAND, name="demand")
    model.add(output >= LEAST * runs, name="least")
    model.add(output <= MOST * runs, name="most")
    model.add(starts >= runs - np.roll(runs, 1, axis=1), name="start")
    recent_starts = sum(np.roll(starts, ago, axis=1) for ago in range(LEAST_RUN))
    model.add(recent_starts <= runs, name="least_run")
    cost = (HOURS * COST_PER_MWH * output + COST_PER_START * starts).sum()
    model.set_objective(cost)

    result = model.solve(Options(duals=True))
    if result.duals is None:
        raise RuntimeError(f"the solve ended with the status {result.status}")
    return Schedule(result[output], result.duals[demand] / HOURS, result[cost])


def main() -> None:
    """Prints the schedule and the prices."""
    output, prices, cost = schedule()
    for name, line in zip([*PLANTS, "price"], [*output, prices], strict=True):
        print(f"{name:8}", *(f"{value:z5.0f}" for value in line))
    print(f"The day costs {cost:,.0f}.")


if __name__ == "__main__":
    main()
