//! Element: the entry of an array at a variable index.
//!
//! An array of constants is a table of indices and values. In an array of variables, each literal
//! `index = i` switches on two differences that tie the entry to the result, and the result lies
//! between the least and the greatest entry that can still be chosen.

use super::support::{Candidate, Support};
use crate::engine::{Engine, Error, Lookup};
use crate::model::Expression;
use crate::propagate::Term;

impl Engine {
    /// Requires `array[index] = result`, counting from 0. The entries may be constants or variables.
    ///
    /// An index whose entry lies outside the result's bounds is ruled out. If all entries are
    /// constants, every value that is left to the index or the result belongs to a solution of
    /// the constraint.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let (shop, price) = (engine.new_integer(0..3)?, engine.new_integer(0..)?);
    /// engine.add_element([40, 25, 30], shop, price)?;
    /// assert_eq!(engine.solver().minimize(price)?.solution.unwrap().value(shop), 1);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn add_element(
        &mut self,
        array: impl IntoIterator<Item = impl Into<Expression>>,
        index: impl Into<Expression>,
        result: impl Into<Expression>,
    ) -> Result<(), Error> {
        let array: Vec<Expression> = array.into_iter().map(Into::into).collect();
        let others = [index.into(), result.into()];
        if array.iter().all(|entry| entry.as_constant().is_some()) {
            let values: Vec<i64> = array.iter().map(|entry| entry.constant).collect();
            let rows = values.iter().zip(0..).map(|(&value, place)| vec![place, value]).collect();
            let [index, result] = self.term_array(others)?;
            self.structure.note_result(result.var);
            self.structure.lookups.push(Lookup { values, index, result });
            return self.require_table(&[index, result], rows);
        }
        let (array, [index, result]) = self.terms_and(array, others)?;
        self.require_variable_element(&array, index, result)
    }

    fn require_variable_element(
        &mut self,
        array: &[Term],
        index: Term,
        result: Term,
    ) -> Result<(), Error> {
        self.structure.note_result(result.var);
        self.confine(index, 0, array.len() as i128 - 1)?;
        let (places, mut candidates) = (self.root_values(index), Vec::new());
        for (&term, place) in array.iter().zip(0..).filter(|(_, place)| places.contains(place)) {
            let is_chosen = self.term_equals(index, place)?;
            self.order_terms(Some(is_chosen), term, result)?;
            self.order_terms(Some(is_chosen), result, term)?;
            candidates.push(Candidate { term, withdrawn: Some(!is_chosen) });
        }
        let mirrored = candidates.iter().map(|&entry| Candidate { term: -entry.term, ..entry });
        self.add_propagator(Support::new(-result, mirrored.collect()))?;
        self.add_propagator(Support::new(result, candidates))
    }
}
