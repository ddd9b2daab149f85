//! Choosing the propagator for a row that may hold only under a condition.
//!
//! One term is a disjunction of two bounds, and two equal ones are a difference. A knapsack takes
//! its condition as one more item, which is exact there. Any other row waits for its condition, so
//! no big M is needed and its variables may be unbounded.

use super::integer_row::Weakening;
use super::{Inequality, Origin, Propagators};
use crate::domain::{Bound, Domains, Failure, MAX_VALUE};

impl Inequality {
    /// Whether the row is a constant, a bound or a difference.
    pub(crate) fn is_short(&self) -> bool {
        let fits = |factor: i64| self.limit.div_euclid(factor.into()).abs() <= MAX_VALUE.into();
        match self.terms[..] {
            [] => true,
            [(_, factor)] => fits(factor),
            [(_, factor), (_, other)] => factor == other && fits(factor),
            _ => false,
        }
    }

    /// Gives the variable of a 0/1 literal the value that makes it true.
    fn substitute(&mut self, literal: Bound) {
        let own = self.terms.iter().position(|term| term.0.index() == literal.var.index());
        if let Some((var, coefficient)) = own.map(|index| self.terms.remove(index)) {
            let value = if var == literal.var { literal.value } else { -literal.value };
            self.limit -= i128::from(coefficient * value);
        }
    }
}

impl Propagators {
    /// Adds `condition → row`. Unless the row [is short](Inequality::is_short), the condition is on
    /// a 0/1 variable. `is_equation` is as for [`add_inequality`](Self::add_inequality).
    pub(crate) fn add_conditional(
        &mut self,
        condition: Option<Bound>,
        mut row: Inequality,
        is_equation: bool,
        domains: &mut Domains,
    ) -> Result<(), Failure> {
        let condition = condition.filter(|&condition| !domains.is_true(condition));
        if condition.is_some_and(|condition| domains.is_false(condition)) {
            return Ok(());
        }
        let boolean = condition.filter(|condition| domains.is_binary(condition.var));
        if let Some(literal) = boolean {
            row.substitute(literal);
        }
        row.reduce();
        row.weakening = Weakening::Finest;
        let capacity = row.capacity(domains).filter(|_| condition == boolean);
        self.seeks_cycles |= capacity.is_none() && !row.is_short();
        let mut clause: Vec<Bound> = condition.iter().map(|&condition| !condition).collect();
        match (&row.terms[..], condition, capacity) {
            ([], ..) if row.limit >= 0 => Ok(()),
            ([], ..) | (_, _, Some(..0)) => self.add_disjunction(&clause, Origin::Model, domains),
            (&[(var, _)], ..) if row.is_short() => {
                clause.push(var.at_most(row.limit as i64));
                self.add_disjunction(&clause, Origin::Model, domains)
            }
            (&[(first, _), (second, _)], _, None) if row.is_short() => {
                self.differences.add(condition, [first, second], row.limit as i64, domains)
            }
            (_, None, _) => self.add_inequality(row, is_equation, domains),
            (_, Some(literal), Some(capacity)) => self.add_as_item(literal, row, capacity, domains),
            (_, Some(literal), None) => {
                self.integer_rows.add_if(literal.var, &row, domains);
                Ok(())
            }
        }
    }

    /// Adds a knapsack that has room for all its items unless `literal` is packed too.
    fn add_as_item(
        &mut self,
        literal: Bound,
        mut row: Inequality,
        capacity: i64,
        domains: &mut Domains,
    ) -> Result<(), Failure> {
        let excess = row.weight() as i64 - capacity;
        if excess == 0 {
            return Ok(());
        }
        row.terms.push((literal.var, excess));
        row.limit += i128::from(excess * literal.value);
        self.add_inequality(row, false, domains)
    }
}
