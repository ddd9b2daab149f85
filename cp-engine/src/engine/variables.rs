//! Making variables: the user's own, and those that stand for a literal or an expression.
//!
//! What the engine makes is *auxiliary*: it removes no solution, and does not tell two apart.

use std::ops::RangeBounds;

use super::linear::Linear;
use super::{Engine, Error};
use crate::domain::{Bound, MAX_VALUE, UNBOUNDED, Var};
use crate::model::{Expression, Range, ends};
use crate::propagate::Origin;

/// # Variables
impl Engine {
    /// An integer variable. Either end of the range may be missing.
    ///
    /// The range must not be empty, nor have an end beyond [`MAX_VALUE`].
    pub fn new_integer(&mut self, range: impl RangeBounds<i64>) -> Result<Var, Error> {
        let var = self.new_within(ends(&range))?;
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
        linear.require_room()?;
        let var = self.new_within(linear.root_range(&self.kernel.domains))?;
        let Linear { mut terms, constant } = linear;
        terms.push((var, -1));
        let side = Some(-i128::from(constant));
        self.require_inside(None, &terms, (side, side));
        Ok(var)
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

    fn new_within(&mut self, (lower, upper): Range) -> Result<Var, Error> {
        if lower.zip(upper).is_some_and(|(lower, upper)| lower > upper) {
            return Err(Error::EmptyDomain);
        }
        let stored = |end: Option<i128>| match end {
            Some(value) if value.abs() > MAX_VALUE.into() => Err(Error::Overflow),
            Some(value) => Ok(value as i64),
            None => Ok(UNBOUNDED),
        };
        Ok(self.new_var(stored(lower)?, stored(upper.map(|upper| -upper))?, false))
    }

    pub(super) fn new_var(&mut self, lower: i64, twin_lower: i64, is_real: bool) -> Var {
        let var = self.kernel.domains.add(lower, twin_lower, is_real);
        self.kernel.propagators.add_var();
        self.kernel.history.grow(&self.kernel.domains);
        var
    }
}
