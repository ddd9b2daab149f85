//! Stating constraints over [terms](Term): making them from expressions, reading their values at
//! the root, and the literals and sums that global constraints are built from.

use std::ops::RangeInclusive;

use super::variables::PlannedVar;
use super::{Engine, Error};
use crate::domain::{Bound, MAX_VALUE};
use crate::model::{Expression, Range};
use crate::propagate::Term;

enum Argument {
    Plain(Term),
    Sum(PlannedVar),
}

impl Engine {
    /// The terms that equal the expressions. Anything but `±x + c` gets an auxiliary variable, but
    /// only once all have been checked.
    pub(crate) fn terms(
        &mut self,
        expressions: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<Vec<Term>, Error> {
        let mut checked = Vec::new();
        for expression in expressions {
            let linear = self.linear(&expression.into())?;
            let var =
                linear.lone_var().filter(|_| linear.constant.unsigned_abs() <= MAX_VALUE as u64);
            checked.push(match var {
                Some(var) => Argument::Plain(Term { var, offset: linear.constant }),
                None => Argument::Sum(self.plan_var(linear)?),
            });
        }
        let term = |argument| match argument {
            Argument::Plain(term) => term,
            Argument::Sum(planned) => self.make_var(planned).into(),
        };
        Ok(checked.into_iter().map(term).collect())
    }

    /// Like [`terms`](Self::terms), for a list and the `N` arguments after it.
    pub(crate) fn terms_and<const N: usize>(
        &mut self,
        list: impl IntoIterator<Item = impl Into<Expression>>,
        others: [Expression; N],
    ) -> Result<(Vec<Term>, [Term; N]), Error> {
        let mut terms = self.terms(list.into_iter().map(Into::into).chain(others))?;
        let others = terms.split_off(terms.len() - N);
        Ok((terms, std::array::from_fn(|index| others[index])))
    }

    /// Like [`terms`](Self::terms), for two lists.
    pub(crate) fn term_lists(
        &mut self,
        first: impl IntoIterator<Item = impl Into<Expression>>,
        second: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<(Vec<Term>, Vec<Term>), Error> {
        let first: Vec<Expression> = first.into_iter().map(Into::into).collect();
        let length = first.len();
        let mut first = self.terms(first.into_iter().chain(second.into_iter().map(Into::into)))?;
        let second = first.split_off(length);
        Ok((first, second))
    }

    pub(crate) fn term_array<const N: usize>(
        &mut self,
        expressions: [Expression; N],
    ) -> Result<[Term; N], Error> {
        self.terms_and(None::<Expression>, expressions).map(|(_, terms)| terms)
    }

    /// The values that the root leaves to a term, whose variable stays within [`MAX_VALUE`].
    pub(crate) fn root_values(&self, term: Term) -> RangeInclusive<i128> {
        let lower =
            |term: Term| term.shifted(self.kernel.domains.root_lower(term.var).max(-MAX_VALUE));
        lower(term)..=-lower(-term)
    }

    /// The [root values](Self::root_values) of a term that lie in no hole, in order.
    pub(crate) fn possible_values(&self, term: Term) -> impl Iterator<Item = i128> {
        let (least, greatest) = self.root_values(term).into_inner();
        let from = move |mut value: i128| {
            while value <= greatest {
                match self.end_of_hole(term.var, term.at_least(value).value()) {
                    Some(last) => value = term.shifted(last) + 1,
                    None => return Some(value),
                }
            }
            None
        };
        std::iter::successors(from(least), move |&value| from(value + 1))
    }

    /// Whether the value is one of the term's [possible values](Self::possible_values).
    pub(crate) fn is_possible(&self, term: Term, value: i128) -> bool {
        self.root_values(term).contains(&value)
            && self.end_of_hole(term.var, term.at_least(value).value()).is_none()
    }

    /// The literal `term = value`.
    pub(crate) fn term_equals(&mut self, term: Term, value: i128) -> Result<Bound, Error> {
        if !self.is_possible(term, value) {
            return Ok(!self.truth());
        }
        self.equals(term.var, term.at_least(value).value())
    }

    /// The literal `term ≥ value`, for any value.
    pub(crate) fn term_at_least(&mut self, term: Term, value: i128) -> Bound {
        match self.root_values(term).into_inner() {
            (least, _) if value <= least => self.truth(),
            (_, greatest) if value > greatest => !self.truth(),
            _ => term.at_least(value),
        }
    }

    /// Requires a term to lie between `least` and `greatest`.
    pub(crate) fn confine(&mut self, term: Term, least: i128, greatest: i128) -> Result<(), Error> {
        for (term, least) in [(term, least), (-term, -greatest)] {
            let (first, last) = self.root_values(term).into_inner();
            if least >= first {
                self.add_disjunction((least <= last).then(|| term.at_least(least)).as_slice())?;
            }
        }
        Ok(())
    }

    /// Requires `small ≤ large`, or that this follows from a condition.
    pub(crate) fn order_terms(
        &mut self,
        condition: Option<Bound>,
        small: Term,
        large: Term,
    ) -> Result<(), Error> {
        self.require_sum(condition, [(small, 1), (large, -1)], (None, Some(0)))
    }

    /// Requires `Σ weight · term` to lie in a range, or that this follows from a condition.
    pub(crate) fn require_sum(
        &mut self,
        condition: Option<Bound>,
        terms: impl IntoIterator<Item = (Term, i64)>,
        (lower, upper): Range,
    ) -> Result<(), Error> {
        let (mut constant, mut row) = (0, Vec::new());
        for (term, weight) in terms {
            constant += i128::from(weight) * i128::from(term.offset);
            row.push((term.var, weight));
        }
        let mut row = self.integer_terms(&row)?;
        row.retain(|term| term.1 != 0);
        let shifted = |end: Option<i128>| end.map(|end| end - constant);
        self.require_inside(condition, &row, (shifted(lower), shifted(upper)));
        Ok(())
    }

    /// Requires the weights of the literals that hold to add up to `total`.
    pub(crate) fn require_total(
        &mut self,
        literals: &[(Bound, i64)],
        total: Term,
    ) -> Result<(), Error> {
        let (mut certain, mut terms) = (0, vec![(total, 1)]);
        for &(literal, weight) in literals {
            if self.kernel.domains.holds_at_root(literal) {
                certain += i128::from(weight);
            } else if !self.kernel.domains.holds_at_root(!literal) {
                let var = self.as_boolean(literal).var;
                // The twin of a 0/1 variable runs from -1 to 0.
                terms.push((Term { var, offset: var.is_negated().into() }, -weight));
            }
        }
        self.require_sum(None, terms, (Some(certain), Some(certain)))
    }
}
