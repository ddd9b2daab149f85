//! The results of the last solve, in the problem's terms.
//!
//! Strong branching reads only the objective, so each vector is unscaled when it is first asked for.

use std::cell::{OnceCell, RefCell};

use super::simplex::{DUAL_TOLERANCE, Place, Stale};
use super::sparse::dot;
use super::{Lp, LpStatus};

/// How far the optimal basis is from being the only one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Degeneracy {
    /// Of the nonbasic variables that are not fixed, the share with a zero reduced cost.
    pub(crate) share: f64,
    /// The basic variables and those nonbasic ones, over the rows. Slacks count.
    pub(crate) face_ratio: f64,
}

/// A vector that is filled on demand, in memory that it keeps.
#[derive(Clone, Debug, Default)]
struct Lazy {
    ready: OnceCell<Vec<f64>>,
    spare: RefCell<Vec<f64>>,
}

impl Lazy {
    #[inline]
    fn get(&self, values: impl Iterator<Item = f64>) -> &[f64] {
        self.ready.get_or_init(|| {
            let mut vector = self.spare.take();
            vector.clear();
            vector.extend(values);
            vector
        })
    }

    fn forget(&mut self) {
        if let Some(vector) = self.ready.take() {
            *self.spare.get_mut() = vector;
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Reports {
    values: Lazy,
    reduced_costs: Lazy,
    duals: Lazy,
}

impl Reports {
    pub(super) fn forget(&mut self) {
        self.values.forget();
        self.reduced_costs.forget();
        self.forget_rows();
    }

    pub(super) fn forget_rows(&mut self) {
        self.duals.forget();
    }
}

impl Lp {
    pub(crate) fn is_optimal(&self) -> bool {
        self.last_solve.status == Some(LpStatus::Optimal)
    }

    /// The optimum. After `Cutoff` and `IterationLimit` an estimate of the dual bound, which is
    /// minus infinity if the solve got no further than its first phase.
    pub(crate) fn objective(&self) -> f64 {
        self.last_solve.objective
    }

    pub(crate) fn values(&self) -> &[f64] {
        let values = self.simplex.state.values.iter().zip(&self.simplex.units[..self.costs.len()]);
        self.reports.values.get(values.map(|(value, unit)| value * unit))
    }

    pub(crate) fn row_activity(&self, row: usize) -> f64 {
        -self.simplex.unscaled_value(self.column_count() + row)
    }

    /// A positive dual belongs to the row's lower side.
    pub(crate) fn duals(&self) -> &[f64] {
        let duals = self.simplex.state.duals.iter().zip(&self.simplex.units[self.costs.len()..]);
        self.reports.duals.get(duals.map(|(dual, unit)| dual * self.simplex.objective_unit / unit))
    }

    /// `costs − Aᵀ · duals`. This computes those of the fixed columns, which no solve needs.
    pub(crate) fn reduced_costs(&self) -> &[f64] {
        self.reports.reduced_costs.get((0..self.column_count()).map(|at| self.reduced_cost(at)))
    }

    /// One entry of [`Self::reduced_costs`]. It takes constant time unless the column is fixed.
    #[inline]
    pub(crate) fn reduced_cost(&self, column: usize) -> f64 {
        let (simplex, state) = (&self.simplex, &self.simplex.state);
        let unit = simplex.objective_unit / simplex.units[column];
        match state.places[column] {
            Place::Basic if self.last_solve.is_basic => 0.0,
            Place::Fixed if state.stale != Stale::Matrix => {
                self.costs[column] - unit * dot(simplex.matrix.line(column), &state.duals)
            }
            _ => unit * state.reduced_costs[column],
        }
    }

    /// After `Unbounded`, a direction in which the objective falls and [`Self::values`] stay feasible.
    pub(crate) fn ray(&self) -> &[f64] {
        &self.ray
    }

    pub(crate) fn degeneracy(&self) -> Degeneracy {
        let state = &self.simplex.state;
        let (mut movable, mut degenerate) = (0_usize, 0_usize);
        for (place, reduced_cost) in state.places.iter().zip(&state.reduced_costs) {
            movable += usize::from(place.is_movable());
            degenerate += usize::from(place.is_movable() & (reduced_cost.abs() <= DUAL_TOLERANCE));
        }
        Degeneracy {
            share: degenerate as f64 / movable.max(1) as f64,
            face_ratio: 1.0 + degenerate as f64 / self.row_count().max(1) as f64,
        }
    }
}
