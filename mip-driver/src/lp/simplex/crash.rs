//! A first basis with columns in it, after Bixby.
//!
//! The logical of an equation must leave the basis sooner or later, and a column with few bounds
//! will probably enter. So they are exchanged at once, as long as the basis stays triangular.

use super::{Place, Simplex};

/// A pivot is at least this share of the largest entry of its column.
const PIVOT_SHARE: f64 = 0.5;

impl Simplex {
    /// Starts from the slack basis with columns of at most `most_bounds` finite bounds in place of
    /// fixed logicals. Returns their number. The matrix is loaded.
    pub(in crate::lp) fn crash(&mut self, most_bounds: usize) -> usize {
        let (columns, wanted) = (self.column_count(), &self.state.wanted);
        let bound_count = |column: usize| {
            usize::from(wanted[column].lower.is_finite())
                + usize::from(wanted[column].upper.is_finite())
        };
        let mut order: Vec<usize> = (0..columns)
            .filter(|&at| bound_count(at) <= most_bounds && wanted[at].range() > 0.0)
            .collect();
        order.sort_by_key(|&column| {
            (bound_count(column), self.costs[column] != 0.0, self.matrix.line(column).len())
        });
        let (mut places, mut count) = (self.state.places.clone(), 0);
        // A row that a chosen column touches can hold no later pivot.
        let mut is_open: Vec<bool> =
            wanted[columns..].iter().map(|bounds| bounds.range() == 0.0).collect();
        for column in order {
            let entries = self.matrix.line(column);
            let largest =
                entries.iter().fold(0.0, |largest, entry| { entry.value }.abs().max(largest));
            let pivot = entries.iter().find(|entry| {
                is_open[entry.index()] && { entry.value }.abs() >= PIVOT_SHARE * largest
            });
            if let Some(pivot) = pivot {
                (places[column], places[columns + pivot.index()]) = (Place::Basic, Place::Fixed);
                entries.iter().for_each(|entry| is_open[entry.index()] = false);
                count += 1;
            }
        }
        self.own_work += 4 * self.matrix.nonzeros();
        if count > 0 {
            self.set_places(|variable| places[variable]);
        }
        count
    }
}
