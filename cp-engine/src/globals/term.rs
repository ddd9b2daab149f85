//! An argument of a global constraint: a variable plus a constant.
//!
//! Terms are read in `i128`, where no sum of a few bounds overflows and a missing bound is a number
//! beyond all of them.

use std::ops::{Neg, RangeInclusive};

use crate::domain::{Bound, Failure, MAX_VALUE, UNBOUNDED, Var};
use crate::engine::{Engine, Error, PlannedVar};
use crate::model::{Expression, Range};
use crate::propagate::Inference;

/// What a missing upper bound reads as. It leaves room to be multiplied by 2³².
pub(super) const INFINITE: i128 = 1 << 80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Term {
    pub(crate) var: Var,
    /// At most [`MAX_VALUE`] in magnitude, so that the difference of two fits.
    pub(crate) offset: i64,
}

enum Argument {
    Plain(Term),
    Sum(PlannedVar),
}

impl From<Var> for Term {
    fn from(var: Var) -> Self {
        Self { var, offset: 0 }
    }
}

impl Neg for Term {
    type Output = Self;

    fn neg(self) -> Self {
        Self { var: -self.var, offset: -self.offset }
    }
}

impl Term {
    pub(super) fn expression(self) -> Expression {
        self.var + self.offset
    }

    /// The term's lower bound, from the stored one of its variable.
    pub(super) fn shifted(self, stored: i64) -> i128 {
        if stored == UNBOUNDED { -INFINITE } else { i128::from(stored) + i128::from(self.offset) }
    }

    pub(super) fn lower(self, inference: &Inference<'_>) -> i128 {
        self.shifted(inference.lower(self.var))
    }

    pub(super) fn upper(self, inference: &Inference<'_>) -> i128 {
        -(-self).lower(inference)
    }

    pub(super) fn at_least(self, value: i128) -> Bound {
        self.var.at_least_wide(value - i128::from(self.offset))
    }

    pub(super) fn at_most(self, value: i128) -> Bound {
        (-self).at_least(-value)
    }

    /// The present lower bound as a fact, if there is one.
    pub(super) fn lower_fact(self, inference: &Inference<'_>) -> Option<Bound> {
        let lower = inference.lower(self.var);
        (lower != UNBOUNDED).then(|| self.var.at_least(lower))
    }

    /// The bound to infer, if any, when the term is proved to be at least `proved`.
    pub(super) fn worthwhile(
        self,
        proved: i128,
        inference: &mut Inference<'_>,
    ) -> Result<Option<Bound>, Failure> {
        inference.worthwhile(self.var, proved.saturating_sub(self.offset.into()))
    }

    /// Infers that the term is at least `proved`, unless the bound would only creep.
    pub(super) fn raise(
        self,
        proved: i128,
        reasons: impl IntoIterator<Item = Bound>,
        inference: &mut Inference<'_>,
    ) -> Result<(), Failure> {
        let bound = self.worthwhile(proved, inference)?;
        bound.map_or(Ok(()), |bound| inference.infer_because(bound, reasons))
    }
}

/// The watches for both bounds of each term.
pub(super) fn both_bounds(terms: impl IntoIterator<Item = Term>) -> Vec<Var> {
    terms.into_iter().flat_map(|term| [term.var, -term.var]).collect()
}

impl Engine {
    /// The terms that equal the expressions. Anything but `±x + c` gets an auxiliary variable, but
    /// only once all have been checked.
    pub(super) fn terms(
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
    pub(super) fn terms_and<const N: usize>(
        &mut self,
        list: impl IntoIterator<Item = impl Into<Expression>>,
        others: [Expression; N],
    ) -> Result<(Vec<Term>, [Term; N]), Error> {
        let mut terms = self.terms(list.into_iter().map(Into::into).chain(others))?;
        let others = terms.split_off(terms.len() - N);
        Ok((terms, std::array::from_fn(|index| others[index])))
    }

    /// Like [`terms`](Self::terms), for two lists.
    pub(super) fn term_lists(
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

    pub(super) fn term_array<const N: usize>(
        &mut self,
        expressions: [Expression; N],
    ) -> Result<[Term; N], Error> {
        self.terms_and(None::<Expression>, expressions).map(|(_, terms)| terms)
    }

    /// The values that the root leaves to a term, whose variable stays within [`MAX_VALUE`].
    pub(super) fn root_values(&self, term: Term) -> RangeInclusive<i128> {
        let lower =
            |term: Term| term.shifted(self.kernel.domains.root_lower(term.var).max(-MAX_VALUE));
        lower(term)..=-lower(-term)
    }

    /// The [root values](Self::root_values) of a term that lie in no hole, in order.
    pub(super) fn possible_values(&self, term: Term) -> impl Iterator<Item = i128> {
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
    pub(super) fn is_possible(&self, term: Term, value: i128) -> bool {
        self.root_values(term).contains(&value)
            && self.end_of_hole(term.var, term.at_least(value).value()).is_none()
    }

    /// The literal `term = value`.
    pub(super) fn term_equals(&mut self, term: Term, value: i128) -> Result<Bound, Error> {
        if !self.is_possible(term, value) {
            return Ok(!self.truth());
        }
        self.equals(term.var, term.at_least(value).value())
    }

    /// The literal `term ≥ value`, for any value.
    pub(super) fn term_at_least(&mut self, term: Term, value: i128) -> Bound {
        match self.root_values(term).into_inner() {
            (least, _) if value <= least => self.truth(),
            (_, greatest) if value > greatest => !self.truth(),
            _ => term.at_least(value),
        }
    }

    /// Requires a term to lie between `least` and `greatest`.
    pub(super) fn confine(&mut self, term: Term, least: i128, greatest: i128) -> Result<(), Error> {
        for (term, least) in [(term, least), (-term, -greatest)] {
            let (first, last) = self.root_values(term).into_inner();
            if least >= first {
                self.add_disjunction((least <= last).then(|| term.at_least(least)).as_slice())?;
            }
        }
        Ok(())
    }

    /// Requires `small ≤ large`, or that this follows from a condition.
    pub(super) fn order_terms(
        &mut self,
        condition: Option<Bound>,
        small: Term,
        large: Term,
    ) -> Result<(), Error> {
        self.require_sum(condition, [(small, 1), (large, -1)], (None, Some(0)))
    }

    /// Requires `Σ weight · term` to lie in a range, or that this follows from a condition.
    pub(super) fn require_sum(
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
    pub(super) fn require_total(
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
