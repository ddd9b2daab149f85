//! Global cardinality: a count for each value, and a sum that ties the counts together.

use std::collections::BTreeMap;

use crate::engine::{Engine, Error};
use crate::model::Expression;
use crate::propagate::Term;

impl Engine {
    /// Requires, for each pair of a value and a count, that so many of the terms take that value.
    /// A count may be a variable. The terms may also take values that are not listed.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let shifts = engine.new_integers(4, 0..3)?;
    /// engine.add_global_cardinality(&shifts, [(0, 1), (1, 2)])?; // and so one has shift 2
    /// assert_eq!(engine.solver().enumerate()?.solution_count, 12);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    #[doc(alias = "gcc")]
    pub fn add_global_cardinality(
        &mut self,
        terms: impl IntoIterator<Item = impl Into<Expression>>,
        counts: impl IntoIterator<Item = (i64, impl Into<Expression>)>,
    ) -> Result<(), Error> {
        let (values, counts): (Vec<i64>, Vec<_>) = counts.into_iter().unzip();
        let (terms, counts) = self.term_lists(terms, counts)?;
        let mut count_of: BTreeMap<i128, Term> = BTreeMap::new();
        for (value, count) in values.into_iter().zip(counts) {
            self.require_count(&terms, value.into(), count)?;
            count_of.insert(value.into(), count);
        }
        let is_counted =
            |term: &&Term| self.possible_values(**term).all(|value| count_of.contains_key(&value));
        let range =
            (Some(terms.iter().filter(is_counted).count() as i128), Some(terms.len() as i128));
        self.require_sum(None, count_of.into_values().map(|count| (count, 1)), range)
    }
}
