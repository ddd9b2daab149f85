//! The check that every point passes before it counts as a solution.
//!
//! Integers are exact by then. A row of integer data over integer variables must hold exactly, and
//! any other row is summed with twice the digits of an `f64`, so that no large term hides a small one.

use super::tolerance::{FEASIBILITY, allowed_violation};
use super::{Column, Model, Problem, Row, Side, Sos, SosKind, SparseView};

/// The share of the documented tolerance that is used, so that a value still passes an exact check
/// after it has been printed as a decimal.
const USED_TOLERANCE: f64 = 0.95;

/// A row over integers alone has no LP error to forgive, only the rounding of its own data.
const DATA_ROUNDING: f64 = 1e-12;

/// `Σ a · b` as a rounded sum and the error of that rounding.
fn precise_dot(factors: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    factors.filter(|&(_, b)| b != 0.0).fold((0.0, 0.0), |(sum, error), (a, b)| {
        let product = a * b;
        let next = sum + product;
        let absorbed = next - sum;
        let lost = (sum - (next - absorbed)) + (product - absorbed);
        (next, error + lost + if b == 1.0 { 0.0 } else { a.mul_add(b, -product) })
    })
}

fn is_whole(value: f64) -> bool {
    (value as i64) as f64 == value || value.abs() > i64::MAX as f64
}

/// Each term of a real may be off by the share `real_rounding` of its size, beyond the tolerance.
fn row_holds(
    (lower, entries, upper): (f64, SparseView<'_>, f64),
    is_integer: impl Fn(usize) -> bool,
    point: &[f64],
    real_rounding: f64,
) -> bool {
    let (sum, error) = precise_dot(entries.iter().map(|(column, value)| (value, point[column])));
    [(upper, (sum - upper) + error), (lower, (lower - sum) - error)].into_iter().all(
        |(side, excess)| {
            if excess <= 0.0 || side.is_infinite() {
                return excess <= 0.0;
            }
            let allowed = if !entries.iter().all(|(column, _)| is_integer(column)) {
                let reals = entries.iter().filter(|&(column, _)| !is_integer(column));
                let size: f64 = reals.map(|(column, value)| (value * point[column]).abs()).sum();
                allowed_violation(side) + real_rounding * size
            } else if is_whole(side) && entries.values.iter().all(|&value| is_whole(value)) {
                0.0
            } else {
                FEASIBILITY.max(DATA_ROUNDING * side.abs())
            };
            excess <= USED_TOLERANCE * allowed
        },
    )
}

fn is_within(lower: f64, value: f64, upper: f64) -> bool {
    let reaches = |bound: f64, excess: f64| {
        excess <= 0.0 || (bound.is_finite() && excess <= USED_TOLERANCE * allowed_violation(bound))
    };
    value.is_finite() && reaches(lower, lower - value) && reaches(upper, value - upper)
}

fn is_zero(value: f64) -> bool {
    is_within(0.0, value, 0.0)
}

impl Column {
    fn admits(&self, value: f64, relax: bool) -> bool {
        let is_in_bounds = match self.kind.is_semi() {
            true if relax => is_within(self.lower.min(0.0), value, self.upper.max(0.0)),
            true => is_zero(value) || is_within(self.lower, value, self.upper),
            false => is_within(self.lower, value, self.upper),
        };
        is_in_bounds && (relax || !self.kind.is_integer() || is_whole(value))
    }
}

impl Sos {
    fn holds(&self, values: &[f64]) -> bool {
        let is_nonzero = |member: &(super::Variable, f64)| !is_zero(values[member.0.index()]);
        let first = self.members.iter().position(is_nonzero).unwrap_or(0);
        let last = self.members.iter().rposition(is_nonzero).unwrap_or(0);
        last - first <= usize::from(self.kind == SosKind::Two)
    }
}

impl Model {
    /// Whether the values solve the model as the user gave it, or its relaxation.
    pub(crate) fn admits(&self, values: &[f64], relax: bool) -> bool {
        let row_is_met = |(row, entries): (usize, SparseView<'_>)| {
            let indicator = self.indicators.get(&Row(row as u32));
            indicator.is_some_and(|i| relax || values[i.trigger.index()] != f64::from(i.when))
                || self.satisfies(
                    (self.row_lower[row], entries, self.row_upper[row]),
                    values,
                    relax,
                )
        };
        values.len() == self.columns.len()
            && self.columns.iter().zip(values).all(|(column, &value)| column.admits(value, relax))
            && self.rows.lines().enumerate().all(row_is_met)
            && (relax || self.sets.iter().all(|set| set.holds(values)))
    }

    /// Whether the values satisfy a row over the model's variables.
    pub(super) fn satisfies(
        &self,
        row: (f64, SparseView<'_>, f64),
        values: &[f64],
        relax: bool,
    ) -> bool {
        row_holds(row, |column| !relax && self.columns[column].kind.is_integer(), values, 0.0)
    }

    pub(crate) fn objective_at(&self, values: &[f64]) -> f64 {
        let terms = self.columns.iter().map(|column| column.cost).zip(values.iter().copied());
        let (sum, error) = precise_dot(terms.chain([(self.objective_constant, 1.0)]));
        sum + error
    }
}

impl Problem {
    /// Moves a point into the bounds and rounds its integers.
    pub(crate) fn snap(&self, point: &mut [f64]) {
        for (column, value) in point.iter_mut().enumerate() {
            let rounded = if self.is_integer[column] { value.round() } else { *value };
            *value = rounded.max(self.lower[column]).min(self.upper[column]) + 0.0;
        }
    }

    /// The entries of each row that a snapped point violates.
    ///
    /// The last digit of a real is forgiven here, though never in the user's model: the problem has
    /// columns of its own, such as an indicator row's slack, whose exact value may be no `f64`.
    pub(crate) fn violated_rows(&self, point: &[f64]) -> impl Iterator<Item = SparseView<'_>> {
        let is_integer = |column: usize| self.is_integer[column];
        self.ranged_rows()
            .filter(move |&row| !row_holds(row, is_integer, point, f64::EPSILON))
            .map(|row| row.1)
    }

    /// Whether a snapped point satisfies the rows and the implications.
    pub(crate) fn admits(&self, point: &[f64]) -> bool {
        self.violated_rows(point).next().is_none()
            && self.implications.iter().all(|implication| implication.holds(point))
    }
}

impl super::Implication {
    /// Whether it holds at a point whose trigger is integral, or nearly so.
    pub(crate) fn holds(&self, point: &[f64]) -> bool {
        let (lower, upper) = match self.side {
            Side::Lower => (self.bound, f64::INFINITY),
            Side::Upper => (f64::NEG_INFINITY, self.bound),
        };
        (point[self.trigger] > 0.5) != self.when || is_within(lower, point[self.column], upper)
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{Model, VariableKind};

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
