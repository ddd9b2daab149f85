//! Making variables: the user's own, and those that stand for a literal or an expression.
//!
//! What the engine makes is *auxiliary*: it removes no solution, and does not tell two apart.

use std::ops::RangeBounds;

use super::linear::Linear;
use super::{Engine, Error};
use crate::domain::{Bound, MAX_VALUE, UNBOUNDED, Var};
use crate::model::{Expression, Range, ends};
use crate::propagate::Origin;

/// A sum that has been checked to fit in a variable.
pub(crate) struct PlannedVar {
    linear: Linear,
    bounds: (i64, i64),
}

/// The lower bounds of a variable with this range, and of its twin.
fn stored_bounds((lower, upper): Range) -> Result<(i64, i64), Error> {
    if lower.zip(upper).is_some_and(|(lower, upper)| lower > upper) {
        return Err(Error::EmptyDomain);
    }
    let stored = |end: Option<i128>| match end {
        Some(value) if value.abs() > MAX_VALUE.into() => Err(Error::Overflow),
        Some(value) => Ok(value as i64),
        None => Ok(UNBOUNDED),
    };
    Ok((stored(lower)?, stored(upper.map(|upper| -upper))?))
}

/// # Variables
impl Engine {
    /// An integer variable. Either end of the range may be missing.
    ///
    /// The range must not be empty, nor have an end beyond [`MAX_VALUE`].
    pub fn new_integer(&mut self, range: impl RangeBounds<i64>) -> Result<Var, Error> {
        let (lower, twin_lower) = stored_bounds(ends(&range))?;
        let var = self.new_var(lower, twin_lower, false);
        self.stated.push(var);
        Ok(var)
    }

    /// Several [integer variables](Self::new_integer) with the same range.
    pub fn new_integers(
        &mut self,
        count: usize,
        range: impl RangeBounds<i64>,
    ) -> Result<Vec<Var>, Error> {
        (0..count).map(|_| self.new_integer((range.start_bound(), range.end_bound()))).collect()
    }

    /// A Boolean variable, as the literal that it is true. Its [`var`](Bound::var) is 0 or 1.
    pub fn new_boolean(&mut self) -> Bound {
        self.new_binary().at_least(1)
    }

    /// A variable that equals the expression. For a lone variable it is that variable.
    pub fn var_for(&mut self, expression: impl Into<Expression>) -> Result<Var, Error> {
        let linear = self.linear(&expression.into())?;
        if let Some(var) = linear.lone_var().filter(|_| linear.constant == 0) {
            return Ok(var);
        }
        self.plan_var(linear).map(|planned| self.make_var(planned))
    }

    pub(crate) fn plan_var(&self, linear: Linear) -> Result<PlannedVar, Error> {
        linear.require_room()?;
        let bounds = stored_bounds(linear.root_range(&self.kernel.domains))?;
        Ok(PlannedVar { linear, bounds })
    }

    pub(crate) fn make_var(&mut self, PlannedVar { linear, bounds }: PlannedVar) -> Var {
        let (var, Linear { mut terms, constant }) =
            (self.new_var(bounds.0, bounds.1, false), linear);
        terms.push((var, -1));
        let side = Some(-i128::from(constant));
        self.require_inside(None, &terms, (side, side));
        var
    }

    /// A Boolean that enumeration does not tell solutions apart by.
    pub(crate) fn new_auxiliary_boolean(&mut self) -> Bound {
        self.new_var(0, -1, false).at_least(1)
    }

    /// A literal that holds exactly when both do.
    pub(super) fn conjunction(&mut self, first: Bound, second: Bound) -> Bound {
        if self.kernel.domains.holds_at_root(first) {
            return second;
        }
        if self.kernel.domains.holds_at_root(second) {
            return first;
        }
        let both = self.new_auxiliary_boolean();
        for clause in [&[!both, first][..], &[!both, second], &[both, !first, !second]] {
            self.insert_disjunction(clause, Origin::Model);
        }
        both
    }

    /// The same literal, on a variable that is 0 or 1 or on the twin of one.
    pub(super) fn as_boolean(&mut self, literal: Bound) -> Bound {
        if self.kernel.domains.is_binary(literal.var) && literal == literal.var.literal() {
            return literal;
        }
        if literal.var.is_negated() {
            return !self.as_boolean(!literal);
        }
        if let Some(&boolean) = self.booleans.get(&literal) {
            return boolean;
        }
        let boolean = self.new_auxiliary_boolean();
        self.insert_disjunction(&[!boolean, literal], Origin::Model);
        self.insert_disjunction(&[boolean, !literal], Origin::Model);
        self.booleans.insert(literal, boolean);
        boolean
    }

    pub(super) fn new_var(&mut self, lower: i64, twin_lower: i64, is_real: bool) -> Var {
        let var = self.kernel.domains.add(lower, twin_lower, is_real);
        self.kernel.propagators.add_var();
        self.kernel.history.grow(&self.kernel.domains);
        var
    }
}
