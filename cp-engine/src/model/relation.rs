//! Relations between expressions. Each says that an expression lies in a range, or that one of some
//! other relations holds, or is the opposite of such a claim.

use std::ops::{self, Not, RangeBounds};

use super::{Atom, Expression};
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

/// A comparison of linear expressions, such as `(x + 3).at_most(y)`. `!relation` is its opposite,
/// and [`or`](Self::or) and [`and`](Self::and) join it with others.
///
/// It does nothing until it is given to [`add`](crate::Engine::add),
/// [`add_if`](crate::Engine::add_if) or [`reify`](crate::Engine::reify).
#[derive(Clone, Debug)]
#[must_use = "a relation does nothing until it is added to an engine"]
pub struct Relation {
    pub(crate) claim: Claim,
    /// Whether the relation is the claim itself, or its opposite.
    pub(crate) is_true: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Claim {
    Within(Expression, Range),
    Any(Vec<Relation>),
}

impl Relation {
    /// The relation that this one holds, or `other` does, or both.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let (x, y) = (engine.new_integer(0..=9)?, engine.new_integer(0..=5)?);
    /// engine.add(x.at_most(3).or(x.at_most(y)))?;
    /// assert_eq!(engine.solver().maximize(x)?.bound, Some(5));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn or(self, other: impl Into<Self>) -> Self {
        let mut parts = self.into_alternatives();
        parts.extend(other.into().into_alternatives());
        Self { claim: Claim::Any(parts), is_true: true }
    }

    /// The relation that this one and `other` both hold.
    pub fn and(self, other: impl Into<Self>) -> Self {
        !(!self).or(!other.into())
    }

    /// Keeps a long chain of `or` flat.
    fn into_alternatives(self) -> Vec<Self> {
        match self {
            Self { claim: Claim::Any(parts), is_true: true } => parts,
            other => vec![other],
        }
    }

    /// The literal that the relation was made from, if it was.
    pub(crate) fn as_literal(&self) -> Option<Bound> {
        let Claim::Within(sum, (Some(least), None)) = &self.claim else { return None };
        let [(Atom::Var(var), 1)] = sum.terms[..] else { return None };
        (self.is_true && sum.constant == 0 && !sum.has_overflowed)
            .then(|| var.at_least_wide(*least))
    }
}

impl Not for Relation {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_true: !self.is_true, ..self }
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
        Relation { claim: Claim::Within(self, ends(&range)), is_true: true }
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

/// In a comparison, a literal counts 1 if it holds and 0 if not.
impl Bound {
    /// The relation `self ≤ other`.
    pub fn at_most(self, other: impl Into<Expression>) -> Relation {
        Expression::from(self).at_most(other)
    }

    /// The relation `self ≥ other`.
    pub fn at_least(self, other: impl Into<Expression>) -> Relation {
        Expression::from(self).at_least(other)
    }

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

    /// The relation that this literal holds, or `other` does, or both.
    pub fn or(self, other: impl Into<Relation>) -> Relation {
        Relation::from(self).or(other)
    }

    /// The relation that this literal and `other` both hold.
    pub fn and(self, other: impl Into<Relation>) -> Relation {
        Relation::from(self).and(other)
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
