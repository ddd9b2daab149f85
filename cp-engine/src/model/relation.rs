//! Relations between expressions. Each says that one expression lies inside a range, or outside it.

use std::ops::{self, Not, RangeBounds};

use super::Expression;
use crate::domain::{Bound, Sealed, Side, Var};

/// The least and the greatest integer of a range, where it has them.
pub(crate) type Range = (Option<i128>, Option<i128>);

pub(crate) fn ends(range: &impl RangeBounds<i64>) -> Range {
    let end = |end: ops::Bound<&i64>, inward: i128| match end {
        ops::Bound::Included(&value) => Some(i128::from(value)),
        ops::Bound::Excluded(&value) => Some(i128::from(value) + inward),
        ops::Bound::Unbounded => None,
    };
    (end(range.start_bound(), 1), end(range.end_bound(), -1))
}

/// A comparison of linear expressions, such as `(x + 3).at_most(y)`. `!relation` is its opposite.
///
/// It does nothing until it is given to [`add`](crate::Engine::add),
/// [`add_if`](crate::Engine::add_if) or [`reify`](crate::Engine::reify).
#[derive(Clone, Debug)]
#[must_use = "a relation does nothing until it is added to an engine"]
pub struct Relation {
    pub(crate) expression: Expression,
    pub(crate) range: Range,
    pub(crate) is_inside: bool,
}

impl Not for Relation {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_inside: !self.is_inside, ..self }
    }
}

impl From<Bound> for Relation {
    fn from(bound: Bound) -> Self {
        Expression::from(bound.var).within(bound.value()..)
    }
}

impl Expression {
    /// The relation `self ≤ other`.
    pub fn at_most(self, other: impl Into<Self>) -> Relation {
        (self - other).within(..=0)
    }

    /// The relation `self ≥ other`.
    pub fn at_least(self, other: impl Into<Self>) -> Relation {
        (self - other).within(0..)
    }

    /// The relation `self = other`.
    pub fn equal_to(self, other: impl Into<Self>) -> Relation {
        (self - other).within(0..=0)
    }

    /// The relation `self ≠ other`.
    pub fn not_equal_to(self, other: impl Into<Self>) -> Relation {
        !self.equal_to(other)
    }

    /// The relation that `self` lies in the range.
    pub fn within(self, range: impl RangeBounds<i64>) -> Relation {
        Relation { expression: self, range: ends(&range), is_inside: true }
    }
}

impl Var {
    /// The relation `self = other`.
    pub fn equal_to(self, other: impl Into<Expression>) -> Relation {
        Expression::from(self).equal_to(other)
    }

    /// The relation `self ≠ other`.
    pub fn not_equal_to(self, other: impl Into<Expression>) -> Relation {
        Expression::from(self).not_equal_to(other)
    }

    /// The relation that `self` lies in the range.
    pub fn within(self, range: impl RangeBounds<i64>) -> Relation {
        Expression::from(self).within(range)
    }
}

macro_rules! sides {
    ($($Operand:ty),*) => {$(
        impl Side for $Operand {
            type Fact = Relation;

            fn below(self, var: Var, _: Sealed) -> Relation {
                Expression::from(var).at_least(self)
            }

            fn above(self, var: Var, _: Sealed) -> Relation {
                Expression::from(var).at_most(self)
            }
        }
    )*};
}

sides!(Var, &Var, Bound, &Bound, Expression, &Expression);
