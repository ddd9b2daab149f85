"""Options, starts, callbacks, interrupts and explanations."""

import itertools
import math
import signal
import threading

import numpy as np
import pytest

from mip_driver import Kind, Model, Options, Relation, Status
from models import endless_lp, endless_search, knapsack, maximum, solutions

# Only a test that has failed runs into this.
SAFETY_NET = Options(time_limit=60)
BARE = Options(rapid="off", tuning={"presolve": False, "cuts": False, "heuristics": False})


@pytest.mark.parametrize("seed", range(5))
def test_the_kept_solutions_are_distinct_solutions_with_the_optimum_first(seed):
    model = knapsack(seed)
    result = model.solve(Options(kept_solutions=3, seed=seed, time_limit=math.inf))
    assert result.status is Status.OPTIMAL
    assert (result.objective, result.bound, result.gap) == (maximum(model), maximum(model), 0)
    kept = {tuple(solution.values) for solution in result.solutions}
    assert len(kept) == len(result.solutions) <= 3
    assert kept <= set(map(tuple, solutions(model)))


@pytest.mark.parametrize(
    ("options", "status"),
    [
        (Options(time_limit=0), "time_limit"),
        (Options(node_limit=3), "node_limit"),
        (Options(gap=0.5), "gap_limit"),
        (Options(relax=True), "optimal"),
    ],
)
def test_each_limit_has_its_status(options, status):
    model = endless_search()
    model.objective_constant = 1000
    assert model.solve(options).status == status


def test_the_duals_of_an_lp_price_its_costs_and_its_optimum():
    model = knapsack()
    result = model.solve(Options(relax=True, duals=True))
    priced = model.matrix().T @ result.duals + result.reduced_costs
    assert priced == pytest.approx(model.variables().cost)
    dual_objective = result.duals @ model.rows().upper + result.reduced_costs.clip(min=0).sum()
    assert dual_objective == pytest.approx(result.objective)


@pytest.mark.parametrize("start", [[0, 1] + [0] * 10, [0, 1] + [math.nan] * 10, {1: 1}, {"x1": 1}])
def test_a_start_is_the_first_incumbent(start):
    found = []
    knapsack().solve(start=start, on_incumbent=found.append)
    assert found[0].values[:2].tolist() == [0, 1] or isinstance(start, dict)
    assert found[0].values[1] == 1
    assert "start" in found[0].finder


def test_incumbents_improve_and_arrive_on_the_calling_thread():
    model, found, threads, lines = knapsack(), [], set(), []

    def keep(point):
        found.append(point.objective)
        threads.add(threading.current_thread())
        assert point.values @ model.variables().cost == point.objective == point.progress.objective

    model.solve(on_incumbent=keep, log=lines.append)
    assert found == sorted(set(found)) and found[-1] == maximum(model)
    assert threads == {threading.current_thread()}
    assert sum("found by" in line for line in lines) == len(found)
    assert lines[-1].endswith("optimal")


@pytest.mark.parametrize("seed", range(5))
def test_lazy_rows_give_the_optimum_of_the_whole_model(seed):
    def no_neighbours(point):
        for pair in itertools.pairwise(range(12)):
            if point.values[list(pair)].sum() > 1:
                yield Relation(pair, upper=1)

    model = knapsack(seed)
    points = solutions(model)
    allowed = points[(points[:, 1:] + points[:, :-1] <= 1).all(axis=1)]
    assert model.solve(lazy_rows=no_neighbours).objective == maximum(model, allowed)


def test_a_user_cut_closes_the_gap_of_an_odd_cycle():
    model, shown = Model(maximize=True), []
    x = model.add_variables(9, kind=Kind.INTEGER, upper=1, cost=np.linspace(1, 1.01, 9))
    model.add_rows(np.eye(9) + np.roll(np.eye(9), 1, axis=1), upper=1)

    def odd_cycle(point):
        shown.append(point.values.sum())
        return [Relation(x, upper=4)]

    result = model.solve(BARE, user_cuts=odd_cycle)
    assert shown[0] == pytest.approx(4.5) and max(shown[1:], default=0) <= 4 + 1e-6
    assert result.objective == pytest.approx(maximum(model))


@pytest.mark.parametrize("name", ["log", "on_progress", "on_incumbent", "lazy_rows", "user_cuts"])
def test_an_exception_in_a_callback_ends_the_solve_and_is_raised(name):
    calls, event = [], threading.Event()

    def fail(argument):
        calls.append(argument)
        raise LookupError("mine")

    with pytest.raises(LookupError, match="mine"):
        endless_search().solve(SAFETY_NET, interrupt=event, **{name: fail})
    assert len(calls) == 1 and not event.is_set()


@pytest.mark.parametrize(
    ("error", "rows"),
    [
        (TypeError, Relation([0], upper=0)),
        (TypeError, [([0], [1.0], 0, 1)]),
        (IndexError, [Relation([12], upper=0)]),
        (ValueError, [Relation([0], math.nan, upper=0)]),
        (ValueError, [Relation([0, 0], 1e308, upper=0)]),
    ],
)
def test_a_bad_row_from_a_callback_is_raised(error, rows):
    with pytest.raises(error):
        knapsack().solve(lazy_rows=lambda _: rows)


def test_a_callback_may_change_and_solve_the_model_that_is_being_solved():
    model, inner = knapsack(), []

    def meddle(_):
        model.set_variables(range(12), upper=0)
        inner.append(model.solve().objective)

    assert model.solve(on_incumbent=meddle).objective == maximum(knapsack())
    assert set(inner) == {0}


def test_an_event_set_by_a_callback_keeps_the_incumbent():
    event = threading.Event()
    result = endless_search().solve(SAFETY_NET, interrupt=event, on_incumbent=lambda _: event.set())
    assert result.status == "interrupted" and result.objective > 0


def test_another_thread_runs_during_a_solve_and_can_end_it():
    model, event = endless_search(), threading.Event()
    threading.Timer(0.2, event.set).start()
    assert model.solve(SAFETY_NET, interrupt=event).status == "interrupted"


class Witness:
    """An event that is never set, and that sends Ctrl-C once the work has been polled a while."""

    def __init__(self):
        self.polls = 0

    def is_set(self):
        self.polls += 1
        if self.polls == 5:
            threading.Timer(0.01, signal.raise_signal, [signal.SIGINT]).start()


@pytest.mark.parametrize(
    ("build", "method"), [(endless_search, "solve"), (endless_lp, "solve"), (endless_lp, "explain")]
)
@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_raises_keyboard_interrupt(build, method):
    model, witness = build(), Witness()
    model.add_row(range(model.variable_count), upper=2500)
    with pytest.raises(KeyboardInterrupt):
        getattr(model, method)(SAFETY_NET, interrupt=witness)
    assert witness.polls < 100


def test_an_infeasible_model_is_explained_by_its_own_names():
    model = Model()
    x = model.add_variables(3, kind=Kind.INTEGER, upper=[2, 3, 9], names=["a", "b", "c"])
    model.add_row(x[1:], upper=20, name="innocent")
    model.add_row(x[:2], lower=6, name="demand")
    explanation = model.explain()
    assert explanation.verdict == "infeasible" and explanation.is_irreducible
    assert [(member.kind, member.index, member.name) for member in explanation.members] == [
        ("row_lower", 1, "demand"),
        ("upper_bound", 0, "a"),
        ("upper_bound", 1, "b"),
    ]
    assert explanation.members[0].formula in str(explanation)
    assert explanation.subsystem.solve().status == "infeasible"


def test_an_unbounded_model_is_explained_by_a_ray():
    model = Model(maximize=True)
    x = model.add_variables(3, upper=[math.inf, math.inf, 1], cost=[1, 0, 1])
    model.add_row(x[:2], [1, -2], lower=0, upper=0)
    explanation = model.explain()
    assert explanation.verdict == "unbounded" and not explanation.is_irreducible
    assert explanation.ray / explanation.ray[1] == pytest.approx([2, 1, 0])


def test_explain_says_when_nothing_is_wrong_or_nothing_is_known():
    assert knapsack().explain().verdict == "feasible"
    explanation = endless_lp().explain(Options(time_limit=0))
    assert (explanation.verdict, explanation.shortfall) == ("undecided", Status.TIME_LIMIT)


def test_a_lazy_generator_may_refill_its_array():
    model = Model(maximize=True)
    model.add_variables(3, kind=Kind.INTEGER, upper=1, cost=[4, 5, 6])

    def rows(point):
        coefficients = np.zeros(3)
        for other in (0, 1):
            coefficients[:] = np.isin([0, 1, 2], [other, 2])
            if coefficients @ point.values > 1.5:
                yield Relation([0, 1, 2], coefficients, upper=1)

    assert model.solve(lazy_rows=rows).values.tolist() == [1, 1, 0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("start", [[math.nan] * 2, {}])
def test_a_start_without_values_is_no_start(start):
    model = Model()
    model.add_row(model.add_variables(2, kind=Kind.INTEGER, cost=1), lower=1)
    result = model.solve(start=start)
    assert result.objective == 1
    assert model.solve(Options(time_limit=0), start=result).objective == 1
