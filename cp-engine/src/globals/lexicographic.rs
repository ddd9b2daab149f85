//! Lexicographic order, by a literal at each place that says whether the lists are tied before it.

use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::Term;

impl Engine {
    /// Requires `left` to equal `right`, or to come before it as words do in a dictionary. A list
    /// comes before any longer one that it is the start of.
    ///
    /// If no variable is repeated, each bound that is left belongs to a solution of the constraint.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let digits = engine.new_integers(2, 0..=9)?;
    /// engine.add_lexicographic(&digits, [4, 2])?;
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 43);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "lex_lesseq")]
    pub fn add_lexicographic(
        &mut self,
        left: impl IntoIterator<Item = impl Into<Expression>>,
        right: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(), Error> {
        let (left, right) = self.term_lists(left, right)?;
        self.require_lexicographic(&left, &right, left.len() <= right.len())
    }

    /// Like [`add_lexicographic`](Self::add_lexicographic), but the lists may not be equal.
    #[doc(alias = "lex_less")]
    pub fn add_strictly_lexicographic(
        &mut self,
        left: impl IntoIterator<Item = impl Into<Expression>>,
        right: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(), Error> {
        let (left, right) = self.term_lists(left, right)?;
        self.require_lexicographic(&left, &right, left.len() < right.len())
    }

    /// `may_tie` says whether the lists may be equal in all the places that both have.
    fn require_lexicographic(
        &mut self,
        left: &[Term],
        right: &[Term],
        may_tie: bool,
    ) -> Result<(), Error> {
        let mut is_tied = self.truth();
        for (&small, &large) in left.iter().zip(right) {
            self.order_terms(Some(is_tied), small, large)?;
            let is_no_less = self.reify(small.expression().at_least(large.expression()))?;
            is_tied = self.conjunction(is_tied, is_no_less);
        }
        if may_tie { Ok(()) } else { self.add_disjunction(&[!is_tied]) }
    }
}
