//! Counting the terms that take a value, as a sum of the literals `term = value`.

use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::Term;

impl Engine {
    /// Requires exactly `count` of the terms to equal `value`. Both may be variables.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let dice = engine.new_integers(3, 1..=6)?;
    /// engine.add_count(&dice, 6, 2)?; // two sixes
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 15);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_count(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Expression>>,
        value: impl Into<Expression>,
        count: impl Into<Expression>,
    ) -> Result<(), Error> {
        let (terms, [value, count]) = self.terms_and(terms, [value.into(), count.into()])?;
        let (least, greatest) = self.root_values(value).into_inner();
        if least == greatest {
            return self.require_count(&terms, least, count);
        }
        let mut matches = Vec::new();
        for term in terms {
            matches.push((self.reify(term.expression().equal_to(value.expression()))?, 1));
        }
        self.require_total(&matches, count)
    }

    pub(super) fn require_count(
        &mut self,
        terms: &[Term],
        value: i128,
        count: Term,
    ) -> Result<(), Error> {
        let matches = terms.iter().map(|&term| Ok((self.term_equals(term, value)?, 1)));
        let matches = matches.collect::<Result<Vec<_>, _>>()?;
        self.require_total(&matches, count)
    }
}
