//! Making variables: the user's own, and those that stand for a literal or an expression.
//!
//! What the engine makes is *auxiliary*: it removes no solution, and does not tell two apart.

use std::ops::RangeBounds;

use super::linear::{Linear, least_sum};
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

    /// A literal that always holds.
    pub(crate) fn truth(&mut self) -> Bound {
        let truth = self.truth.unwrap_or_else(|| self.new_var(1, -1, false).at_least(1));
        *self.truth.insert(truth)
    }

    /// A literal that holds exactly when both do.
    pub(crate) fn conjunction(&mut self, first: Bound, second: Bound) -> Bound {
        !self.disjunction(&[!first, !second])
    }

    /// A literal that holds exactly when any of these does.
    pub(crate) fn disjunction(&mut self, literals: &[Bound]) -> Bound {
        let domains = &self.kernel.domains;
        let mut open: Vec<Bound> =
            literals.iter().copied().filter(|&literal| !domains.holds_at_root(!literal)).collect();
        let certain = open.iter().find(|&&literal| domains.holds_at_root(literal));
        if let Some(&literal) = certain {
            return literal;
        }
        if open.len() <= 1 {
            return open.first().or(literals.last()).copied().unwrap_or_else(|| !self.truth());
        }
        // A search tries 0 first, and that decides least if it stands for "any".
        let none = self.new_auxiliary_boolean();
        for &literal in &open {
            self.insert_disjunction(&[!none, !literal], Origin::Model);
        }
        open.push(none);
        self.insert_disjunction(&open, Origin::Model);
        !none
    }

    /// The literal that [`as_boolean`](Self::as_boolean) gives, if it needs no new variable.
    pub(crate) fn known_boolean(&self, literal: Bound) -> Option<Bound> {
        if self.kernel.domains.is_binary(literal.var) && literal == literal.var.literal() {
            Some(literal)
        } else if literal.var.is_negated() {
            self.booleans.get(&!literal).map(|&boolean| !boolean)
        } else {
            self.booleans.get(&literal).copied()
        }
    }

    /// The same literal, on a variable that is 0 or 1 or on the twin of one.
    pub(crate) fn as_boolean(&mut self, literal: Bound) -> Bound {
        if let Some(boolean) = self.known_boolean(literal) {
            return boolean;
        }
        if literal.var.is_negated() {
            return !self.as_boolean(!literal);
        }
        let boolean = self.new_auxiliary_boolean();
        self.insert_disjunction(&[!boolean, literal], Origin::Model);
        self.insert_disjunction(&[boolean, !literal], Origin::Model);
        self.booleans.insert(literal, boolean);
        boolean
    }

    /// A variable that a sum of distinct variables may not exceed, if the sum's least value is in
    /// range. Reasoning may take it to equal the sum, since it is never decided.
    pub(super) fn new_ceiling(&mut self, terms: &[(Var, i64)]) -> Option<Var> {
        let end = |sign: i64| {
            let terms = terms.iter().map(|&(var, weight)| (var, sign * weight));
            let least = least_sum(terms, |var| self.kernel.domains.root_lower(var))?;
            (least.abs() <= MAX_VALUE.into()).then_some(least as i64)
        };
        let ceiling = self.new_undecided_var(end(1)?, end(-1).unwrap_or(UNBOUNDED));
        self.require_inside(None, &[terms, &[(ceiling, -1)]].concat(), (None, Some(0)));
        Some(ceiling)
    }

    /// An integer that searches leave open, so a solution has only its lower bound.
    pub(crate) fn new_undecided_var(&mut self, lower: i64, twin_lower: i64) -> Var {
        let var = self.kernel.domains.add(lower, twin_lower, false);
        self.kernel.propagators.add_var();
        self.kernel.history.activities.push_excluded();
        self.kernel.history.grow(&self.kernel.domains);
        var
    }

    pub(crate) fn new_var(&mut self, lower: i64, twin_lower: i64, is_real: bool) -> Var {
        let var = self.kernel.domains.add(lower, twin_lower, is_real);
        self.kernel.propagators.add_var();
        self.kernel.history.grow(&self.kernel.domains);
        var
    }
}
