//! What a FlatZinc variable or constant is in the engine.

use std::ops::Neg;

use cp_engine::{Bound, Expression, MAX_VALUE, Solution, Var};

/// A variable or a literal, plus a constant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) base: Base,
    pub(crate) offset: i64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Base {
    Var(Var),
    /// Counts 1 if it holds and 0 if not.
    Literal(Bound),
}

/// The bounds that an engine or a node of its search knows.
pub(crate) trait Domains {
    /// The lower bound, or `-MAX_VALUE` if there is none.
    fn least(&self, var: Var) -> i64;
}

impl Domains for cp_engine::Engine {
    fn least(&self, var: Var) -> i64 {
        self.lower(var).unwrap_or(-MAX_VALUE).clamp(-MAX_VALUE, MAX_VALUE)
    }
}

impl Domains for cp_engine::Node<'_> {
    fn least(&self, var: Var) -> i64 {
        self.lower(var).clamp(-MAX_VALUE, MAX_VALUE)
    }
}

impl Domains for Solution {
    fn least(&self, var: Var) -> i64 {
        self.value(var)
    }
}

impl Term {
    pub(crate) fn plus(self, constant: i64) -> Self {
        Self { offset: self.offset.saturating_add(constant), ..self }
    }

    /// The variable that the term is on.
    pub(crate) fn var(self) -> Var {
        match self.base {
            Base::Var(var) => var,
            Base::Literal(literal) => literal.var(),
        }
    }

    /// The lower bound; in a solution, the value.
    pub(crate) fn lower(self, domains: &impl Domains) -> i64 {
        self.offset.saturating_add(match self.base {
            Base::Var(var) => domains.least(var),
            Base::Literal(literal) => (domains.least(literal.var()) >= literal.value()).into(),
        })
    }

    pub(crate) fn upper(self, domains: &impl Domains) -> i64 {
        (-self).lower(domains).saturating_neg()
    }

    /// How much the upper bound exceeds the lower one.
    pub(crate) fn width(self, domains: &impl Domains) -> i64 {
        self.upper(domains).saturating_sub(self.lower(domains))
    }

    pub(crate) fn fixed_value(self, domains: &impl Domains) -> Option<i64> {
        (self.width(domains) <= 0).then(|| self.lower(domains))
    }

    /// The literal `self ≥ value`, for a value above the lower bound and at most the upper one.
    pub(crate) fn threshold(self, value: i64) -> Bound {
        match self.base {
            Base::Var(var) => var.at_least(value.saturating_sub(self.offset)),
            Base::Literal(literal) => literal,
        }
    }
}

impl From<Var> for Term {
    fn from(var: Var) -> Self {
        Self { base: Base::Var(var), offset: 0 }
    }
}

impl From<Bound> for Term {
    fn from(literal: Bound) -> Self {
        Self { base: Base::Literal(literal), offset: 0 }
    }
}

impl Neg for Term {
    type Output = Self;

    fn neg(self) -> Self {
        let negated = match self.base {
            Base::Var(var) => Self::from(-var),
            Base::Literal(literal) => Self::from(!literal).plus(-1),
        };
        negated.plus(self.offset.saturating_neg())
    }
}

impl From<Term> for Expression {
    fn from(term: Term) -> Self {
        match term.base {
            Base::Var(var) => var + term.offset,
            Base::Literal(literal) => literal + term.offset,
        }
    }
}
