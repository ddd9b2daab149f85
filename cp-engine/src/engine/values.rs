//! Single values of a variable: the literals `x = v`, and the holes in a domain.
//!
//! A domain is an interval, so a hole is a clause that a bound must jump it. Propagation cannot get
//! from that clause to the literals of the values inside, so those are made false outright.

use std::collections::BTreeMap;

use super::{Engine, Error};
use crate::domain::{Bound, MAX_VALUE, UNBOUNDED, Var};
use crate::propagate::Origin;

/// Both maps are by unnegated variable.
#[derive(Default)]
pub(super) struct Values {
    literals: BTreeMap<(Var, i64), Bound>,
    /// From the first value of each hole to its last. They are disjoint.
    holes: BTreeMap<(Var, i64), i64>,
}

impl Values {
    /// A hole that has a value in `first..=last`.
    fn hole_meeting(&self, var: Var, first: i64, last: i64) -> Option<(i64, i64)> {
        let (&(_, from), &to) = self.holes.range((var, i64::MIN)..=(var, last)).next_back()?;
        (to >= first).then_some((from, to))
    }

    fn add_hole(&mut self, var: Var, mut first: i64, mut last: i64) {
        while let Some((from, to)) = self.hole_meeting(var, first, last) {
            self.holes.remove(&(var, from));
            (first, last) = (first.min(from), last.max(to));
        }
        self.holes.insert((var, first), last);
    }
}

/// # Values
impl Engine {
    /// The literal `var = value`. Asking again gives the same one.
    ///
    /// It moves with the variable's bounds, and they with it: ruling out the value at a bound moves
    /// that bound. Only a value strictly inside the domain costs a Boolean variable.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let x = engine.new_integer(3..=5)?;
    /// let is_four = engine.equals(x, 4)?;
    /// assert_eq!(engine.solver().assume(&[!is_four]).enumerate()?.solution_count, 2);
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn equals(&mut self, var: Var, value: i64) -> Result<Bound, Error> {
        self.require_own([var.into()].into_iter())?;
        if var.is_negated() {
            return self.equals(-var, value.saturating_neg());
        }
        if let Some(&literal) = self.values.literals.get(&(var, value)) {
            return Ok(literal);
        }
        let domains = &self.kernel.domains;
        let (lower, upper) = (domains.root_lower(var), domains.root_upper(var));
        let literal = if value < lower && lower != UNBOUNDED {
            !var.at_least(lower)
        } else if value > upper && -upper != UNBOUNDED {
            !var.at_most(upper)
        } else if !(-MAX_VALUE..=MAX_VALUE).contains(&value) {
            return Err(Error::Overflow);
        } else {
            let (from_below, from_above) = (var.at_least(value), var.at_most(value));
            let literal = self.conjunction(from_below, from_above);
            if self.values.hole_meeting(var, value, value).is_some() {
                self.insert_disjunction(&[!literal], Origin::Model);
            }
            *self.values.literals.entry((var, value)).or_insert(literal)
        };
        Ok(literal)
    }

    /// The values of `var` that have a [literal](Self::equals) so far, each with its literal. Those
    /// that are false at a node are the holes in the domain there.
    ///
    /// ```
    /// # let mut engine = cp_engine::Engine::new();
    /// let x = engine.new_integer(3..=5)?;
    /// let is_four = engine.equals(x, 4)?;
    /// assert!(engine.value_literals(-x).eq([(-4, is_four)]));
    /// # Ok::<(), cp_engine::Error>(())
    /// ```
    pub fn value_literals(&self, var: Var) -> impl Iterator<Item = (i64, Bound)> {
        let (var, sign) = if var.is_negated() { (-var, -1) } else { (var, 1) };
        let literals = self.values.literals.range((var, i64::MIN)..=(var, i64::MAX));
        literals.map(move |(&(_, value), &literal)| (sign * value, literal))
    }

    /// The last value of the hole that `value` lies in, if it lies in one.
    pub(crate) fn end_of_hole(&self, var: Var, value: i64) -> Option<i64> {
        if var.is_negated() {
            self.values.hole_meeting(-var, -value, -value).map(|(first, _)| -first)
        } else {
            self.values.hole_meeting(var, value, value).map(|(_, last)| last)
        }
    }

    /// Requires one of two bounds of a variable to hold, which leave a hole between them.
    pub(crate) fn require_hole(&mut self, below: Bound, above: Bound) {
        if above.var.is_negated() {
            return self.require_hole(above, below);
        }
        self.insert_disjunction(&[below, above], Origin::Model);
        let (var, first, last) = (above.var, (!below).value(), above.value() - 1);
        self.values.add_hole(var, first, last);
        let inside = self.values.literals.range((var, first)..=(var, last));
        for literal in inside.map(|(_, &literal)| literal).collect::<Vec<_>>() {
            self.insert_disjunction(&[!literal], Origin::Model);
        }
    }
}
