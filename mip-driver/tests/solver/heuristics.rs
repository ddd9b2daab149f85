//! The searches of neighbourhoods, each with the other heuristics switched off.

use mip_driver::{Model, Outcome, Rapid, Sense, Status, VariableKind};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::models::{options, sum};
use crate::options::observe;

/// Equations over binaries that a random point satisfies.
fn planted(rows: usize, columns: usize, seed: u64) -> Model {
    let (random, mut model) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), Model::new());
    let mut add = |_| model.add_variable("", VariableKind::Integer, 0.0, 1.0).unwrap();
    let variables: Vec<_> = (0..columns).map(&mut add).collect();
    let point: Vec<f64> = (0..columns).map(|_| f64::from(random.random::<bool>())).collect();
    for _ in 0..rows {
        let weights: Vec<f64> =
            (0..columns).map(|_| f64::from(random.random_range(0..20))).collect();
        let side = weights.iter().zip(&point).map(|(weight, x)| weight * x).sum();
        model.add_row("", sum(variables.iter().copied().zip(weights)).between(side, side)).unwrap();
    }
    let costs = variables.iter().map(|&variable| (variable, f64::from(random.random_range(1..50))));
    model.set_objective(Sense::Minimize, sum(costs)).unwrap();
    model
}

fn solve_with_only(heuristic: &str, model: &Model) -> (Outcome, Vec<String>) {
    let mut wanted = options(&[("presolve", "off"), ("heuristics.effort", "1")]).rapid(Rapid::Off);
    for name in
        ["jump", "fix_and_propagate", "centre", "dives", "rens", "rins", "mutation", "repair"]
    {
        let switch = if name == heuristic { "on" } else { "off" };
        wanted = wanted.set(&format!("heuristics.{name}"), switch).unwrap();
    }
    observe(model, &wanted)
}

#[test]
fn repair_and_mutation_find_solutions_and_leave_the_optimum_as_it_is() {
    for heuristic in ["repair", "mutation"] {
        let mut finds = 0;
        for model in (0..6).map(|seed| planted(3, 30, seed)) {
            let ((outcome, finders), (plain, _)) =
                (solve_with_only(heuristic, &model), solve_with_only("", &model));
            assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, plain.objective()));
            finds += finders.iter().filter(|finder| *finder == heuristic).count();
        }
        assert!(finds > 0, "{heuristic}");
    }
}
