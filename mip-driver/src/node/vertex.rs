//! A solution of one LP as the start of a similar one.
//!
//! A basis cannot pass forward through presolve, which changes the rows. But a point says much
//! about a basis: what lies strictly between its bounds is basic. The rest of the basis is taken
//! from the columns and rows that were basic before.

use std::iter::repeat;

use crate::lp::{BasisStatus, Lp, PackedBasis};
use crate::presolve::Postsolve;
use crate::problem::Problem;

/// A value this close to a bound, relative to its size, starts there. It decides effort only.
const AT_BOUND: f64 = 1e-9;

#[derive(Clone)]
pub(crate) struct Vertex {
    values: Vec<f64>,
    /// By column and by row, whether it is known to be basic, as one at a bound can be.
    is_basic: Vec<bool>,
    is_row_basic: Vec<bool>,
}

impl Vertex {
    /// The LP's last solution, if that is basic.
    pub(crate) fn of(lp: &Lp) -> Option<Self> {
        let is_basic = (0..lp.column_count()).map(|at| lp.column_status(at) == BasisStatus::Basic);
        let is_row_basic = (0..lp.row_count()).map(|at| lp.row_status(at) == BasisStatus::Basic);
        lp.has_basis().then(|| Self {
            values: lp.values().to_vec(),
            is_basic: is_basic.collect(),
            is_row_basic: is_row_basic.collect(),
        })
    }

    /// The same in the presolved problem.
    pub(crate) fn projected(&self, postsolve: &Postsolve) -> Self {
        let values = postsolve.project_relaxed(&self.values);
        let origins = (0..values.len()).map(|column| postsolve.origin(column));
        let is_basic = origins.map(|origin| origin.is_some_and(|at| self.is_basic[at])).collect();
        let was_basic = |at: usize| self.is_row_basic.get(at) != Some(&false);
        let is_row_basic = postsolve.row_origins().map(|origin| origin.is_none_or(was_basic));
        Self { values, is_basic, is_row_basic: is_row_basic.collect() }
    }

    /// It may be singular, or have too many basic variables or too few, which the LP mends.
    pub(crate) fn basis(&self, problem: &Problem) -> PackedBasis {
        let columns = self.values.iter().enumerate();
        let columns = columns.map(|(at, &x)| status(problem.lower[at], x, problem.upper[at]));
        let rows = (problem.ranged_rows())
            .map(|(lower, entries, upper)| status(lower, entries.dot(&self.values), upper));
        let mut statuses: Vec<_> = columns.chain(rows).collect();
        let inside = statuses.iter().filter(|&&status| status == BasisStatus::Basic).count();
        let were_basic = self.is_basic.iter().chain(&self.is_row_basic).chain(repeat(&true));
        (statuses.iter_mut().zip(were_basic))
            .filter(|(status, was_basic)| **was_basic && **status != BasisStatus::Basic)
            .take(problem.row_count().saturating_sub(inside))
            .for_each(|(status, _)| *status = BasisStatus::Basic);
        let rows = statuses.split_off(self.values.len());
        PackedBasis::new(statuses, rows)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Stop;
    use crate::lp::Limits;

    #[test]
    fn a_degenerate_optimum_needs_no_further_iteration() {
        let (mut problem, size) = (Problem::default(), 8);
        for column in 0..size * size {
            problem.add_column(f64::from(column as u32 * 37 % 23), 0.0, f64::INFINITY, false);
        }
        for line in 0..size {
            problem.add_row(1.0, (0..size).map(|at| (line * size + at, 1.0)), f64::INFINITY);
            problem.add_row(f64::NEG_INFINITY, (0..size).map(|at| (at * size + line, 1.0)), 1.0);
        }
        let (mut cold, mut warm) = (Lp::new(&problem), Lp::new(&problem));
        cold.solve(Limits::default(), &Stop::default());
        warm.set_basis(&Vertex::of(&cold).unwrap().basis(&problem));
        warm.solve(Limits::default(), &Stop::default());
        assert_eq!((warm.objective(), warm.iterations()), (cold.objective(), 0));
    }
}
