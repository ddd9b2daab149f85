//! The two ends of an interval.

use super::Sum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    /// The sign of a step towards this side.
    pub(crate) fn outward(self) -> f64 {
        match self {
            Side::Lower => -1.0,
            Side::Upper => 1.0,
        }
    }

    pub(crate) fn flipped(self) -> Side {
        self.times(-1.0)
    }

    /// The side that this one becomes under multiplication by `factor`.
    pub(crate) fn times(self, factor: f64) -> Side {
        if (self == Side::Upper) == (factor > 0.0) { Side::Upper } else { Side::Lower }
    }

    /// The value that stands for no bound on this side.
    pub(crate) fn unbounded(self) -> f64 {
        self.outward() * f64::INFINITY
    }

    /// The integer bound that `bound` on this side amounts to, if it may be exceeded by `allowance`.
    pub(crate) fn round_inward(self, bound: f64, allowance: f64) -> f64 {
        // Adding zero turns a negative zero into a plain one.
        0.0 + match self {
            Side::Lower => (bound - allowance).ceil(),
            Side::Upper => (bound + allowance).floor(),
        }
    }

    /// A bound on this side that leaves room for the error of `bound`.
    pub(crate) fn round_outward(self, bound: Sum) -> f64 {
        0.0 + bound.value() + self.outward() * bound.carried_error()
    }
}
