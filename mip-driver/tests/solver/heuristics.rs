//! The searches of neighbourhoods, each with the other heuristics switched off.

use mip_driver::{Model, Outcome, Rapid, Sense, SosKind, Status, VariableKind};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::models::{options, sum};
use crate::options::observe;

const NEIGHBOURHOODS: [&str; 4] = ["repair", "mutation", "local_branching", "proximity"];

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
    let others = ["jump", "fix_and_propagate", "centre", "dives", "rens", "rins"];
    for name in others.into_iter().chain(NEIGHBOURHOODS) {
        let switch = if name == heuristic { "on" } else { "off" };
        wanted = wanted.set(&format!("heuristics.{name}"), switch).unwrap();
    }
    observe(model, &wanted)
}

#[test]
fn each_neighbourhood_finds_solutions_and_leaves_the_optimum_as_it_is() {
    for heuristic in NEIGHBOURHOODS {
        let mut finds = 0;
        for model in (0..6).map(|seed| planted(3, 30, seed)) {
            let ((outcome, finders), (plain, _)) =
                (solve_with_only(heuristic, &model), solve_with_only("", &model));
            assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, plain.objective()));
            finds += finders.iter().filter(|finder| finder.replace(' ', "_") == heuristic).count();
        }
        assert!(finds > 0, "{heuristic}");
    }
}

/// Each customer's demand is met by suppliers of which no two are neighbours on a ring. The amounts
/// have no bounds that would give the LP a big M.
#[test]
fn a_dive_settles_the_sets_that_the_lp_cannot_see() {
    let (random, mut model) = (&mut Xoshiro256PlusPlus::seed_from_u64(1), Model::new());
    let mut add = || model.add_variable("", VariableKind::Continuous, 0.0, f64::INFINITY).unwrap();
    let amounts = [(); 12].map(|()| [(); 8].map(|()| add()));
    for own in &amounts {
        model.add_row("", sum(own.map(|amount| (amount, 1.0))).at_least(10.0)).unwrap();
        for at in 0..8 {
            model.add_sos("", SosKind::One, [(own[at], 1.0), (own[(at + 1) % 8], 2.0)]).unwrap();
        }
    }
    for supplier in 0..8 {
        model.add_row("", sum(amounts.map(|own| (own[supplier], 1.0))).at_most(16.0)).unwrap();
    }
    let costs = amounts.as_flattened().iter().map(|&x| (x, f64::from(random.random_range(1..50))));
    model.set_objective(Sense::Minimize, sum(costs)).unwrap();
    let ((outcome, finders), (plain, _)) =
        (solve_with_only("dives", &model), solve_with_only("", &model));
    assert_eq!((outcome.status, finders[0].as_str()), (Status::Optimal, "diving"));
    assert!((outcome.objective().unwrap() - plain.objective().unwrap()).abs() < 1e-6);
}
