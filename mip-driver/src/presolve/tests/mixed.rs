//! Problems with continuous columns, against plain branch and bound.

use super::generator::{Family, generate};
use super::oracle::{Answer, is_feasible, solve};
use super::{Counters, SEEDS, assert_used, reduced, tuning_for};
use crate::control::Tuning;
use crate::problem::Problem;

fn assert_equivalent(problem: &Problem, tuning: &Tuning, counters: &mut Counters, seed: u64) {
    let expected = solve(problem);
    let Some((small, postsolve)) = reduced(problem, tuning, counters) else {
        return assert!(matches!(expected, Answer::Infeasible), "seed {seed}");
    };
    match (expected, solve(&small)) {
        (Answer::Infeasible, Answer::Infeasible) | (Answer::Unbounded, Answer::Unbounded) => {}
        (Answer::Optimal(best), Answer::Optimal(point)) => {
            assert!(
                (problem.objective(&best) - small.objective(&point)).abs() < 1e-6,
                "seed {seed}"
            );
            assert!(
                tuning.presolve_dual || is_feasible(&small, &postsolve.project(&best)),
                "seed {seed}"
            );
        }
        answers => panic!("seed {seed}: {answers:?}"),
    }
    // Other objectives reach feasible points that are not optimal, which must come back too.
    for factor in [1.0, 0.0, -1.0] {
        let costs = small.costs.iter().map(|cost| factor * cost).collect();
        if let Answer::Optimal(point) = solve(&Problem { costs, ..small.clone() }) {
            let restored = postsolve.restore(&point);
            assert!(is_feasible(problem, &restored), "seed {seed}");
            assert!(problem.objective(&restored) <= small.objective(&point) + 1e-6, "seed {seed}");
        }
    }
}

#[test]
fn mixed_problems_keep_their_status_and_optimum() {
    let mut counters = Counters::new();
    for seed in 0..SEEDS {
        assert_equivalent(&generate(Family::Mixed, seed), &tuning_for(seed), &mut counters, seed);
    }
    assert_used(&counters, &["stuffed_columns", "reduced_cost_fixings", "implied_free_columns"]);
    assert_used(&counters, &["implied_integers", "dual_implied_integers", "slack_columns"]);
}
