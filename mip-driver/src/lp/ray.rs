//! The certificate of an unbounded LP: a ray, checked against the unscaled rows.

use super::Lp;
use super::simplex::Bounds;
use crate::numerics::Sum;
use crate::numerics::tolerance::CANCELLATION;

/// Along a ray a row may drift by this share of the sizes of its terms.
const RAY_DRIFT: f64 = 1e-8;

/// The objective must fall by this share of the sizes of its terms.
const LEAST_SLOPE: f64 = 1e-9;

impl Lp {
    pub(super) fn accept_simplex_ray(&mut self) -> bool {
        let mut ray = vec![0.0; self.column_count()];
        for entry in self.simplex.ray.iter().filter(|entry| entry.index() < self.costs.len()) {
            ray[entry.index()] = entry.value * self.simplex.units[entry.index()];
        }
        self.accept_ray(ray)
    }

    /// Keeps `ray`, less any entries that run into a bound, and tells whether it is one.
    pub(super) fn accept_ray(&mut self, mut ray: Vec<f64>) -> bool {
        let mut length = 0.0_f64;
        for (column, step) in ray.iter_mut().enumerate() {
            if self.simplex.state.wanted[column].minimiser(-*step).is_finite() {
                *step = 0.0;
            }
            length = length.max(step.abs() / self.simplex.units[column]);
        }
        let along = |terms: &mut dyn Iterator<Item = (usize, f64)>| {
            let mut sum = Sum::default();
            terms.for_each(|(column, value)| sum.add(value * ray[column]));
            sum
        };
        let slope = along(&mut self.costs.iter().copied().enumerate());
        let stays_feasible = (0..self.row_count()).all(|row| {
            let (lower, entries, upper) = self.row(row);
            let drift = along(&mut entries.iter());
            let error = CANCELLATION * length * self.simplex.units[self.costs.len() + row];
            drift.value().abs() <= RAY_DRIFT * drift.size() + error
                || Bounds { lower, upper }.minimiser(-drift.value()).is_infinite()
        });
        self.ray = ray;
        stays_feasible && slope.value() < -LEAST_SLOPE * slope.size()
    }
}
