"""`MipDriver` under Pyomo's own solver tests for linear models, and in what those leave out."""

import io
import random

import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.common.util import IncompatibleModelError, NoDualsError
from pyomo.contrib.solver.tests.solvers import test_solvers as shipped

from mip_driver.pyomo import MipDriver

NAME = "mip_driver"
# Pyomo makes a method of each test for each of its solvers. The tests for linear models are those
# that it makes for HiGHS, less two about HiGHS's own features, and the one about ordered sets.
OF_HIGHS_ALONE = ("test_mutable_quadratic_objective_qp", "test_node_limit")
SHIPPED = [
    pytest.param(case, method.place_as, id=method.place_as.__name__)
    for case in (
        shipped.TestDualSignConvention,
        shipped.TestSolvers,
        shipped.TestLegacySolverInterface,
    )
    for name, method in vars(case).items()
    if (name.endswith("_highs") and not name.startswith(OF_HIGHS_ALONE))
    or name.startswith("test_sos_0")
]
# The tests of the classic interface ask for a solver by this name.
pyo.SolverFactory.register(f"{NAME}_v2")(pyo.SolverFactory.get_class(NAME))


@pytest.mark.parametrize(("case", "test"), SHIPPED)
def test_shipped_with_pyomo(case, test, monkeypatch):
    # The tests check the duals only of the solvers on this list.
    monkeypatch.setattr(shipped, "dual_solvers", [(NAME, MipDriver)], raising=False)
    test(*(case(), NAME, MipDriver, None)[: test.__code__.co_argcount])


def test_the_shipped_tests_are_found():
    assert len(SHIPPED) >= 35


def furniture(domain=pyo.NonNegativeIntegers):
    """The integer optimum is 27 at (4, 0), and the LP's is 28 at (3, 1.5)."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var([0, 1], domain=domain)
    model.stock = pyo.Param(initialize=24, mutable=True)
    model.profit = pyo.Objective(expr=5 * model.x[0] + 4 * model.x[1] + 7, sense=pyo.maximize)
    model.wood = pyo.Constraint(expr=6 * model.x[0] + 4 * model.x[1] <= model.stock)
    model.hours = pyo.Constraint(expr=model.x[0] + 2 * model.x[1] <= 6)
    return model


def test_the_classic_factory_fills_the_suffixes():
    model = furniture(pyo.NonNegativeReals)
    model.dual, model.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    pyo.assert_optimal_termination(pyo.SolverFactory(NAME).solve(model))
    assert [model.dual[model.wood], model.dual[model.hours]] == pytest.approx([0.75, 0.5])
    model.x[0].domain = pyo.NonNegativeIntegers
    model.stock = 22
    pyo.SolverFactory(NAME).solve(model)
    assert model.x.extract_values() == pytest.approx({0: 3, 1: 1})
    assert (model.dual[model.wood], model.rc[model.x[0]]) == pytest.approx((1, -1))


def test_a_fixed_variable_can_keep_its_reduced_cost():
    model = furniture(pyo.NonNegativeReals)
    model.x[0].fix(1)
    loader = MipDriver(treat_fixed_vars_as_params=False).solve(model).solution_loader
    assert loader.get_reduced_costs()[model.x[0]] == pytest.approx(3)


def test_a_mip_has_no_duals_unless_they_are_asked_for():
    with pytest.raises(NoDualsError):
        SolverFactory(NAME).solve(furniture()).solution_loader.get_duals()


def test_a_warm_start_is_the_solution_when_there_is_no_time():
    model = furniture()
    model.x.set_values({0: 1, 1: 2})
    results = pyo.SolverFactory(NAME).solve(model, warmstart=True, timelimit=0)
    assert results.solver.termination_condition == pyo.TerminationCondition.maxTimeLimit
    assert pyo.value(model.profit) == results.problem.lower_bound == 20


@pytest.mark.parametrize(
    ("config", "status", "condition"),
    [
        ({"solver_options": {"node_limit": 0}}, "node_limit", TerminationCondition.iterationLimit),
        ({"solver_options": {"cutoff": 27.5}}, "cutoff", TerminationCondition.objectiveLimit),
        ({"solver_options": {"target": 20}}, "target_reached", TerminationCondition.objectiveLimit),
        ({"abs_gap": 100}, "gap_limit", TerminationCondition.convergenceCriteriaSatisfied),
        ({"rel_gap": 0.9}, "gap_limit", TerminationCondition.convergenceCriteriaSatisfied),
    ],
)
def test_each_limit_has_its_condition(config, status, condition):
    model = furniture()
    model.x.set_values({0: 1, 1: 2})
    solver = MipDriver(load_solutions=False, raise_exception_on_nonoptimal_result=False)
    solver.config.solver_options.set_value({"presolve": False, "heuristics": False, "rapid": "off"})
    results = solver.solve(model, warmstart_discrete_vars=status != "cutoff", **config)
    assert (results.extra_info.status, results.termination_condition) == (status, condition)


def test_the_log_goes_to_the_streams():
    stream = io.StringIO()
    assert MipDriver().solve(furniture(), tee=stream).solver_log == stream.getvalue()
    assert stream.getvalue().endswith("optimal\n")


def test_the_suffix_priority_gives_the_priorities():
    model, solver = furniture(), MipDriver()
    model.priority = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    model.priority[model.x[1]] = 5
    assert solver.solve(model).incumbent_objective == 27
    model.priority[model.x[1]] = 0.5
    with pytest.raises(ValueError, match="priorities"):
        solver.solve(model)


def test_a_re_solve_goes_on_from_the_last_basis():
    model, solver = furniture(pyo.NonNegativeReals), MipDriver(solver_options={"presolve": False})
    assert solver.solve(model).extra_info.lp_iterations > 0
    model.stock = 28
    results = solver.solve(model)
    assert (results.incumbent_objective, results.extra_info.lp_iterations) == (pytest.approx(31), 0)


def test_a_nonlinear_constraint_is_refused_by_name_and_the_solver_goes_on():
    model, solver = furniture(), MipDriver()
    solver.solve(model)
    model.area = pyo.Constraint(expr=model.x[0] * model.x[1] >= 2)
    for _ in range(2):
        with pytest.raises(IncompatibleModelError, match="`area` is not linear"):
            solver.solve(model)
    model.x[1].fix(1)
    assert solver.solve(model).incumbent_objective == 26


def change(model, choose):
    """One random change of any kind. Zero stays a solution."""
    x, row = choose.choice(list(model.x.values())), choose.choice(list(model.rows.values()))
    kind = choose.randrange(9)
    if kind == 0:
        model.weight[choose.randrange(6)] = choose.randint(0, 4)
    elif kind == 1:
        x.unfix() if x.fixed else x.fix(0)
    elif kind == 2:
        x.setub(choose.randint(1, 6))
    elif kind == 3:
        x.domain = choose.choice([pyo.NonNegativeReals, pyo.NonNegativeIntegers])
    elif kind == 4:
        row.deactivate() if row.active else row.activate()
    elif kind == 5:
        row.set_value(random_sum(model, choose) <= choose.randint(3, 12))
    elif kind == 6:
        model.goal.expr = random_sum(model, choose) + model.weight[0]
    elif kind == 7:
        model.part.expr = random_sum(model, choose)
    else:
        model.sos.deactivate() if model.sos.active else model.sos.activate()


def random_sum(model, choose):
    return sum(
        (model.weight[i] + choose.randint(0, 2)) * model.x[i] for i in choose.sample(range(6), 3)
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_re_solve_after_any_changes_agrees_with_a_fresh_solve(seed):
    model, choose, solver = pyo.ConcreteModel(), random.Random(seed), MipDriver()
    model.x = pyo.Var(range(6), domain=pyo.NonNegativeReals, bounds=(0, 5))
    model.weight = pyo.Param(range(6), initialize=2, mutable=True)
    model.part = pyo.Expression(expr=model.x[0] + model.x[5])
    model.rows = pyo.Constraint(
        range(4), rule=lambda _, __: random_sum(model, choose) + model.part <= 11
    )
    model.goal = pyo.Objective(expr=random_sum(model, choose), sense=pyo.maximize)
    model.sos = pyo.SOSConstraint(var=model.x, sos=2)
    for _ in range(40):
        change(model, choose)
        fresh = MipDriver().solve(model, load_solutions=False).incumbent_objective
        assert solver.solve(model).incumbent_objective == pytest.approx(fresh)
        assert pyo.value(model.goal) == pytest.approx(fresh)
