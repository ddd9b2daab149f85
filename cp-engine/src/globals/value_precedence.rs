//! Value precedence, by a literal at each place that says whether a value has been taken before it.

use crate::engine::{Engine, Error};
use crate::model::Expression;

impl Engine {
    /// Requires that a term takes one of `values` only if an earlier term takes the value before it
    /// in that list. This breaks the symmetry of values that are interchangeable, such as colours.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let groups = engine.new_integers(4, 0..4)?;
    /// engine.add_value_precedence(&groups, &[0, 1, 2, 3])?;
    /// // Each partition of four things is left once.
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 15);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "value_precede_chain")]
    pub fn add_value_precedence(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Expression>>,
        values: &[i64],
    ) -> Result<(), Error> {
        let terms = self.terms(terms)?;
        for pair in values.windows(2) {
            let mut is_unseen = self.truth();
            for &term in &terms {
                let takes_later = self.term_equals(term, pair[1].into())?;
                self.add_disjunction(&[!is_unseen, !takes_later])?;
                let takes_earlier = self.term_equals(term, pair[0].into())?;
                is_unseen = self.conjunction(is_unseen, !takes_earlier);
            }
        }
        Ok(())
    }
}
