//! The absolute value, as the maximum of a term and its negation.

use super::term::INFINITE;
use crate::engine::{Engine, Error};
use crate::model::Expression;

impl Engine {
    /// Requires `|term| = result`.
    ///
    /// If the two have different variables, each bound that is left belongs to a solution of the
    /// constraint.
    #[doc(alias = "abs")]
    pub fn add_absolute(
        &mut self,
        term: impl Into<Expression>,
        result: impl Into<Expression>,
    ) -> Result<(), Error> {
        let (term, result) = (self.term(term)?, self.term(result)?);
        self.confine(result, 0, INFINITE)?;
        self.require_minimum([term, -term], -result)
    }
}
