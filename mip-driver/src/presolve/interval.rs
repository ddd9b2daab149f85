//! The bounds of a column or the sides of a row, addressed by [`Side`] so that each technique is
//! written once for both directions.

use std::ops::{Index, IndexMut};

use crate::numerics::Side;

pub(super) const SIDES: [Side; 2] = [Side::Lower, Side::Upper];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub(super) lower: f64,
    pub(super) upper: f64,
}

impl Interval {
    pub(super) const FREE: Self = Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };
    pub(super) const BINARY: Self = Self { lower: 0.0, upper: 1.0 };

    pub(super) fn point(value: f64) -> Self {
        Self { lower: value, upper: value }
    }

    /// The interval with `bound` on `side` and no bound on the other.
    pub(super) fn half(side: Side, bound: f64) -> Self {
        let mut interval = Self::FREE;
        interval[side] = bound;
        interval
    }

    pub(super) fn width(self) -> f64 {
        self.upper - self.lower
    }

    pub(super) fn is_point(self) -> bool {
        self.lower == self.upper
    }

    /// The finite side, if exactly one is.
    pub(super) fn only_side(self) -> Option<Side> {
        SIDES.into_iter().find(|&side| self[side].is_finite() && self[side.flipped()].is_infinite())
    }

    pub(super) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self { lower: function(self.lower), upper: function(self.upper) }
    }

    pub(super) fn all(self, predicate: impl Fn(f64) -> bool) -> bool {
        predicate(self.lower) && predicate(self.upper)
    }

    /// The ends in the order that they have after multiplication by `factor`.
    fn ordered_for(self, factor: f64) -> Self {
        Self { lower: self[Side::Lower.times(factor)], upper: self[Side::Upper.times(factor)] }
    }

    pub(super) fn times(self, factor: f64) -> Self {
        self.ordered_for(factor).map(|end| end * factor)
    }

    pub(super) fn divided_by(self, divisor: f64) -> Self {
        self.ordered_for(divisor).map(|end| end / divisor)
    }

    /// All sums of a value of each interval.
    pub(super) fn plus(self, other: Self) -> Self {
        Self { lower: self.lower + other.lower, upper: self.upper + other.upper }
    }

    pub(super) fn intersection(self, other: Self) -> Self {
        Self { lower: self.lower.max(other.lower), upper: self.upper.min(other.upper) }
    }

    /// The nearest value inside. Unlike `f64::clamp` it accepts ends that rounding has crossed.
    pub(super) fn nearest(self, value: f64) -> f64 {
        value.max(self.lower).min(self.upper)
    }
}

impl Index<Side> for Interval {
    type Output = f64;

    fn index(&self, side: Side) -> &f64 {
        match side {
            Side::Lower => &self.lower,
            Side::Upper => &self.upper,
        }
    }
}

impl IndexMut<Side> for Interval {
    fn index_mut(&mut self, side: Side) -> &mut f64 {
        match side {
            Side::Lower => &mut self.lower,
            Side::Upper => &mut self.upper,
        }
    }
}
