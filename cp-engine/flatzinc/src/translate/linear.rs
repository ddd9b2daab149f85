//! Linear relations under a condition.
//!
//! The engine propagates a sum by its bounds. An equation is stated value by value only on request,
//! or if a side has two values: more clauses were measured to cost more than they gain.

use cp_engine::{Bound, Expression};

use super::Sense;
use super::builder::Builder;
use super::term::Term;
use crate::error::Fault;
use crate::model::{Comparison, Linear};

/// An equation that asks for domain consistency becomes a table of at most this many rows.
const MOST_ROWS: i64 = 10_000;

/// `Σ weight · term`, over terms that are not fixed, to compare with `side`.
struct Sum {
    terms: Vec<(i64, Term)>,
    side: i128,
}

impl Builder {
    fn sum(&self, linear: &Linear) -> Result<Sum, Fault> {
        let mut sum = Sum { terms: Vec::new(), side: linear.side.into() };
        for &(weight, operand) in &linear.terms {
            let term = self.term(operand);
            match term.fixed_value(&self.engine) {
                Some(value) => {
                    let side = sum.side.checked_sub(i128::from(weight) * i128::from(value));
                    sum.side = side.ok_or(cp_engine::Error::Overflow)?;
                }
                None if weight > 0 => sum.terms.push((weight, term)),
                None => sum.terms.push((-weight, -term)),
            }
        }
        Ok(sum)
    }

    /// The literal of a relation that has at most one variable.
    pub(super) fn literal_for(&mut self, linear: &Linear) -> Result<Bound, Fault> {
        let sum = self.sum(linear)?;
        self.compare(&sum, linear.comparison)
    }

    /// The literal of a comparison of at most one term.
    fn compare(&mut self, sum: &Sum, comparison: Comparison) -> Result<Bound, Fault> {
        let term = sum.terms.first().map(|&(weight, term)| (i128::from(weight), term));
        Ok(match (comparison, term) {
            (Comparison::Above | Comparison::Different, _) => {
                !self.compare(sum, comparison.opposite())?
            }
            (Comparison::AtMost, None) => self.truth(sum.side >= 0),
            (Comparison::Equal, None) => self.truth(sum.side == 0),
            (Comparison::AtMost, Some((weight, term))) => {
                self.at_most(term, sum.side.div_euclid(weight))
            }
            (Comparison::Equal, Some((weight, _))) if sum.side % weight != 0 => self.truth(false),
            (Comparison::Equal, Some((weight, term))) => self.equals(term, sum.side / weight)?,
        })
    }

    pub(super) fn require_linear(
        &mut self,
        condition: Bound,
        linear: &Linear,
        sense: Sense,
    ) -> Result<(), Fault> {
        let comparison =
            if sense == Sense::Holds { linear.comparison } else { linear.comparison.opposite() };
        let sum = self.sum(linear)?;
        if sum.terms.len() <= 1 {
            let literal = self.compare(&sum, comparison)?;
            return self.clause(&[!condition, literal]);
        }
        let side = i64::try_from(sum.side).map_err(|_| cp_engine::Error::Overflow)?;
        if comparison == Comparison::Equal {
            if let [(1, left), (1, right)] = sum.terms[..]
                && left.width(&self.engine).min(right.width(&self.engine)) == 1
                && let Some(offset) = side.checked_sub(right.offset)
            {
                let right = (-Term { offset: 0, ..right }).plus(offset);
                return self.require_same_values(condition, left, right);
            }
            if linear.wants_domain
                && self.engine.is_true(condition)
                && let Some((terms, rows)) = self.tabulate(&sum)
            {
                return Ok(self.engine.add_table(terms, rows)?);
            }
        }
        let total: Expression =
            sum.terms.iter().map(|&(weight, term)| Expression::from(term) * weight).sum();
        let relation = match comparison {
            Comparison::AtMost => total.within(..=side),
            Comparison::Above => !total.within(..=side),
            Comparison::Equal => total.within(side..=side),
            Comparison::Different => !total.within(side..=side),
        };
        self.require_relation(condition, relation)
    }

    pub(super) fn require_relation(
        &mut self,
        condition: Bound,
        relation: cp_engine::Relation,
    ) -> Result<(), Fault> {
        Ok(if self.engine.is_true(condition) {
            self.engine.add(relation)
        } else {
            self.engine.add_if(condition, relation)
        }?)
    }

    /// States `condition → left = right` in clauses over the values that the terms share.
    pub(super) fn require_same_values(
        &mut self,
        condition: Bound,
        left: Term,
        right: Term,
    ) -> Result<(), Fault> {
        let (first, second) = (self.values(left), self.values(right));
        let (least, greatest) =
            (*first.start().max(second.start()), *first.end().min(second.end()));
        for term in [left, right] {
            self.require_all(
                condition,
                &[self.at_least(term, least), self.at_most(term, greatest)],
            )?;
        }
        for value in least..=greatest {
            let (left, right) = (self.equals(left, value)?, self.equals(right, value)?);
            self.clause(&[!condition, !left, right])?;
            self.clause(&[!condition, left, !right])?;
        }
        Ok(())
    }

    /// The terms of an equation and its solutions, if those are few.
    fn tabulate(&self, sum: &Sum) -> Option<(Vec<Term>, Vec<Vec<i64>>)> {
        let mut terms = sum.terms.clone();
        terms.sort_by_key(|term| term.1.width(&self.engine));
        let (&(last_weight, last), others) = terms.split_last()?;
        let sizes = others.iter().map(|term| term.1.width(&self.engine).saturating_add(1));
        if sizes.fold(1, i64::saturating_mul) > MOST_ROWS {
            return None;
        }
        // Each start of a row, with what it leaves of the side.
        let mut starts = vec![(Vec::new(), sum.side)];
        for &(weight, term) in others {
            let mut longer = Vec::new();
            for (row, rest) in &starts {
                for value in self.values(term) {
                    let rest = rest.checked_sub(i128::from(weight) * i128::from(value))?;
                    longer.push(([row, &[value][..]].concat(), rest));
                }
            }
            starts = longer;
        }
        let complete = |(mut row, rest): (Vec<i64>, i128)| {
            let value = i64::try_from(rest / i128::from(last_weight)).ok()?;
            row.push(value);
            (rest % i128::from(last_weight) == 0 && self.values(last).contains(&value))
                .then_some(row)
        };
        Some((
            terms.iter().map(|term| term.1).collect(),
            starts.into_iter().filter_map(complete).collect(),
        ))
    }
}
