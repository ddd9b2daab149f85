//! Presolve as a whole, against enumeration.

mod awkward;
mod generator;
mod mixed;
mod oracle;
mod symmetry;

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use self::generator::{Family, generate};
use self::oracle::{feasible_points, is_feasible, least_objective};
use super::{Postsolve, Presolved, components, presolve};
use crate::control::{Stop, Tuning};
use crate::problem::Problem;

type Counters = BTreeMap<&'static str, u64>;

const SEEDS: u64 = 3000;

fn reduced(
    problem: &Problem,
    tuning: &Tuning,
    counters: &mut Counters,
) -> Option<(Problem, Postsolve)> {
    let tuning = &Tuning { presolve_symmetry: false, ..tuning.clone() };
    match presolve(problem, tuning, &Stop::default(), counters) {
        Presolved::Infeasible => None,
        Presolved::Stopped(status) => panic!("presolve has no limit, and ended with {status}"),
        Presolved::Reduced { problem, postsolve, .. } => Some((problem, postsolve)),
    }
}

/// For odd seeds some techniques are off, or the strong ones would leave the others little to do.
fn tuning_for(seed: u64) -> Tuning {
    let mut tuning = Tuning::default();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(!seed);
    for (key, ..) in tuning.entries() {
        if seed % 2 == 1 && key.starts_with("presolve.") && random.random_bool(0.4) {
            tuning.set(key, "false").unwrap().unwrap();
        }
    }
    tuning
}

fn assert_used(counters: &Counters, names: &[&str]) {
    for name in names {
        assert!(counters.contains_key(format!("presolve.{name}").as_str()), "{name}: {counters:?}");
    }
}

fn assert_equivalent(problem: &Problem, tuning: &Tuning, counters: &mut Counters, seed: u64) {
    let points = feasible_points(problem);
    let Some((small, postsolve)) = reduced(problem, tuning, counters) else {
        return assert!(points.is_empty(), "seed {seed}");
    };
    let small_points = feasible_points(&small);
    let optima = (least_objective(problem, &points), least_objective(&small, &small_points));
    assert!(optima.0 == optima.1 || (optima.0 - optima.1).abs() < 1e-7, "seed {seed}: {optima:?}");
    for point in &small_points {
        let restored = postsolve.restore(point);
        assert!(is_feasible(problem, &restored), "seed {seed}");
        assert!(problem.objective(&restored) <= small.objective(point) + 1e-7, "seed {seed}");
        for (column, &value) in point.iter().enumerate() {
            assert!(postsolve.origin(column).is_none_or(|origin| restored[origin] == value));
        }
    }
    for point in points.iter().filter(|_| !tuning.presolve_dual) {
        let projected = postsolve.project(point);
        assert!(is_feasible(&small, &projected), "seed {seed}");
        assert!(
            (small.objective(&projected) - problem.objective(point)).abs() < 1e-7,
            "seed {seed}"
        );
    }
}

fn check_family(family: Family) -> Counters {
    let mut counters = Counters::new();
    for seed in 0..SEEDS {
        assert_equivalent(&generate(family, seed), &tuning_for(seed), &mut counters, seed);
    }
    counters
}

#[test]
fn binary_problems_keep_their_optimum() {
    let names = ["extended_cliques", "dominated_cliques", "clique_fixings", "dominated_columns"];
    let counters = check_family(Family::Binary);
    assert_used(&counters, &names);
    assert_used(&counters, &["probing_fixings", "probing_bounds", "probing_equivalences"]);
    assert_used(&counters, &["probing_coefficients", "subsumed_rows"]);
}

#[test]
fn integer_problems_keep_their_optimum() {
    let counters = check_family(Family::Integer);
    assert_used(&counters, &["singleton_rows", "redundant_rows", "forcing_rows", "parallel_rows"]);
    assert_used(&counters, &["tightened_bounds", "tightened_coefficients", "scaled_rows"]);
    assert_used(&counters, &["congruences", "sparsified_rows", "doubleton_equations"]);
    assert_used(&counters, &["fixed_columns", "parallel_columns", "shifted_columns"]);
    assert_used(&counters, &["dual_fixings", "dual_bounds", "dual_substitutions", "tight_rows"]);
    assert_used(&counters, &["slack_columns", "implied_free_columns", "resolved_implications"]);
}

#[test]
fn huge_integers_stay_exact() {
    assert_used(&check_family(Family::Huge), &["tightened_coefficients", "doubleton_equations"]);
}

#[test]
fn the_optima_of_components_add_up() {
    let mut splits = 0;
    for seed in 0..500 {
        let problem = generate(Family::Integer, seed);
        let optimum = |problem: &Problem| least_objective(problem, &feasible_points(problem));
        let parts = components(&problem);
        let mut columns: Vec<usize> = parts.iter().flat_map(|part| part.columns.clone()).collect();
        columns.sort_unstable();
        assert!(columns.into_iter().eq(0..problem.column_count()));
        assert_eq!(parts.iter().map(|part| optimum(&part.problem)).sum::<f64>(), optimum(&problem));
        splits += parts.len() - 1;
    }
    assert!(splits > 50);
}
