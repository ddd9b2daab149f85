//! The sides of a row, each with the error that it has gathered.
//!
//! A side keeps the rounding of every term that has been moved into it, although the term is gone.

use super::interval::{Interval, SIDES};
use crate::numerics::{Side, Sum};

#[derive(Clone, Copy, Debug)]
pub(super) struct Sides {
    pub(super) values: Interval,
    /// How far beyond each side a point may lie that is feasible up to the rounding of the model.
    errors: Interval,
}

impl From<Interval> for Sides {
    /// Sides that are numbers of the model, or as good.
    fn from(values: Interval) -> Self {
        Self::new(|side| Sum::of(values[side]))
    }
}

impl Sides {
    pub(super) fn new(sum: impl Fn(Side) -> Sum) -> Self {
        let [lower, upper] = SIDES.map(sum);
        Self {
            values: Interval { lower: lower.value() + 0.0, upper: upper.value() + 0.0 },
            errors: Interval { lower: lower.error(), upper: upper.error() },
        }
    }

    pub(super) fn point(value: Sum) -> Self {
        Self::new(|_| value)
    }

    /// The sides with `value` on `side` and none on the other.
    pub(super) fn half(side: Side, value: Sum) -> Self {
        Self::new(|each| if each == side { value } else { Sum::of(each.unbounded()) })
    }

    pub(super) fn get(self, side: Side) -> Sum {
        Sum::within(self.values[side], self.errors[side])
    }

    /// The side of an equation.
    pub(super) fn common(self) -> Sum {
        Sum::within(self.values.lower, self.errors.lower.max(self.errors.upper))
    }

    pub(super) fn is_exact(self) -> bool {
        self.errors == Interval::point(0.0)
    }

    pub(super) fn plus(self, term: Sum) -> Self {
        Self::new(|side| self.get(side).plus_rounded(term))
    }

    pub(super) fn times(self, factor: f64) -> Self {
        Self::new(|side| self.get(side.times(factor)).times(factor))
    }

    pub(super) fn divided_by(self, divisor: f64) -> Self {
        Self::new(|side| self.get(side.times(divisor)).divided_by(divisor))
    }
}
