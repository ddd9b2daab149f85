//! An engine under construction, with the literals and clauses that every translation needs.

use std::ops::RangeInclusive;

use cp_engine::{Bound, Engine, Expression, Var};

use super::term::{Base, Term};
use crate::error::Fault;
use crate::model::{Operand, Value};

/// The engine stands at the root throughout, so its bounds hold in every solution.
pub(crate) struct Builder {
    pub(crate) engine: Engine,
    /// By variable of the model.
    pub(super) terms: Vec<Term>,
    /// A variable that is fixed at 0, which constants are terms on.
    zero: Var,
}

impl Builder {
    pub(super) fn new() -> Result<Self, cp_engine::Error> {
        let mut engine = Engine::new();
        let zero = engine.new_integer(0..=0)?;
        Ok(Self { engine, terms: Vec::new(), zero })
    }

    pub(crate) fn term(&self, operand: Operand) -> Term {
        match operand {
            Operand::Constant(value) => Term::from(self.zero).plus(value),
            Operand::Variable(index) => self.terms[index],
        }
    }

    pub(super) fn scalar(&self, value: &Value) -> Result<Term, Fault> {
        Ok(self.term(value.scalar()?))
    }

    pub(super) fn array(&self, value: &Value) -> Result<Vec<Term>, Fault> {
        Ok(value.array()?.iter().map(|&operand| self.term(operand)).collect())
    }

    /// A term for the engine, which makes the most of one that is written as a constant.
    pub(super) fn expression(&self, term: Term) -> Expression {
        term.fixed_value(&self.engine).map_or_else(|| term.into(), Expression::from)
    }

    pub(super) fn expressions(&self, terms: &[Term]) -> Vec<Expression> {
        terms.iter().map(|&term| self.expression(term)).collect()
    }

    /// The values between a term's bounds.
    pub(crate) fn values(&self, term: Term) -> RangeInclusive<i64> {
        term.lower(&self.engine)..=term.upper(&self.engine)
    }

    /// A literal that always holds, or never.
    pub(super) fn truth(&self, holds: bool) -> Bound {
        self.zero.at_least(i64::from(!holds))
    }

    pub(super) fn is_false(&self, literal: Bound) -> bool {
        self.engine.is_true(!literal)
    }

    /// The literal that a Boolean is true.
    pub(super) fn literal(&self, boolean: Operand) -> Bound {
        self.at_least(self.term(boolean), 1)
    }

    pub(crate) fn at_least(&self, term: Term, value: impl Into<i128>) -> Bound {
        let (value, values) = (value.into(), self.values(term));
        if value <= i128::from(*values.start()) {
            self.truth(true)
        } else if value > i128::from(*values.end()) {
            self.truth(false)
        } else {
            term.threshold(value as i64)
        }
    }

    pub(crate) fn at_most(&self, term: Term, value: impl Into<i128>) -> Bound {
        !self.at_least(term, value.into() + 1)
    }

    pub(crate) fn equals(
        &mut self,
        term: Term,
        value: impl Into<i128>,
    ) -> Result<Bound, cp_engine::Error> {
        let values = self.values(term);
        let Some(value) = i64::try_from(value.into()).ok().filter(|value| values.contains(value))
        else {
            return Ok(self.truth(false));
        };
        match term.base {
            Base::Var(var) => self.engine.equals(var, value.saturating_sub(term.offset)),
            Base::Literal(literal) => Ok(if value > term.offset { literal } else { !literal }),
        }
    }

    /// Requires one of the literals to hold.
    pub(super) fn clause(&mut self, literals: &[Bound]) -> Result<(), Fault> {
        Ok(self.engine.add_disjunction(literals)?)
    }
}
