//! Duals of random LPs, judged by the conditions that prove them optimal.

use mip_driver::{Model, Outcome, Sense, Solver, Status, VariableKind};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::models::{depots, options, sum};

const TOLERANCE: f64 = 1e-6;

fn small(random: &mut impl Rng) -> f64 {
    random.random_range(-4..=4).into()
}

/// An interval that holds the value, often at an end.
fn around(value: f64, random: &mut impl Rng) -> (f64, f64) {
    let mut room = || *[0.0, 0.0, 1.0, 3.0, f64::INFINITY].choose(random).unwrap();
    (value - room(), value + room())
}

/// A feasible, degenerate LP with short rows, so that presolve has much to do.
fn random_lp(seed: u64) -> Model {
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
fn assert_optimal_duals(model: &Model, outcome: &Outcome) {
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

#[test]
fn the_duals_of_random_lps_prove_their_optima_with_and_without_presolve() {
    let mut optima = 0;
    for (model, presolve) in
        (0..1000).flat_map(|seed| ["true", "false"].map(|on| (random_lp(seed), on)))
    {
        let outcome = model.solve(&options(&[("presolve", presolve)]).duals(true)).unwrap();
        if outcome.status == Status::Optimal {
            assert_optimal_duals(&model, &outcome);
            optima += 1;
        } else {
            assert_eq!((outcome.status, outcome.duals), (Status::Unbounded, None));
        }
    }
    assert!(optima > 1000);
}

#[test]
fn an_integer_model_has_duals_only_when_it_is_relaxed_and_they_skip_indicator_rows() {
    let (mut model, wanted) = (depots(1).model, options(&[]).duals(true));
    assert_eq!(model.solve(&wanted).unwrap().duals, None);
    assert_eq!(model.solve(&options(&[]).relax(true)).unwrap().duals, None);
    let (row, trigger) = (model.find_row("r3").unwrap(), model.find_variable("x0").unwrap());
    model.add_indicator(row, trigger, true).unwrap();
    let outcome = model.solve(&wanted.relax(true)).unwrap();
    model.set_sides(row, f64::NEG_INFINITY, f64::INFINITY).unwrap();
    assert_optimal_duals(&model, &outcome);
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
