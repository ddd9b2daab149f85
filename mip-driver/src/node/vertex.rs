//! A solution of one LP as the start of a similar one.
//!
//! A basis cannot pass forward through presolve, which changes the rows. But a point
//! says nearly all about a basis: what lies strictly between its bounds is basic.

use crate::lp::{BasisStatus, Lp, PackedBasis};
use crate::presolve::Postsolve;
use crate::problem::Problem;

/// A value this close to a bound, relative to its size, starts there. It decides effort only.
const AT_BOUND: f64 = 1e-9;

/// By column.
#[derive(Clone)]
pub(crate) struct Vertex {
    values: Vec<f64>,
    /// Whether it is known to be basic, as one at a bound can be.
    is_basic: Vec<bool>,
}

impl Vertex {
    /// The LP's last solution, if that is basic.
    pub(crate) fn of(lp: &Lp) -> Option<Self> {
        let is_basic = (0..lp.column_count()).map(|at| lp.column_status(at) == BasisStatus::Basic);
        lp.has_basis().then(|| Self { values: lp.values().to_vec(), is_basic: is_basic.collect() })
    }

    /// The same in the presolved problem.
    pub(crate) fn projected(&self, postsolve: &Postsolve) -> Self {
        let values = postsolve.project_relaxed(&self.values);
        let origins = (0..values.len()).map(|column| postsolve.origin(column));
        let is_basic = origins.map(|origin| origin.is_some_and(|at| self.is_basic[at])).collect();
        Self { values, is_basic }
    }

    /// It may have too many basic variables or too few, which the LP mends.
    pub(crate) fn basis(&self, problem: &Problem) -> PackedBasis {
        let columns = self.values.iter().enumerate().map(|(at, &value)| match self.is_basic[at] {
            true => BasisStatus::Basic,
            false => status(problem.lower[at], value, problem.upper[at]),
        });
        let rows = (problem.ranged_rows())
            .map(|(lower, entries, upper)| status(lower, entries.dot(&self.values), upper));
        PackedBasis::new(columns, rows)
    }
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
