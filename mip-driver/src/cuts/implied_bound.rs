//! Implied-bound cuts.
//!
//! If `x = 0` implies `y ≤ a` and `x = 1` implies `y ≤ b`, then `y ≤ a + (b − a) · x`. Probing finds
//! such bounds through chains of rows, and the LP knows none of them. They are too many to add, so
//! each column offers only the one that is violated most.

use super::cut::{AT_BOUND, Cut, Point};
use super::finish::finish;
use super::variable_bounds::VariableBounds;
use crate::control::Budget;
use crate::numerics::{Side, Sum};

pub(super) fn separate(bounds: &VariableBounds, point: Point, work: &Budget) -> Vec<Cut> {
    let mut cuts = Vec::new();
    work.spend(point.values.len());
    for (column, &value) in point.values.iter().enumerate() {
        for side in [Side::Lower, Side::Upper] {
            if point.is_at_minimum(column, side.outward()) {
                continue;
            }
            work.spend(bounds.count(column, side));
            if let Some(bound) = bounds.tightest(column, side, point)
                && side.outward() * value > bound.at(point.values) + AT_BOUND
            {
                let terms = vec![(column, side.outward()), (bound.trigger, -bound.slope)];
                cuts.extend(finish(terms, Sum::of(bound.constant), point, usize::MAX));
            }
        }
    }
    cuts
}
