//! The dual solution of an LP whose optimum is known.
//!
//! Postsolve restores values only. From the basis that they suggest, the simplex needs few iterations
//! on the LP as the user gave it, and its duals then need no translation.

use super::{Relaxation, Vertex};
use crate::control::{Duals, Run};
use crate::lp::{BasisStatus, Limits, Lp, LpStatus};
use crate::problem::Problem;

/// The duals of the problem's rows and columns, as it is minimised, unless the LP fails or is stopped.
pub(crate) fn duals(problem: &Problem, optimum: &[f64], run: &mut Run) -> Option<Duals> {
    let mut relaxation = Relaxation::new(problem);
    relaxation.lp.set_basis(&Vertex::at(optimum).basis(problem));
    let is_solved = relaxation.solve(Limits::default(), run) == LpStatus::Optimal;
    is_solved.then(|| read(&relaxation.lp))
}

fn read(lp: &Lp) -> Duals {
    let is_slack = |row| lp.has_basis() && lp.row_status(row) == BasisStatus::Basic;
    let rows =
        lp.duals().iter().enumerate().map(|(row, &dual)| if is_slack(row) { 0.0 } else { dual });
    Duals { rows: rows.collect(), reduced_costs: lp.reduced_costs().to_vec() }
}
