//! What a variable can be compared with. One pair of words, `at_least` and `at_most`, then serves
//! for a bound and for a relation.

use super::{Bound, UNBOUNDED, Var};

/// Keeps other crates from implementing [`Side`], since they cannot name this.
pub struct Sealed;

/// The right side of [`Var::at_least`] and [`Var::at_most`].
///
/// An `i64` gives a [`Bound`]. A variable or an expression gives a [`Relation`](crate::Relation).
pub trait Side {
    /// What the comparison gives.
    type Fact;

    #[doc(hidden)]
    fn below(self, var: Var, _: Sealed) -> Self::Fact;

    #[doc(hidden)]
    fn above(self, var: Var, _: Sealed) -> Self::Fact;
}

impl Side for i64 {
    type Fact = Bound;

    #[inline]
    fn below(self, var: Var, _: Sealed) -> Bound {
        Bound { var, value: self.clamp(UNBOUNDED + 1, i64::MAX - 1) }
    }

    #[inline]
    fn above(self, var: Var, _: Sealed) -> Bound {
        (-var).at_least(self.saturating_neg())
    }
}

impl Var {
    /// The fact `self ≥ side`: a [`Bound`] for a number, and otherwise a
    /// [`Relation`](crate::Relation).
    pub fn at_least<S: Side>(self, side: S) -> S::Fact {
        side.below(self, Sealed)
    }

    /// The fact `self ≤ side`: a [`Bound`] for a number, and otherwise a
    /// [`Relation`](crate::Relation).
    pub fn at_most<S: Side>(self, side: S) -> S::Fact {
        side.above(self, Sealed)
    }
}
