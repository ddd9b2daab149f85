//! Linear expressions. An operator cannot return an error, so an expression remembers that it
//! overflowed, and the engine refuses it.

use smallvec::{SmallVec, smallvec};

use crate::domain::{Bound, Var};

/// What a coefficient multiplies.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Atom {
    Var(Var),
    /// Counts 1 if it holds and 0 if not.
    Literal(Bound),
}

/// A sum of integer multiples of variables and literals, and a constant.
///
/// Build one with `+`, `-`, `*` and [`Iterator::sum`] from [`Var`]s, `i64`s and [`Bound`]s. A bound
/// counts 1 if it holds and 0 if not. No operation panics or wraps: if a number leaves `i64`, the
/// method that is given the expression returns [`Error::Overflow`](crate::Error::Overflow).
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Expression {
    /// In the order written, with repeats.
    pub(crate) terms: SmallVec<[(Atom, i64); 2]>,
    pub(crate) constant: i64,
    pub(crate) has_overflowed: bool,
}

/// An expression in at most one atom, which can be copied.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Monomial {
    term: Option<(Atom, i64)>,
    constant: i64,
    has_overflowed: bool,
    has_lost_terms: bool,
}

impl Monomial {
    pub(crate) fn of(Expression { terms, constant, has_overflowed }: Expression) -> Self {
        Self {
            term: terms.first().copied(),
            constant,
            has_overflowed,
            has_lost_terms: terms.len() > 1,
        }
    }

    /// The expression that it was made of, unless that had several terms.
    pub(crate) fn expression(self) -> Option<Expression> {
        let Self { term, constant, has_overflowed, has_lost_terms } = self;
        (!has_lost_terms).then(|| Expression {
            terms: term.into_iter().collect(),
            constant,
            has_overflowed,
        })
    }
}

impl Expression {
    /// The value of an expression that has no terms and has not overflowed.
    pub(crate) fn as_constant(&self) -> Option<i64> {
        (self.terms.is_empty() && !self.has_overflowed).then_some(self.constant)
    }

    /// Adds `factor · other`.
    pub(super) fn add_multiple(&mut self, other: &Self, factor: i64) {
        let mut has_overflowed = other.has_overflowed;
        let mut narrow = |wide: i128| {
            has_overflowed |= i64::try_from(wide).is_err();
            wide as i64
        };
        let times = |number: i64| i128::from(number) * i128::from(factor);
        self.terms.extend(other.terms.iter().map(|&(atom, weight)| (atom, narrow(times(weight)))));
        self.constant = narrow(i128::from(self.constant) + times(other.constant));
        self.has_overflowed |= has_overflowed;
    }
}

impl From<i64> for Expression {
    fn from(constant: i64) -> Self {
        Self { constant, ..Self::default() }
    }
}

impl From<Var> for Expression {
    fn from(var: Var) -> Self {
        Self { terms: smallvec![(Atom::Var(var), 1)], ..Self::default() }
    }
}

impl From<Bound> for Expression {
    fn from(literal: Bound) -> Self {
        Self { terms: smallvec![(Atom::Literal(literal), 1)], ..Self::default() }
    }
}

impl<T: Clone + Into<Expression>> From<&T> for Expression {
    fn from(borrowed: &T) -> Self {
        borrowed.clone().into()
    }
}
