//! The least and greatest activity of each row, and the bounds that follow from them.
//!
//! Activities are kept up to date through every edit, in sums long enough that they do not drift.
//! Each result comes with its error, which a technique must allow for before it discards a point.

use super::{Column, Workspace};
use crate::numerics::tolerance::{NEGLIGIBLE, TRUNCATION};
use crate::numerics::{Side, Sum, is_in_exact_range, is_whole, is_whole_or_infinite};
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
            match times {
                1 => self.finite.add_product(coefficient, bound),
                _ => self.finite.remove_product(coefficient, bound),
            }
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

    /// Whether the row has exact integer data over integer columns, and so must hold exactly.
    pub(in crate::presolve) fn is_integral(&self, row: usize) -> bool {
        self.has_integer_terms(row)
            && self.rows[row].sides.is_exact()
            && self.sides(row).all(is_whole_or_infinite)
    }

    /// How far inside `side` the activity can get. Negative means infeasible; unknown is infinite.
    pub(in crate::presolve) fn slack(&self, row: usize, side: Side) -> Sum {
        self.distance(row, side, side.flipped()).unwrap_or(Sum::of(f64::INFINITY))
    }

    /// How far beyond `side` the activity can get. The side is redundant unless this is positive.
    pub(in crate::presolve) fn excess(&self, row: usize, side: Side) -> f64 {
        self.distance(row, side, side).map_or(f64::INFINITY, |distance| -distance.value())
    }

    fn distance(&self, row: usize, side: Side, end: Side) -> Option<Sum> {
        let rest = self.rest(row, side, self.rows[row].activity.extremes[end as usize])?;
        Some(if side == Side::Upper { rest } else { rest.negated() })
    }

    /// What is left of `side` when the terms take `activity`.
    fn rest(&self, row: usize, side: Side, activity: Extreme) -> Option<Sum> {
        let side = self.rows[row].sides.get(side);
        (activity.infinite_terms == 0).then(|| side.minus(activity.finite))
    }

    /// The value of the entry's column that meets `side` when all other terms are at `end`.
    pub(in crate::presolve) fn meeting_value(
        &self,
        row: usize,
        side: Side,
        end: Side,
        (column, coefficient): (usize, f64),
    ) -> Option<Sum> {
        let mut others = self.rows[row].activity.extremes[end as usize];
        if others.infinite_terms > 1 || self.sides(row)[side].is_infinite() {
            return None;
        }
        others.tally(coefficient, self.bounds(column)[end.times(coefficient)], -1);
        let rest = self.rest(row, side, others)?;
        is_in_exact_range(rest.value()).then(|| rest.divided_by(coefficient))
    }

    /// The bound that `side` of the row puts on the entry's column, on `side.times(coefficient)`.
    pub(in crate::presolve) fn implied_bound(
        &self,
        row: usize,
        side: Side,
        entry: (usize, f64),
    ) -> Option<f64> {
        let bound = self.meeting_value(row, side, side.flipped(), entry)?;
        Some(self.safe_bound(row, side, entry, bound))
    }

    /// A bound that `side` of the row puts on the entry's column, with room for its error. For an
    /// integer it is rounded. The allowance is small in the row's units too, so no big M leaks.
    pub(in crate::presolve) fn safe_bound(
        &self,
        row: usize,
        side: Side,
        (column, coefficient): (usize, f64),
        bound: Sum,
    ) -> f64 {
        let end = side.times(coefficient);
        if !self.is_integer(column) {
            return end.round_outward(bound);
        }
        let allowance = match self.is_integral(row) {
            true => 0.0,
            false => TRUNCATION / coefficient.abs().max(1.0) + bound.error(),
        };
        end.round_inward(bound.value(), allowance)
    }

    /// Whether the row and the other columns' bounds keep the entry's column within its `bound`.
    pub(in crate::presolve) fn row_implies_bound(
        &self,
        row: usize,
        entry: (usize, f64),
        bound: Side,
    ) -> bool {
        let stated = self.bounds(entry.0)[bound];
        let negligible = NEGLIGIBLE / entry.1.abs().max(1.0) + Sum::of(stated).error();
        stated.is_infinite()
            || self
                .implied_bound(row, bound.times(entry.1), entry)
                .is_some_and(|implied| bound.outward() * (implied - stated) <= negligible)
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
