//! An argument of a global constraint: a variable plus a constant.
//!
//! Terms are read in `i128`, where no sum of a few bounds overflows and a missing bound is a number
//! beyond all of them.

use std::ops::Neg;

use super::Inference;
use crate::domain::{Bound, Failure, UNBOUNDED, Var};
use crate::model::Expression;

/// What a missing upper bound reads as. It leaves room to be multiplied by 2³².
pub(crate) const INFINITE: i128 = 1 << 80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Term {
    pub(crate) var: Var,
    /// At most [`MAX_VALUE`](crate::MAX_VALUE) in magnitude, so that the difference of two fits.
    pub(crate) offset: i64,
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
    pub(crate) fn expression(self) -> Expression {
        self.var + self.offset
    }

    /// The term's lower bound, from the stored one of its variable.
    pub(crate) fn shifted(self, stored: i64) -> i128 {
        if stored == UNBOUNDED { -INFINITE } else { i128::from(stored) + i128::from(self.offset) }
    }

    pub(crate) fn lower(self, inference: &Inference<'_>) -> i128 {
        self.shifted(inference.lower(self.var))
    }

    pub(crate) fn upper(self, inference: &Inference<'_>) -> i128 {
        -(-self).lower(inference)
    }

    pub(crate) fn at_least(self, value: i128) -> Bound {
        self.var.at_least_wide(value - i128::from(self.offset))
    }

    pub(crate) fn at_most(self, value: i128) -> Bound {
        (-self).at_least(-value)
    }

    /// The present lower bound as a fact, if there is one.
    pub(crate) fn lower_fact(self, inference: &Inference<'_>) -> Option<Bound> {
        let lower = inference.lower(self.var);
        (lower != UNBOUNDED).then(|| self.var.at_least(lower))
    }

    /// The bound to infer, if any, when the term is proved to be at least `proved`.
    pub(crate) fn worthwhile(
        self,
        proved: i128,
        inference: &mut Inference<'_>,
    ) -> Result<Option<Bound>, Failure> {
        inference.worthwhile(self.var, proved.saturating_sub(self.offset.into()))
    }

    /// Infers that the term is at least `proved`, unless the bound would only creep.
    pub(crate) fn raise(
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
pub(crate) fn both_bounds(terms: impl IntoIterator<Item = Term>) -> Vec<Var> {
    terms.into_iter().flat_map(|term| [term.var, -term.var]).collect()
}
