//! The dual solution of an LP whose optimum is known.
//!
//! Postsolve restores values only. But an optimal point says nearly all about an optimal basis: what
//! lies strictly between its bounds is basic. From that basis the simplex needs few iterations on
//! the LP as the user gave it, and its duals then need no translation.

use super::Relaxation;
use crate::lp::{Basis, BasisStatus, Lp, LpStatus};
use crate::model::{Duals, Problem, Run};

/// A value this close to a bound, relative to its size, starts there. It decides effort only.
const AT_BOUND: f64 = 1e-9;

/// The duals of the problem's rows and columns, as it is minimised, unless the LP fails or is stopped.
pub(crate) fn duals(problem: &Problem, optimum: &[f64], run: &mut Run<'_>) -> Option<Duals> {
    let columns = (optimum.iter().enumerate())
        .map(|(column, &value)| status(problem.lower[column], value, problem.upper[column]));
    let rows = (problem.ranged_rows())
        .map(|(lower, entries, upper)| status(lower, entries.dot(optimum), upper));
    let mut relaxation = Relaxation::new(problem);
    relaxation.lp.set_basis(&Basis::new(columns, rows));
    let is_solved = relaxation.solve(u64::MAX, f64::INFINITY, run) == LpStatus::Optimal;
    is_solved.then(|| read(&relaxation.lp))
}

fn status(lower: f64, value: f64, upper: f64) -> BasisStatus {
    let margin = AT_BOUND * value.abs().max(1.0);
    if value <= lower + margin {
        BasisStatus::AtLower
    } else if value >= upper - margin {
        BasisStatus::AtUpper
    } else {
        BasisStatus::Basic
    }
}

fn read(lp: &Lp) -> Duals {
    let is_slack = |row| lp.has_basis() && lp.row_status(row) == BasisStatus::Basic;
    let rows =
        lp.duals().iter().enumerate().map(|(row, &dual)| if is_slack(row) { 0.0 } else { dual });
    Duals { rows: rows.collect(), reduced_costs: lp.reduced_costs().to_vec() }
}
