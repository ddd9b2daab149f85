//! The absolute value, as the maximum of a term and its negation.

use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::INFINITE;

impl Engine {
    /// Requires `|term| = result`.
    ///
    /// If the two have different variables, each bound that is left belongs to a solution of the
    /// constraint.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let x = engine.new_integer(0..=9)?;
    /// engine.add_absolute(x - 4, 3)?; // x is 1 or 7
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 2);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "abs")]
    pub fn add_absolute(
        &mut self,
        term: impl Into<Expression>,
        result: impl Into<Expression>,
    ) -> Result<(), Error> {
        let [term, result] = self.term_array([term.into(), result.into()])?;
        self.confine(result, 0, INFINITE)?;
        self.require_minimum([term, -term], -result)
    }
}
