//! The check that every point passes before it counts as a solution.
//!
//! Integers are exact by then, and their terms count as part of the side, so a big M cannot leak. A
//! row of integer data over integer variables must hold exactly. A row that a plain sum leaves in
//! doubt is summed with twice the digits of an `f64`, so that no large term hides a small one.

use super::exact_check::row_holds_exactly;
use super::{Column, Model, Row, Sos, SosKind};
use crate::numerics::decimal::{exact, nearest};
use crate::numerics::tolerance::{FEASIBILITY, FRESH_ROUNDINGS, ROUNDING, allowed_violation};
use crate::numerics::{Side, SparseView, Sum};

/// The share of the documented tolerance that is used, so that a value still passes an exact check
/// after it has been printed as a decimal.
const USED_TOLERANCE: f64 = 0.95;

/// The share of a tolerance within which a row needs no careful sum.
const PLAIN_TOLERANCE: f64 = 0.1;

/// A side of a row that a point misses, or meets only within the rounding of the terms.
pub(crate) struct Miss {
    pub(crate) side: Side,
    pub(crate) excess: Sum,
    /// What is left of the side once the terms of the integers have been moved there.
    pub(crate) rest: f64,
    /// The total size of the terms of the reals.
    pub(crate) size_of_reals: f64,
    /// Whether the side and the coefficients are whole, and all columns are integers.
    is_integral: bool,
}

fn has_no_fraction(value: f64) -> bool {
    (value as i64) as f64 == value || value.abs() > i64::MAX as f64
}

/// Whether a plain sum shows the row to hold within a small share of the `tolerance`, whatever its
/// rounding. Most rows pass, and need no [`misses`]. A row of integers that passes holds exactly.
#[inline]
pub(crate) fn is_plainly_met(
    (lower, entries, upper): (f64, SparseView<'_>, f64),
    point: &[f64],
    tolerance: f64,
) -> bool {
    let terms = entries.iter().map(|(column, value)| value * point[column]);
    let (activity, size) =
        terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
    let error = (entries.len() as f64 * f64::EPSILON + FRESH_ROUNDINGS * ROUNDING) * size;
    let room = PLAIN_TOLERANCE * tolerance - error;
    lower - activity <= room && activity - upper <= room
}

pub(crate) fn misses<'a>(
    (lower, entries, upper): (f64, SparseView<'a>, f64),
    is_integer: impl Fn(usize) -> bool + 'a,
    point: &'a [f64],
) -> impl Iterator<Item = Miss> + 'a {
    let term = |(column, value): (usize, f64)| (value, point[column]);
    let activity = Sum::of_products(entries.iter().map(term));
    [(Side::Lower, lower), (Side::Upper, upper)].into_iter().filter_map(move |(side, stated)| {
        let excess = activity.minus(Sum::of(stated));
        let excess = if side == Side::Upper { excess } else { excess.negated() };
        if excess.upper() <= 0.0 {
            return None;
        }
        let integers = entries.iter().filter(|&(column, _)| is_integer(column));
        let rest = Sum::of(stated).minus(Sum::of_products(integers.map(term))).value();
        let reals = entries.iter().filter(|&(column, _)| !is_integer(column));
        let size_of_reals = reals.map(term).map(|(value, at)| (value * at).abs()).sum();
        let is_integral = has_no_fraction(stated)
            && entries.iter().all(|(column, value)| is_integer(column) && has_no_fraction(value));
        let rest = if rest.is_finite() { rest } else { 0.0 };
        Some(Miss { side, excess, rest, size_of_reals, is_integral })
    })
}

impl Miss {
    /// Whether the excess is within a tolerance, beyond the rounding of the terms.
    pub(crate) fn is_within(&self, tolerance: f64) -> bool {
        match self.is_integral {
            true => self.excess.value() <= 0.0,
            false => self.excess.lower() <= USED_TOLERANCE * tolerance,
        }
    }
}

pub(crate) fn is_within(lower: f64, value: f64, upper: f64) -> bool {
    is_near((lower, upper), value, FEASIBILITY)
}

fn is_near((lower, upper): (f64, f64), value: f64, tolerance: f64) -> bool {
    let reaches = |bound: f64, excess: f64| {
        let allowed = tolerance * bound.abs().max(1.0);
        excess <= 0.0 || (bound.is_finite() && excess <= USED_TOLERANCE * allowed)
    };
    value.is_finite() && reaches(lower, lower - value) && reaches(upper, value - upper)
}

impl Column {
    fn admits(&self, value: f64, relax: bool, tolerance: f64) -> bool {
        let is_in = |lower, upper| is_near((lower, upper), value, tolerance);
        let is_in_bounds = match self.kind.is_semi() {
            true if relax => is_in(self.lower.min(0.0), self.upper.max(0.0)),
            true => is_in(0.0, 0.0) || is_in(self.lower, self.upper),
            false => is_in(self.lower, self.upper),
        };
        is_in_bounds && (relax || !self.kind.is_integer() || has_no_fraction(value))
    }
}

impl Sos {
    fn holds(&self, values: &[f64], tolerance: f64) -> bool {
        let is_zero = |value| is_near((0.0, 0.0), value, tolerance);
        let is_nonzero = |member: &(super::Variable, f64)| !is_zero(values[member.0.index()]);
        let first = self.members.iter().position(is_nonzero).unwrap_or(0);
        let last = self.members.iter().rposition(is_nonzero).unwrap_or(0);
        last - first <= usize::from(self.kind == SosKind::Two)
    }
}

impl Model {
    /// Whether the values solve the model as the user gave it, or its relaxation.
    pub(crate) fn admits(&self, values: &[f64], relax: bool) -> bool {
        self.admits_within(values, relax, FEASIBILITY)
    }

    /// The same with a tolerance that may be finer than the usual one.
    pub(crate) fn admits_within(&self, values: &[f64], relax: bool, tolerance: f64) -> bool {
        let row_is_met = |(row, entries): (usize, SparseView<'_>)| {
            let indicator = self.indicators.get(&Row(row as u32));
            indicator.is_some_and(|i| relax || values[i.trigger.index()] != f64::from(i.when))
                || self.satisfies(
                    (self.row_lower[row], entries, self.row_upper[row]),
                    values,
                    relax,
                    tolerance,
                )
        };
        values.len() == self.columns.len()
            && self
                .columns
                .iter()
                .zip(values)
                .all(|(column, &value)| column.admits(value, relax, tolerance))
            && self.rows.lines().enumerate().all(row_is_met)
            && (relax || self.sets.iter().all(|set| set.holds(values, tolerance)))
    }

    /// Whether the values satisfy a row over the model's variables.
    pub(crate) fn satisfies(
        &self,
        row: (f64, SparseView<'_>, f64),
        values: &[f64],
        relax: bool,
        tolerance: f64,
    ) -> bool {
        if is_plainly_met(row, values, tolerance) {
            return true;
        }
        let is_integer = |column: usize| !relax && self.columns[column].kind.is_integer();
        // Where the rounding decides, so does the difference between an `f64` and its decimal.
        misses(row, is_integer, values).all(|miss| {
            let tolerance = tolerance * miss.rest.abs().max(1.0);
            miss.is_within(tolerance)
                && (miss.excess.upper() <= USED_TOLERANCE * tolerance
                    || row_holds_exactly(row, is_integer, values))
        })
    }

    /// Whether the row has whole coefficients over integer variables, and so a whole activity.
    pub(crate) fn has_whole_activity(&self, row: usize) -> bool {
        let mut entries = self.rows.line(row).iter();
        entries.all(|(at, value)| self.columns[at].kind.is_integer() && has_no_fraction(value))
    }

    /// Where large terms cancel, it is summed over their decimals, as an exact check will do.
    pub(crate) fn objective_at(&self, values: &[f64]) -> f64 {
        let terms = self.columns.iter().map(|column| column.cost).zip(values.iter().copied());
        let terms = terms.chain([(self.objective_constant, 1.0)]);
        let sum = Sum::of_products(terms.clone());
        if !sum.value().is_finite() || sum.error() <= allowed_violation(sum.value()) {
            return sum.value();
        }
        nearest(&terms.map(|(cost, value)| exact(cost) * exact(value)).sum())
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{Model, VariableKind};

    #[test]
    fn a_small_term_counts_where_a_plain_sum_loses_it() {
        let mut model = Model::new();
        let [a, b, c] =
            [(); 3].map(|()| model.add_variable("", VariableKind::Integer, 0.0, 1e15).unwrap());
        model.add_row("", (1024.0 * a + b - 1024.0 * c).at_most(0.0)).unwrap();
        assert!(model.admits(&[1e14, 0.0, 1e14], false));
        assert!(!model.admits(&[1e14, 1.0, 1e14], false));
    }

    #[test]
    fn a_row_of_integers_holds_exactly_however_large() {
        let mut model = Model::new();
        let [a, b] = ["a", "b"]
            .map(|name| model.add_variable(name, VariableKind::Integer, 0.0, 1e16).unwrap());
        model.add_row("load", ((1e15 + 1.0) * a - 1e15 * b).at_most(999.0)).unwrap();
        assert!(model.admits(&[999.0, 999.0], false));
        assert!(!model.admits(&[1000.0, 1000.0], false));
        assert!(!model.admits(&[0.5, 1.0], false));
        assert!(model.admits(&[0.5, 1.0], true));
    }
}
