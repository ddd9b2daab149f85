//! Duals, bases, ranging and Farkas rays of random LPs, judged by the conditions that prove them optimal.

use mip_driver::{
    Basis, BasisStatus, LpMethod, Model, Outcome, Sense, Solver, Status, VariableKind,
};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::models::{depots, options, sum};

const TOLERANCE: f64 = 1e-6;

pub(crate) fn small(random: &mut impl Rng) -> f64 {
    random.random_range(-4..=4).into()
}

/// An interval that holds the value, often at an end.
pub(crate) fn around(value: f64, random: &mut impl Rng) -> (f64, f64) {
    let mut room = || *[0.0, 0.0, 1.0, 3.0, f64::INFINITY].choose(random).unwrap();
    (value - room(), value + room())
}

/// A feasible, degenerate LP with short rows, so that presolve has much to do.
pub(crate) fn random_lp(seed: u64) -> Model {
    let (random, mut model) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), Model::new());
    let mut planted = Vec::new();
    for _ in 0..random.random_range(1..15) {
        let value = small(random);
        let (lower, upper) = around(value, random);
        let variable =
            model.add_variable("", VariableKind::Continuous, lower, upper + 1.0).unwrap();
        planted.push((variable, value));
    }
    for _ in 0..random.random_range(0..15) {
        let length = random.random_range(1..6);
        let (chosen, _) = planted.partial_shuffle(random, length);
        let terms: Vec<_> = chosen.iter().map(|chosen| (chosen.0, small(random))).collect();
        let activity = terms.iter().zip(chosen).map(|(term, chosen)| term.1 * chosen.1).sum();
        let (lower, upper) = around(activity, random);
        model.add_row("", sum(terms).between(lower, upper)).unwrap();
    }
    let costs = sum(planted.iter().map(|planted| (planted.0, small(random))));
    model
        .set_objective(*[Sense::Minimize, Sense::Maximize].choose(random).unwrap(), costs + 5.0)
        .unwrap();
    model
}

/// Asserts dual feasibility, complementary slackness and strong duality.
#[track_caller]
pub(crate) fn assert_optimal_duals(model: &Model, outcome: &Outcome) {
    let (solution, duals) = (outcome.solution.as_ref().unwrap(), outcome.duals.as_ref().unwrap());
    assert_eq!(duals.rows.len(), model.row_count());
    let sign = if model.sense() == Sense::Minimize { 1.0 } else { -1.0 };
    let mut dual_objective = model.objective().constant();
    let mut account = |dual: f64, lower: f64, value: f64, upper: f64| {
        if dual.abs() > TOLERANCE {
            let binding = if sign * dual > 0.0 { lower } else { upper };
            assert!((value - binding).abs() < TOLERANCE, "{dual} on a slack side of {model:?}");
            dual_objective += dual * binding;
        }
    };
    let mut reduced_costs: Vec<f64> = model.variables().map(|view| view.cost).collect();
    for (row, &dual) in model.rows().zip(&duals.rows) {
        let activity = row.terms().map(|(variable, value)| value * solution[variable]).sum();
        account(dual, row.lower, activity, row.upper);
        row.terms().for_each(|(variable, value)| reduced_costs[variable.index()] -= dual * value);
    }
    for (view, expected) in model.variables().zip(reduced_costs) {
        let reduced_cost = duals.reduced_costs[view.variable.index()];
        assert!((reduced_cost - expected).abs() < TOLERANCE, "{model:?}");
        account(reduced_cost, view.lower, solution[view.variable], view.upper);
    }
    assert!((dual_objective - solution.objective()).abs() < 100.0 * TOLERANCE, "{model:?}");
}

/// Asserts that the basis has the right size, and agrees with the values and the duals.
#[track_caller]
pub(crate) fn assert_optimal_basis(model: &Model, outcome: &Outcome) {
    assert_optimal_duals(model, outcome);
    let (solution, duals) = (outcome.solution.as_ref().unwrap(), outcome.duals.as_ref().unwrap());
    let variables = model.variables().map(|view| (view.lower, solution[view.variable], view.upper));
    let rows = model.rows().map(|row| {
        (
            row.lower,
            row.terms().map(|(variable, value)| value * solution[variable]).sum(),
            row.upper,
        )
    });
    let basis = outcome.basis.as_ref().unwrap();
    let statuses = basis.variables.iter().chain(&basis.rows);
    assert_eq!(
        statuses.clone().filter(|&&status| status == BasisStatus::Basic).count(),
        model.row_count()
    );
    let prices = duals.reduced_costs.iter().chain(&duals.rows);
    for (((lower, value, upper), status), &dual) in variables.chain(rows).zip(statuses).zip(prices)
    {
        let miss = match status {
            BasisStatus::Basic => dual,
            BasisStatus::AtLower => value - lower,
            BasisStatus::AtUpper => value - upper,
            BasisStatus::Free => value,
        };
        assert!(miss.abs() < TOLERANCE, "{status} misses by {miss} in {model:?}");
    }
}

/// Asserts that the multiples of the rows sum to one that the bounds cannot satisfy.
#[track_caller]
pub(crate) fn assert_farkas_ray(model: &Model, outcome: &Outcome) {
    let (mut coefficients, mut side) = (vec![0.0; model.variable_count()], 0.0);
    let ray = outcome.farkas_ray.as_ref().unwrap();
    for (row, &multiplier) in model.rows().zip(ray).filter(|(_, multiplier)| **multiplier != 0.0) {
        side += multiplier * if multiplier > 0.0 { row.lower } else { row.upper };
        row.terms()
            .for_each(|(variable, value)| coefficients[variable.index()] += multiplier * value);
    }
    let terms = model.variables().zip(coefficients).filter(|(_, value)| value.abs() > 1e-9);
    let most: f64 =
        terms.map(|(view, value)| value * if value > 0.0 { view.upper } else { view.lower }).sum();
    assert!(most < side - 1e-9, "{ray:?} proves nothing of {model:?}");
}

#[test]
fn the_duals_of_random_lps_prove_their_optima_by_each_method_with_and_without_presolve() {
    let (mut optima, mut barrier_iterations) = (0, 0);
    let methods = [LpMethod::Auto, LpMethod::Primal, LpMethod::Barrier];
    for (model, presolve) in
        (0..1000).flat_map(|seed| ["true", "false"].map(|on| (random_lp(seed), on)))
    {
        for method in methods {
            let outcome = model
                .solve(&options(&[("presolve", presolve)]).duals(true).lp_method(method))
                .unwrap();
            barrier_iterations +=
                outcome.statistics.counters.get("lp.barrier_iterations").unwrap_or(&0);
            if outcome.status == Status::Optimal {
                assert_optimal_basis(&model, &outcome);
                optima += 1;
            } else {
                assert_eq!((outcome.status, outcome.duals), (Status::Unbounded, None));
            }
        }
    }
    assert!(optima > 3000 && barrier_iterations > 1000);
}

#[test]
fn the_basis_from_postsolve_seldom_needs_an_iteration() {
    let outcomes = (0..1000).map(|seed| random_lp(seed).solve(&options(&[]).duals(true)).unwrap());
    let mended = outcomes
        .filter(|outcome| outcome.statistics.counters.contains_key("lp.iterations_for_duals"));
    let count = mended.count();
    assert!(count < 30, "{count} of 1000 bases had to be mended");
}

/// Whether the basic columns are independent within the nonbasic rows, by Gaussian elimination.
fn is_regular(model: &Model, basis: &Basis) -> bool {
    let mut rows = Vec::new();
    for (row, _) in model.rows().zip(&basis.rows).filter(|(_, it)| **it != BasisStatus::Basic) {
        let mut dense = vec![0.0; model.variable_count()];
        row.terms().for_each(|(variable, value)| dense[variable.index()] = value);
        rows.push(dense);
    }
    (0..model.variable_count()).filter(|&at| basis.variables[at] == BasisStatus::Basic).all(|at| {
        rows.sort_by(|a, b| a[at].abs().total_cmp(&b[at].abs()));
        let Some(pivot) = rows.pop().filter(|pivot| pivot[at].abs() > 1e-9) else { return false };
        for row in &mut rows {
            let factor = row[at] / pivot[at];
            row.iter_mut().zip(&pivot).for_each(|(value, other)| *value -= factor * other);
        }
        true
    })
}

#[test]
fn a_basis_that_is_reported_without_a_factorisation_is_regular() {
    let mut unfactorised = 0;
    for model in (0..5000).map(random_lp) {
        let outcome = model.solve(&options(&[]).duals(true)).unwrap();
        if outcome.statistics.counters.contains_key("lp.duals_from_postsolve") {
            assert_optimal_basis(&model, &outcome);
            assert!(is_regular(&model, &outcome.basis.unwrap()), "{model:?}");
            unfactorised += 1;
        }
    }
    assert!(unfactorised > 2500, "{unfactorised}");
}

#[test]
fn the_duals_of_an_lp_with_tiny_costs_prove_its_optimum_as_well() {
    for mut model in (0..1000).map(random_lp) {
        let (original, unit) = (model.clone(), 1e-12);
        original.variables().for_each(|it| model.set_cost(it.variable, unit * it.cost).unwrap());
        let outcome = model.solve(&options(&[]).duals(true)).unwrap();
        let Some(basis) = outcome.basis else { continue };
        let again = Solver::new(&original, &options(&[])).basis(basis).solve().unwrap();
        assert_eq!(again.statistics.lp_iterations, 0, "{original:?}");
    }
}

#[test]
fn an_optimal_basis_needs_no_iteration_and_any_other_leads_to_the_optimum() {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    for model in (0..500).map(random_lp) {
        let wanted = options(&[]).duals(true);
        let Some(mut basis) = model.solve(&wanted).unwrap().basis else { continue };
        let again = Solver::new(&model, &wanted).basis(basis.clone()).solve().unwrap();
        assert_eq!((again.status, again.statistics.lp_iterations), (Status::Optimal, 0));
        let statuses =
            [BasisStatus::Basic, BasisStatus::AtLower, BasisStatus::AtUpper, BasisStatus::Free];
        basis
            .variables
            .iter_mut()
            .chain(&mut basis.rows)
            .for_each(|status| *status = *statuses.choose(random).unwrap());
        assert_optimal_basis(
            &model,
            &Solver::new(&model, &wanted).basis(basis.clone()).solve().unwrap(),
        );
        basis.rows.push(BasisStatus::Basic);
        assert!(Solver::new(&model, &wanted).basis(basis).solve().is_err());
    }
}

/// The optimal basis of the changed model, if the outcome's basis leads to it in no iteration.
fn without_a_pivot(changed: &Model, outcome: &Outcome) -> Option<mip_driver::Basis> {
    let solver =
        Solver::new(changed, &options(&[]).duals(true)).basis(outcome.basis.clone().unwrap());
    let again = solver.solve().unwrap();
    again.basis.filter(|_| again.statistics.lp_iterations == 0)
}

#[test]
fn a_basis_stays_optimal_within_the_ranges_and_no_further() {
    let mut ends = 0;
    for model in (0..300).map(random_lp) {
        let outcome = model.solve(&options(&[]).ranging(true)).unwrap();
        let Some(ranging) = &outcome.ranging else { continue };
        let mut check = |(least, most): (f64, f64), change: &dyn Fn(&mut Model, f64)| {
            for (end, outward) in [(least, -1e-2), (most, 1e-2)] {
                let (mut inside, mut outside) = (model.clone(), model.clone());
                change(&mut inside, if end.is_finite() { end } else { 1e7 * outward });
                // A row whose sides meet may be said to rest on either.
                let statuses = without_a_pivot(&inside, &outcome).map(|basis| basis.variables);
                assert_eq!(
                    statuses,
                    outcome.basis.clone().map(|basis| basis.variables),
                    "{end} of {model:?}"
                );
                if end.is_finite() {
                    change(&mut outside, end + outward);
                    assert_ne!(
                        without_a_pivot(&outside, &outcome),
                        outcome.basis,
                        "{end} of {model:?}"
                    );
                    ends += 1;
                }
            }
        };
        for (view, &range) in model.variables().zip(&ranging.costs) {
            check(range, &|model, cost| model.set_cost(view.variable, cost).unwrap());
        }
        let solution = outcome.solution.as_ref().unwrap();
        for (row, &range) in model
            .rows()
            .zip(&ranging.sides)
            .filter(|(row, _)| row.lower.is_finite() || row.upper.is_finite())
        {
            let activity: f64 =
                row.terms().map(|(variable, value)| value * solution[variable]).sum();
            let (below, above) = (activity - row.lower, row.upper - activity);
            // Between two sides that are equally near, rounding decides.
            if row.lower == row.upper {
                check(range, &|model, side| model.set_sides(row.row, side, side).unwrap());
            } else if above < below - TOLERANCE {
                check(range, &|model, side| model.set_sides(row.row, row.lower, side).unwrap());
            } else if below < above - TOLERANCE {
                check(range, &|model, side| model.set_sides(row.row, side, row.upper).unwrap());
            }
        }
    }
    assert!(ends > 1000);
}

#[test]
fn the_duals_of_a_mip_are_those_of_its_lp_with_the_integers_fixed_and_the_active_indicator_rows() {
    for when in [true, false] {
        let (mut model, wanted) = (depots(1).model, options(&[]).duals(true));
        let (row, trigger) = (model.find_row("r3").unwrap(), model.find_variable("x0").unwrap());
        let mut fixed = model.clone();
        model.add_indicator(row, trigger, when).unwrap();
        let outcome = model.solve(&wanted).unwrap();
        let solution = outcome.solution.as_ref().unwrap();
        for view in model.variables().filter(|view| view.kind == VariableKind::Integer) {
            fixed
                .set_bounds(view.variable, solution[view.variable], solution[view.variable])
                .unwrap();
        }
        if solution[trigger] != f64::from(when) {
            fixed.set_sides(row, f64::NEG_INFINITY, f64::INFINITY).unwrap();
        }
        assert_optimal_duals(&fixed, &outcome);
        assert_eq!(outcome.basis, None);
    }
}

#[test]
fn the_duals_of_a_relaxation_skip_indicator_rows() {
    let mut model = depots(1).model;
    assert_eq!(model.solve(&options(&[]).relax(true)).unwrap().duals, None);
    let (row, trigger) = (model.find_row("r3").unwrap(), model.find_variable("x0").unwrap());
    model.add_indicator(row, trigger, true).unwrap();
    let outcome = model.solve(&options(&[]).duals(true).relax(true)).unwrap();
    model.set_sides(row, f64::NEG_INFINITY, f64::INFINITY).unwrap();
    assert_optimal_basis(&model, &outcome);
}

#[test]
fn a_lazy_row_that_binds_takes_its_share_of_the_price() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"]
        .map(|name| model.add_variable(name, VariableKind::Continuous, 0.0, 9.0).unwrap());
    model.add_row("both", (x + y).at_most(4.0)).unwrap();
    model.set_objective(Sense::Maximize, 3.0 * x + y).unwrap();
    let solver = Solver::new(&model, &options(&[]).duals(true)).lazy_rows(|_| vec![x.at_most(1.0)]);
    let duals = solver.solve().unwrap().duals.unwrap();
    assert_eq!((duals.rows, duals.reduced_costs), (vec![1.0], vec![0.0, 0.0]));
}
