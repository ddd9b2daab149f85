//! The least and greatest activity of each row, and the bounds that follow from them.
//!
//! Activities are kept up to date through every edit, in sums long enough that they do not drift.

use super::{Column, Workspace};
use crate::model::Side;
use crate::model::tolerance::FEASIBILITY;
use crate::presolve::arithmetic::{
    BELOW_A_UNIT, NOISE, ROUNDING, Sum, is_in_exact_range, is_whole, is_whole_or_infinite,
    round_inward,
};
use crate::presolve::interval::SIDES;

/// A larger term would cost the sum digits that matter. It counts as infinite, which is weaker.
const HUGE_TERM: f64 = 1e18;

/// One end of a row's activity.
#[derive(Clone, Copy, Debug, Default)]
struct Extreme {
    finite: Sum,
    infinite_terms: i32,
}

impl Extreme {
    /// Adds the term if `times` is 1, and takes it out if it is -1.
    fn tally(&mut self, coefficient: f64, bound: f64, times: i32) {
        if bound == 0.0 {
            return;
        }
        if (coefficient * bound).abs() < HUGE_TERM {
            self.finite = self.finite.plus_product(f64::from(times) * coefficient, bound);
        } else {
            self.infinite_terms += times;
        }
    }
}

/// What a row keeps about its entries.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Activity {
    extremes: [Extreme; 2],
    /// Entries with a continuous column or a coefficient that is not whole.
    fractional_terms: i32,
}

impl Activity {
    /// Adds the entry if `times` is 1, and takes it out if it is -1.
    pub(super) fn tally(&mut self, column: &Column, coefficient: f64, times: i32) {
        for end in SIDES {
            self.extremes[end as usize].tally(
                coefficient,
                column.bounds[end.times(coefficient)],
                times,
            );
        }
        if !(column.is_integer && is_whole(coefficient)) {
            self.fractional_terms += times;
        }
    }
}

impl Workspace<'_> {
    /// Whether the row's activity is an integer at every feasible point, term by term.
    pub(in crate::presolve) fn has_integer_terms(&self, row: usize) -> bool {
        self.rows[row].activity.fractional_terms == 0
    }

    /// Whether the row has integer data over integer columns, and so must hold exactly.
    pub(in crate::presolve) fn is_integral(&self, row: usize) -> bool {
        self.has_integer_terms(row) && self.sides(row).all(is_whole_or_infinite)
    }

    /// How far inside `side` the activity can get. Negative means infeasible; unknown is infinite.
    pub(in crate::presolve) fn slack(&self, row: usize, side: Side) -> f64 {
        self.distance(row, side, side.flipped()).unwrap_or(f64::INFINITY)
    }

    /// How far beyond `side` the activity can get. The side is redundant unless this is positive.
    pub(in crate::presolve) fn excess(&self, row: usize, side: Side) -> f64 {
        self.distance(row, side, side).map_or(f64::INFINITY, |distance| -distance)
    }

    fn distance(&self, row: usize, side: Side, end: Side) -> Option<f64> {
        let extreme = self.rows[row].activity.extremes[end as usize];
        (extreme.infinite_terms == 0)
            .then(|| side.outward() * extreme.finite.taken_from(self.sides(row)[side]))
    }

    /// The value of the entry's column that meets `side` when all other terms are at `end`.
    pub(in crate::presolve) fn meeting_value(
        &self,
        row: usize,
        side: Side,
        end: Side,
        (column, coefficient): (usize, f64),
    ) -> Option<f64> {
        let mut others = self.rows[row].activity.extremes[end as usize];
        if others.infinite_terms > 1 || self.sides(row)[side].is_infinite() {
            return None;
        }
        others.tally(coefficient, self.bounds(column)[end.times(coefficient)], -1);
        let rest = others.finite.taken_from(self.sides(row)[side]);
        (others.infinite_terms == 0 && is_in_exact_range(rest)).then(|| rest / coefficient)
    }

    /// The bound that `side` of the row puts on the entry's column, on `side.times(coefficient)`.
    pub(in crate::presolve) fn implied_bound(
        &self,
        row: usize,
        side: Side,
        entry: (usize, f64),
    ) -> Option<f64> {
        let bound = self.meeting_value(row, side, side.flipped(), entry)?;
        Some(self.rounded_bound(row, side, entry, bound))
    }

    /// Rounds a bound that `side` of the row puts on the entry's column, if that is an integer.
    /// The allowance is small in the units of the row as well, so a big M cannot leak.
    pub(in crate::presolve) fn rounded_bound(
        &self,
        row: usize,
        side: Side,
        (column, coefficient): (usize, f64),
        bound: f64,
    ) -> f64 {
        if !self.is_integer(column) {
            return bound;
        }
        let allowance = if self.is_integral(row) {
            0.0
        } else {
            let noise = (ROUNDING * bound.abs()).min(BELOW_A_UNIT / coefficient.abs().max(1.0));
            0.5 * FEASIBILITY / coefficient.abs().max(1.0) + noise
        };
        round_inward(side.times(coefficient), bound, allowance)
    }

    /// Whether the row and the other columns' bounds keep the entry's column within its `bound`.
    pub(in crate::presolve) fn row_implies_bound(
        &self,
        row: usize,
        entry: (usize, f64),
        bound: Side,
    ) -> bool {
        let stated = self.bounds(entry.0)[bound];
        stated.is_infinite()
            || self
                .implied_bound(row, bound.times(entry.1), entry)
                .is_some_and(|implied| bound.outward() * (implied - stated) <= NOISE)
    }

    /// Whether the column's bound could be dropped without admitting another point.
    pub(in crate::presolve) fn is_bound_implied(&self, column: usize, bound: Side) -> bool {
        self.bounds(column)[bound].is_infinite()
            || self
                .column(column)
                .any(|(row, value)| self.row_implies_bound(row, (column, value), bound))
    }

    /// The entries of the column whose rows can stop it from moving towards `direction`.
    pub(in crate::presolve) fn locks(
        &self,
        column: usize,
        direction: Side,
    ) -> impl Iterator<Item = (usize, f64)> {
        self.column(column)
            .filter(move |&(row, value)| self.sides(row)[direction.times(value)].is_finite())
    }
}
