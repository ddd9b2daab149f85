//! While there is no solution, a point that nearly is one. Dives and the local search leave it
//! for the repair heuristic, which is far more likely to succeed from there than from afar.

use crate::problem::{Margin, Problem};

/// Its integers are whole, and it is within the bounds.
pub(crate) struct NearMiss {
    pub(crate) point: Vec<f64>,
    /// The sum of the rows' violations, each in units of its largest coefficient.
    pub(crate) violation: f64,
}

impl NearMiss {
    pub(crate) fn new(problem: &Problem, mut point: Vec<f64>) -> Self {
        problem.snap(&mut point);
        let violations = problem.violations(&point, Margin::Reported);
        let scaled = violations.map(|(row, _, amount)| amount / problem.rows.line(row).largest());
        Self { violation: scaled.sum(), point }
    }
}
