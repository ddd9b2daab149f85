//! Terms in increasing order, as a chain of differences.

use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::Term;

impl Engine {
    /// Requires each term to be at most the next.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let dice = engine.new_integers(2, 1..=6)?;
    /// engine.add_increasing(&dice)?;
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 21);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_increasing(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(), Error> {
        self.terms(terms).and_then(|terms| self.require_steps(&terms, 0))
    }

    /// Requires each term to be less than the next.
    pub fn add_strictly_increasing(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(), Error> {
        self.terms(terms).and_then(|terms| self.require_steps(&terms, 1))
    }

    fn require_steps(&mut self, terms: &[Term], least: i128) -> Result<(), Error> {
        terms.windows(2).try_for_each(|pair| {
            self.require_sum(None, [(pair[1], 1), (pair[0], -1)], (Some(least), None))
        })
    }
}
