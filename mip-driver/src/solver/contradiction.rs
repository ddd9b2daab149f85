//! A search that says "nothing better exists" although a checked solution says otherwise.
//!
//! A solution may miss a row by more than the search has to allow for, so the two can disagree with
//! no fault on either side. The search is then run again with its rows widened to hold that
//! solution. If it was inside them all along, the techniques that derive the most are left out.

use crate::control::{End, Run};
use crate::numerics::Side;
use crate::numerics::tolerance::{NEGLIGIBLE, allowed_violation};
use crate::problem::{Margin, Problem};

/// A solution may pass the proved bound by this many tolerances, which it can gain from its rows'.
const TOLERANCES_PAST_BOUND: f64 = 10.0;

/// Whether the best solution, which is `point` in the problem, contradicts how the search ended.
/// `is_inherited` says that the search did not find it but only had its objective as a cutoff.
pub(super) fn is_contradicted(
    end: End,
    (problem, point): (&Problem, &[f64]),
    is_inherited: bool,
    run: &Run,
) -> bool {
    let objective = run.best_objective();
    let is_past_bound =
        objective < run.proved_bound() - TOLERANCES_PAST_BOUND * allowed_violation(objective);
    let misses_a_row =
        || problem.violations(point, Margin::Rounding).any(|(_, _, excess)| excess > NEGLIGIBLE);
    match end {
        End::Infeasible => true,
        // Such a search may have been exhausted only because it saw no solution at all.
        End::Exhausted if is_inherited && misses_a_row() => true,
        End::Exhausted => is_past_bound,
        End::Unbounded | End::Undecided | End::Limit(_) => false,
    }
}

/// The problem with each side that the point misses moved out to it, if there is one.
pub(super) fn widened_for(problem: &Problem, point: &[f64]) -> Option<Problem> {
    let mut widened = None;
    for (row, side, excess) in problem.violations(point, Margin::Rounding) {
        let widened = widened.get_or_insert_with(|| problem.clone());
        match side {
            Side::Lower => widened.row_lower[row] -= excess,
            Side::Upper => widened.row_upper[row] += excess,
        }
    }
    widened
}
