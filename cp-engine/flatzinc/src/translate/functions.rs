//! The built-ins that give a result: arithmetic, extrema and element.

use cp_engine::{Bound, Expression};

use super::builder::Builder;
use super::term::Term;
use crate::error::Fault;
use crate::model::{Operand, Value, exactly};
use crate::set::IntSet;

impl Builder {
    pub(super) fn function(&mut self, name: &str, arguments: &[Value]) -> Result<(), Fault> {
        match name {
            "int_abs" => {
                let [term, result] = self.scalars(arguments)?;
                Ok(self.engine.add_absolute(term, result)?)
            }
            "int_times" => {
                let [left, right, result] = self.scalars(arguments)?;
                self.product(left, right, result)
            }
            "int_div" | "int_mod" | "int_pow" | "int_pow_fixed" | "int_min" | "int_max" => {
                let [left, right, result] =
                    self.scalars(arguments)?.map(|term| self.expression(term));
                Ok(match name {
                    "int_div" => self.engine.add_quotient(left, right, result),
                    "int_mod" => self.engine.add_remainder(left, right, result),
                    "int_min" => self.engine.add_minimum([left, right], result),
                    "int_max" => self.engine.add_maximum([left, right], result),
                    _ => self.engine.add_power(left, right, result),
                }?)
            }
            "array_int_minimum" => {
                let [result, terms] = exactly(arguments)?;
                Ok(self.engine.add_minimum(self.array(terms)?, self.scalar(result)?)?)
            }
            "array_int_maximum" => {
                let [result, terms] = exactly(arguments)?;
                Ok(self.engine.add_maximum(self.array(terms)?, self.scalar(result)?)?)
            }
            "array_int_element"
            | "array_bool_element"
            | "array_var_int_element"
            | "array_var_bool_element" => {
                let [index, array, result] = exactly(arguments)?;
                self.element(
                    self.scalar(index)?.plus(-1),
                    &self.array(array)?,
                    self.scalar(result)?,
                )
            }
            _ => Err(Fault::UnknownConstraint),
        }
    }

    fn scalars<const N: usize>(&self, arguments: &[Value]) -> Result<[Term; N], Fault> {
        let mut terms = [self.term(Operand::Constant(0)); N];
        for (term, argument) in terms.iter_mut().zip(exactly::<N, _>(arguments)?) {
            *term = self.scalar(argument)?;
        }
        Ok(terms)
    }

    fn product(&mut self, left: Term, right: Term, result: Term) -> Result<(), Fault> {
        for (factor, other) in [(left, right), (right, left)] {
            if let Some(factor) = factor.fixed_value(&self.engine) {
                return Ok(self.engine.add((Expression::from(other) * factor).equal_to(result))?);
            }
        }
        for (factor, other) in [(left, right), (right, left)] {
            if self.values(factor) == (0..=1) && other.lower(&self.engine) >= 0 {
                return self.switch(self.at_least(factor, 1), other, result);
            }
        }
        Ok(self.engine.add_product(left, right, result)?)
    }

    /// Requires `result` to be a term that is not negative if `is_on` holds, and 0 if not.
    fn switch(&mut self, is_on: Bound, term: Term, result: Term) -> Result<(), Fault> {
        self.clause(&[self.at_least(result, 0)])?;
        self.clause(&[is_on, self.at_most(result, 0)])?;
        self.engine.add(Expression::from(result).at_most(term))?;
        self.require_relation(is_on, Expression::from(result).at_least(term))
    }

    /// Requires `array[index] = result`, counting from 0.
    fn element(&mut self, index: Term, array: &[Term], result: Term) -> Result<(), Fault> {
        self.require_member(self.truth(true), index, &IntSet::range(0, array.len() as i64 - 1))?;
        let places = self.values(index);
        let choices = (0..).zip(array).filter(|choice| places.contains(&choice.0));
        let choices: Vec<(i64, Term)> = choices.map(|(place, &entry)| (place, entry)).collect();
        let Some(&(first, _)) = choices.first() else { return Ok(()) };
        let entries: Vec<Term> = choices.iter().map(|choice| choice.1).collect();
        let is_constant = entries.iter().all(|entry| entry.fixed_value(&self.engine).is_some());
        if is_constant || result.width(&self.engine) > 0 {
            let entries = self.expressions(&entries);
            return Ok(self.engine.add_element(entries, index.plus(-first), result)?);
        }
        // With a fixed result, a hole in an entry can rule out its index.
        choices.into_iter().try_for_each(|(place, entry)| {
            let is_chosen = self.equals(index, place)?;
            self.require_same_values(is_chosen, entry, result)
        })
    }
}
