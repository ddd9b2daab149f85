//! The check of a point against the solver's problem, which comes before that against the model.

use super::{Implication, Problem};
use crate::model::{Miss, is_plainly_met, is_within, misses};
use crate::numerics::Side;
use crate::numerics::tolerance::{CANCELLATION, FEASIBILITY, allowed_violation};

/// How closely a point must meet the rows of a [`Problem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Margin {
    /// As a reported solution must, up to the errors that postsolve and refinement take out.
    Reported,
    /// With no scaling by the side and no room for the row's errors. A heuristic would otherwise
    /// spend those on the objective, and the optimum would move with the variables' origin.
    Absolute,
    /// Up to the rounding of the data alone.
    Rounding,
}

impl Problem {
    /// Moves a point into the bounds and rounds its integers.
    pub(crate) fn snap(&self, point: &mut [f64]) {
        for (column, value) in point.iter_mut().enumerate() {
            let rounded = if self.is_integer[column] { value.round() } else { *value };
            *value = rounded.max(self.lower[column]).min(self.upper[column]) + 0.0;
        }
    }

    /// The sides that a snapped point misses by more than the margin, each with its row and amount.
    ///
    /// The last digits of a real are forgiven here, though never in the user's model: the problem
    /// has columns of its own, such as an indicator row's slack, whose exact value may be no `f64`.
    pub(crate) fn violations<'a>(
        &'a self,
        point: &'a [f64],
        margin: Margin,
    ) -> impl Iterator<Item = (usize, Side, f64)> + 'a {
        let is_violation = move |miss: &Miss| {
            let tolerance = match margin {
                Margin::Reported => allowed_violation(miss.rest),
                Margin::Absolute => FEASIBILITY,
                Margin::Rounding => return !miss.is_within(0.0),
            };
            !miss.is_within(tolerance + CANCELLATION * miss.size_of_reals)
        };
        let least_tolerance = if margin == Margin::Rounding { 0.0 } else { FEASIBILITY };
        let rows = self.ranged_rows().enumerate();
        let doubtful = rows.filter(move |&(_, row)| !is_plainly_met(row, point, least_tolerance));
        doubtful.flat_map(move |(index, stated)| {
            let row = if margin == Margin::Absolute { stated } else { self.widened_row(index) };
            let misses = misses(row, |column| self.is_integer[column], point);
            misses.filter(is_violation).map(move |miss| (index, miss.side, miss.excess.upper()))
        })
    }

    /// Whether a snapped point satisfies the rows and the implications.
    pub(crate) fn admits(&self, point: &[f64], margin: Margin) -> bool {
        self.violations(point, margin).next().is_none()
            && self.implications.iter().all(|implication| implication.holds(point))
    }
}

impl Implication {
    pub(crate) fn is_active(&self, point: &[f64]) -> bool {
        (point[self.trigger] > 0.5) == self.when
    }

    /// Whether it holds at a point whose trigger is integral, or nearly so.
    pub(crate) fn holds(&self, point: &[f64]) -> bool {
        let (lower, upper) = match self.side {
            Side::Lower => (self.bound, f64::INFINITY),
            Side::Upper => (f64::NEG_INFINITY, self.bound),
        };
        !self.is_active(point) || is_within(lower, point[self.column], upper)
    }
}
