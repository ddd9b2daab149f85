//! All-different, but for some values that any number of terms may take.
//!
//! Narrow terms share a clique for each other value, as in all-different. A wide term differs from
//! each other term, unless it takes one of the exceptions.

use crate::engine::{Engine, Error};
use crate::model::Expression;

impl Engine {
    /// Requires that no two terms take the same value, unless it is one of `exceptions`.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let seats = engine.new_integers(3, 0..=2)?;
    /// engine.add_all_different_except(&seats, &[0])?; // 0 is standing
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 13);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_all_different_except(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Expression>>,
        exceptions: &[i64],
    ) -> Result<(), Error> {
        let terms = self.terms(terms)?;
        let (mut stated, wide) = self.split_by_width(&terms);
        let mut takers = self.takers(&stated)?;
        for &value in exceptions {
            takers.remove(&value.into());
        }
        takers.values().try_for_each(|literals| self.add_at_most_one(literals))?;
        for term in wide {
            let excuses = exceptions.iter().map(|&value| self.term_equals(term, value.into()));
            let excuses = excuses.collect::<Result<Vec<_>, _>>()?;
            let is_excused = self.disjunction(&excuses);
            for other in &stated {
                self.add_if(!is_excused, term.expression().not_equal_to(other.expression()))?;
            }
            stated.push(term);
        }
        Ok(())
    }
}
