"""The examples run, and their answers are those of an enumeration."""

import functools
import itertools

import numpy as np
import pytest

import roster
import unit_commitment as power
import vehicle_routing
from mip_driver import Options


@pytest.mark.parametrize(
    ("example", "phrase"),
    [(power, "The day costs"), (roster, "`cover_*`"), (vehicle_routing, "which is optimal")],
)
def test_the_example_runs(example, phrase, capsys):
    example.main()
    assert phrase in capsys.readouterr().out


def test_each_price_is_the_cost_of_the_plant_with_room_both_ways():
    output, prices, _ = power.schedule()
    assert output.sum(axis=0) == pytest.approx(power.DEMAND)
    plants, periods = np.nonzero((output > power.LEAST + 1e-6) & (output < power.MOST - 1e-6))
    assert len(periods) >= 6
    assert prices[periods] == pytest.approx(power.COST_PER_MWH[plants, 0])


def test_the_roster_is_repaired_by_the_cheapest_overtime():
    week = roster.build()
    repair = roster.cheapest_repair(week)
    cheapest = roster.OVERTIME_COSTS.argmin()
    assert repair.cost == pytest.approx(roster.OVERTIME_COSTS[cheapest])
    assert [change.name for change in repair.changes] == [f"contract_{cheapest}"]
    assert week.model.solve().status == "infeasible"
    assert (repair.model.solve()[week.works].sum(axis=0) >= roster.NEEDED).all()


def shortest_tours(routing):
    """By dynamic programming over the sets of customers."""

    def length(tour):
        return sum(routing.distance[leg] for leg in itertools.pairwise([0, *tour, 0]))

    @functools.cache
    def best(left):
        if not left:
            return 0
        first, *others = sorted(left)
        companies = (itertools.combinations(others, size) for size in range(len(left)))
        loads = ([first, *company] for company in itertools.chain(*companies))
        return min(
            min(map(length, itertools.permutations(load))) + best(left - set(load))
            for load in loads
            if routing.demand[load].sum() <= vehicle_routing.CAPACITY
        )

    return best(frozenset(range(1, len(routing.demand))))


@pytest.mark.parametrize("seed", range(3))
def test_the_tours_are_the_shortest(seed):
    routing = vehicle_routing.Routing(customers=7, seed=seed)
    assert routing.solve().objective == shortest_tours(routing)


def test_the_routing_heuristic_finds_solutions():
    routing, found = vehicle_routing.Routing(customers=10), []
    callbacks = {"lazy_rows": routing.capacity_rows, "heuristic": routing.follow_the_lp}
    routing.model.solve(Options(rapid="off"), on_incumbent=found.append, **callbacks)
    assert "user" in [point.finder for point in found]
