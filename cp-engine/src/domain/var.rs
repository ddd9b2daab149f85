//! Variables and the one kind of fact about them, `x ≥ v`.
//!
//! Every variable has a negated twin, so an upper bound is a lower bound of the twin. A real bound
//! is stored as an `i64` that sorts as the `f64` does and negates with it, so integers and reals
//! share every array and comparison.

use std::fmt;
use std::ops::{Neg, Not};

/// The largest magnitude of a finite integer bound. It leaves room to add two bounds.
pub const MAX_VALUE: i64 = (1 << 62) - 1;

/// The stored lower bound of a variable that has none.
pub(crate) const UNBOUNDED: i64 = -i64::MAX;

/// An integer variable, or the negation of one.
///
/// A handle belongs to the [`Engine`](crate::Engine) that made it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(crate) u32);

impl Var {
    pub(crate) fn from_index(index: usize) -> Self {
        Self(2 * index as u32)
    }

    /// A small number that a variable shares with its negation alone, for indexing tables.
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Whether this is the negation of a variable that the engine handed out.
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The fact `self ≥ value`, for a value that was worked out in wider arithmetic.
    pub(crate) fn at_least_wide(self, value: i128) -> Bound {
        self.at_least(value.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }

    /// The position in tables that tell a variable from its twin.
    pub(crate) fn slot(self) -> usize {
        self.0 as usize
    }

    /// For a 0/1 variable or its twin, the fact that it is at its larger value.
    pub(crate) fn literal(self) -> Bound {
        Bound { var: self, value: i64::from(!self.is_negated()) }
    }
}

impl Neg for Var {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}x{}", if self.is_negated() { "-" } else { "" }, self.index())
    }
}

/// A real variable, or the negation of one. It propagates, but is never decided or learned about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RealVar(pub(crate) Var);

impl Neg for RealVar {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

/// A variable of either kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AnyVar {
    /// An integer variable.
    Integer(Var),
    /// A real variable.
    Real(RealVar),
}

impl AnyVar {
    /// A small number that a variable shares with its negation alone, as [`Var::index`].
    pub fn index(self) -> usize {
        self.untyped().index()
    }

    pub(crate) fn untyped(self) -> Var {
        match self {
            Self::Integer(var) | Self::Real(RealVar(var)) => var,
        }
    }
}

impl From<Var> for AnyVar {
    fn from(var: Var) -> Self {
        Self::Integer(var)
    }
}

impl From<RealVar> for AnyVar {
    fn from(var: RealVar) -> Self {
        Self::Real(var)
    }
}

/// A *literal*: the fact `var ≥ value`. `!bound` is its opposite.
///
/// [`Var::at_least`] and [`Var::at_most`] make one at no cost. A Boolean variable is one too.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, packed(4))] // Twelve bytes in place of sixteen: disjunctions are arrays of these.
pub struct Bound {
    pub(crate) var: Var,
    pub(crate) value: i64,
}

impl Bound {
    /// The variable that is bounded from below. For an upper bound it is a negation.
    pub fn var(self) -> Var {
        self.var
    }

    /// The least value of [`var`](Self::var).
    pub fn value(self) -> i64 {
        self.value
    }
}

impl Not for Bound {
    type Output = Self;

    fn not(self) -> Self {
        Self { var: -self.var, value: 1 - self.value }
    }
}

impl fmt::Debug for Bound {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.var.is_negated() {
            write!(formatter, "{:?} <= {}", -self.var, -self.value())
        } else {
            write!(formatter, "{:?} >= {}", self.var, self.value())
        }
    }
}

pub(crate) fn encode_real(value: f64) -> i64 {
    let magnitude = if value.is_finite() { value.abs().to_bits() as i64 } else { i64::MAX };
    if value < 0.0 { -magnitude } else { magnitude }
}

pub(crate) fn decode_real(code: i64) -> f64 {
    let magnitude = f64::from_bits(code.unsigned_abs().min(f64::INFINITY.to_bits()));
    if code < 0 { -magnitude } else { magnitude }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_opposite_of_a_lower_bound_is_the_upper_bound_below_it() {
        let x = Var::from_index(3);
        assert_eq!(!x.at_least(5), x.at_most(4));
        assert_eq!(!!x.at_most(i64::MIN), x.at_most(i64::MIN));
        assert_eq!(!x.literal(), (-x).literal());
    }

    #[test]
    fn encoded_reals_keep_their_order_sign_and_value() {
        let values = [f64::NEG_INFINITY, -1e300, -2.5, -1e-300, 0.0, 0.1, 7.0, f64::INFINITY];
        assert!(values.map(encode_real).is_sorted_by(|a, b| a < b));
        for value in values {
            assert_eq!(decode_real(encode_real(value)), value);
            assert_eq!(encode_real(-value), -encode_real(value));
        }
        assert_eq!(encode_real(f64::NEG_INFINITY), UNBOUNDED);
    }
}
