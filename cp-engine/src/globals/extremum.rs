//! Minimum and maximum. The minimum is at most every term, and at least one of them; a maximum is
//! the minimum of the negated terms.

use super::support::{Candidate, Support};
use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::Term;

impl Engine {
    /// Requires `result` to be the least of the terms. With no terms, that cannot be satisfied.
    ///
    /// If no variable is repeated, each bound that is left belongs to a solution of the constraint.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let dice = engine.new_integers(2, 1..=6)?;
    /// engine.add_minimum(&dice, 5)?; // 5 5, 5 6 or 6 5
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 3);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_minimum(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Expression>>,
        result: impl Into<Expression>,
    ) -> Result<(), Error> {
        let (terms, [result]) = self.terms_and(terms, [result.into()])?;
        self.require_minimum(terms, result)
    }

    /// Requires `result` to be the greatest of the terms. It mirrors
    /// [`add_minimum`](Self::add_minimum).
    pub fn add_maximum(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Expression>>,
        result: impl Into<Expression>,
    ) -> Result<(), Error> {
        let (terms, [result]) = self.terms_and(terms, [result.into()])?;
        self.require_minimum(terms.into_iter().map(|term| -term), -result)
    }

    pub(super) fn require_minimum(
        &mut self,
        terms: impl IntoIterator<Item = Term>,
        result: Term,
    ) -> Result<(), Error> {
        self.structure.note_result(result.var);
        let mut candidates = Vec::new();
        for term in terms {
            self.order_terms(None, result, term)?;
            candidates.push(Candidate { term, withdrawn: None });
        }
        self.add_propagator(Support::new(result, candidates))
    }
}
