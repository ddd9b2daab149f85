//! What the LP may claim when its tolerances hide something.

use super::{INFINITY, solve};
use crate::control::Stop;
use crate::lp::interior::{Answer, Claim};
use crate::lp::{Limits, Lp, LpStatus, Proof};
use crate::problem::Problem;

#[test]
fn a_reduced_cost_within_the_tolerance_does_not_prune_a_wide_column() {
    let mut problem = Problem::default();
    problem.add_column(1.0, 0.0, INFINITY, false);
    problem.add_column(-5e-8, 0.0, 1e9, false);
    problem.add_row(10.0, [(0, 1.0)], INFINITY);
    problem.add_row(-INFINITY, [(0, 1.0), (1, 1.0)], 2e9);
    let mut lp = Lp::new(&problem);
    assert_eq!(solve(&mut lp), LpStatus::Optimal);
    assert!((lp.bound() + 40.0).abs() < 1e-6, "{}", lp.bound());
    let limits = Limits { cutoff: 0.0, ..Limits::default() };
    assert_eq!(lp.solve(limits, &Stop::default()), LpStatus::Optimal);
    assert!((lp.objective() + 40.0).abs() < 1e-6, "{}", lp.objective());
}

#[test]
fn a_bound_before_the_optimum_forgives_no_reduced_cost() {
    let mut problem = Problem::default();
    problem.add_column(1.0, 3.0, 4.0, false);
    problem.add_column(-4e-8, 0.0, INFINITY, false);
    problem.add_row(-INFINITY, [(0, 1.0), (1, 1.0)], 1e10);
    assert_eq!(Lp::new(&problem).early_bound(Some(&[0.0])), -INFINITY);
    problem.upper[1] = 1e9;
    assert!((Lp::new(&problem).early_bound(Some(&[0.0])) + 37.0).abs() < 1e-6);
}

#[test]
fn a_coefficient_that_nearly_cancels_stays_in_the_proof() {
    let (mut problem, tiny) = (Problem::default(), 2_f64.powi(-45));
    problem.add_column(0.0, 0.0, 1.0, false);
    problem.add_column(0.0, 0.0, 1.0, false);
    problem.add_row(0.5, [(0, 1.0), (1, -1.0)], INFINITY);
    problem.add_row(-INFINITY, [(0, 1.0), (1, -1.0 - tiny)], 0.0);
    let (mut lp, mut proof) = (Lp::new(&problem), Proof::default());
    assert!(lp.prove_with(&[1.0, -1.0]));
    lp.last_solve.status = Some(LpStatus::Infeasible);
    lp.proof(&mut proof);
    let residues: Vec<_> = proof.residues.iter().map(|each| (each.column, each.value)).collect();
    assert_eq!(residues, [(1, -tiny)]);
}

#[test]
fn rows_that_disagree_only_within_their_errors_are_feasible() {
    for (error, expected) in [(0.0, LpStatus::Infeasible), (2e-5, LpStatus::Optimal)] {
        let mut problem = Problem::default();
        problem.add_column(1.0, 0.0, INFINITY, false);
        problem.add_row_with_errors(7.00001, [(0, 1.0)], INFINITY, [error, 0.0]);
        problem.add_row(-INFINITY, [(0, 1.0)], 7.0);
        assert_eq!(solve(&mut Lp::new(&problem)), expected);
    }
}

#[test]
fn an_interior_point_whose_duals_are_infeasible_is_no_optimum() {
    let mut problem = Problem::default();
    problem.add_column(2.0, 0.0, INFINITY, false);
    problem.add_column(1.0, 0.0, INFINITY, false);
    problem.add_row(1.0, [(0, 1.0), (1, 1.0)], INFINITY);
    let mut lp = Lp::new(&problem);
    solve(&mut lp);
    // The primal and the dual objective are both 2, but the second column's reduced cost is -1.
    let answer = Answer { claim: Claim::Optimal, point: vec![1.0, 0.0], duals: vec![2.0] };
    assert_eq!(lp.accept_optimum(&answer), LpStatus::Trouble);
}
