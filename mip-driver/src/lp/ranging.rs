//! How far one cost or one side can move before the optimal basis has to change.
//!
//! A cost's range ends where some reduced cost changes its sign, and a side's where some basic
//! variable reaches a bound. Each takes one row or one column of the tableau.

use super::Lp;
use super::simplex::{Bounds, Place};
use crate::control::{Ranging, Stop};

/// Smaller entries of the scaled tableau are taken for rounding errors.
const LEAST_ENTRY: f64 = 1e-9;

/// The steps `t` for which each `value − t · rate` stays within its bounds. Zero is always one.
fn steps(values: impl Iterator<Item = (f64, f64, Bounds)>) -> (f64, f64) {
    let moving = values.filter(|(_, rate, _)| rate.abs() > LEAST_ENTRY);
    moving.fold((f64::NEG_INFINITY, f64::INFINITY), |(least, most), (value, rate, bounds)| {
        let step_to = |slope| (value - bounds.minimiser(slope)) / rate;
        (least.max(step_to(-rate).min(0.0)), most.min(step_to(rate).max(0.0)))
    })
}

/// The reduced costs with which a variable may stay in this place.
fn allowed_reduced_costs(place: Place) -> Bounds {
    Bounds {
        lower: if matches!(place, Place::Upper | Place::Fixed) { f64::NEG_INFINITY } else { 0.0 },
        upper: if matches!(place, Place::Lower | Place::Fixed) { f64::INFINITY } else { 0.0 },
    }
}

impl Lp {
    /// After `Optimal` with a basis. Gives up if the run must end.
    pub(crate) fn ranging(&mut self, stop: &Stop) -> Option<Ranging> {
        self.simplex.refresh(stop).ok()?;
        let costs =
            (0..self.column_count()).map(|at| (!stop.is_due()).then(|| self.cost_range(at)));
        let costs = costs.collect::<Option<_>>()?;
        let sides = (0..self.row_count()).map(|at| (!stop.is_due()).then(|| self.side_range(at)));
        Some(Ranging { costs, sides: sides.collect::<Option<_>>()? })
    }

    fn cost_range(&mut self, column: usize) -> (f64, f64) {
        let simplex = &mut self.simplex;
        let row = simplex.tableau_row(column);
        let state = &simplex.state;
        let (least, most) = steps(row.into_iter().map(|(variable, rate)| {
            (state.reduced_costs[variable], rate, allowed_reduced_costs(state.places[variable]))
        }));
        let (cost, unit) = (self.costs[column], simplex.objective_unit / simplex.units[column]);
        (cost + least * unit, cost + most * unit)
    }

    fn side_range(&mut self, row: usize) -> (f64, f64) {
        let (logical, activity) = (self.column_count() + row, self.row_activity(row));
        let (lower, upper) = (self.row_lower[row], self.row_upper[row]);
        let is_upper = upper - activity <= activity - lower;
        let simplex = &mut self.simplex;
        if matches!(simplex.state.places[logical], Place::Basic | Place::Free) {
            return match is_upper {
                _ if lower == upper => (lower, upper),
                true => (activity.min(upper), f64::INFINITY),
                false => (f64::NEG_INFINITY, activity.max(lower)),
            };
        }
        let column = simplex.tableau_column(logical);
        let (state, unit) = (&simplex.state, simplex.units[logical]);
        // The logical falls as the side rises.
        let (least, most) =
            steps(column.into_iter().map(|(at, rate)| (state.values[at], -rate, state.wanted[at])));
        match is_upper {
            _ if lower == upper => (lower + least * unit, upper + most * unit),
            true => (lower.max(upper + least * unit), upper + most * unit),
            false => (lower + least * unit, upper.min(lower + most * unit)),
        }
    }
}
