//! Changes to the variables, the costs and the basis between solves.
//!
//! Adding or removing a row with a basic logical leaves the other rows of the inverse as they are,
//! so their edge weights stay exact. Any other weight is a guess, which the dual simplex corrects
//! when it first considers that position.

use super::state::Basic;
use super::{Bounds, Place, Simplex, Stale};
use crate::lp::scaling;
use crate::lp::sparse::refill;
use crate::numerics::SparseView;

impl Simplex {
    /// Makes room for so many columns and rows.
    pub(in crate::lp) fn reserve(&mut self, columns: usize, rows: usize) {
        let (state, variables) = (&mut self.state, columns + rows);
        let scaled = [&mut self.units, &mut self.costs, &mut self.shifts];
        for numbers in scaled.into_iter().chain([&mut state.values, &mut state.reduced_costs]) {
            numbers.reserve(variables);
        }
        state.wanted.reserve(variables);
        state.bounds.reserve(variables);
        state.basics.reserve(rows);
    }

    /// Adds a nonbasic column for each of the units. All columns come before the first row.
    pub(in crate::lp) fn push_columns(
        &mut self,
        units: &[f64],
        bounds: impl Fn(usize) -> (f64, f64),
    ) {
        for (column, &unit) in units.iter().enumerate() {
            let (lower, upper) = bounds(column);
            let variable = self.push_variable(unit, lower, upper);
            self.rest_near(variable, 0.0);
        }
    }

    /// Adds the logical of a new row, basic.
    pub(in crate::lp) fn push_row(&mut self, entries: SparseView, lower: f64, upper: f64) {
        self.outdate_matrix();
        let unit = scaling::row_unit(entries, &self.units);
        let variable = self.push_variable(unit, -upper, -lower);
        let activity = entries.iter().map(|(at, value)| value * self.unscaled_value(at));
        self.state.values[variable] = -activity.sum::<f64>() / unit;
        self.own_work += 6 * entries.len() + 50;
        self.state.positions[variable] = self.state.variables.len() as u32;
        self.state.variables.push(variable as u32);
        self.state.basics.push(Basic::with_weight(1.0));
        self.state.duals.push(0.0);
    }

    /// The reduced costs of fixed columns need the matrix, so they are computed while it is there.
    fn outdate_matrix(&mut self) {
        if std::mem::replace(&mut self.state.stale, Stale::Matrix) != Stale::Matrix {
            for column in 0..self.column_count() {
                if self.state.places[column] == Place::Fixed {
                    self.compute_reduced_cost(column);
                }
            }
        }
    }

    fn push_variable(&mut self, unit: f64, lower: f64, upper: f64) -> usize {
        let variable = self.units.len();
        let bounds = Bounds { lower: lower / unit, upper: upper / unit };
        self.units.push(unit);
        self.costs.push(0.0);
        self.shifts.push(0.0);
        self.shifted.grow(variable + 1);
        let state = &mut self.state;
        state.wanted.push(bounds);
        state.bounds.push(bounds);
        state.pending.grow(variable + 1);
        state.pending.insert(variable);
        state.places.push(Place::Basic);
        state.values.push(0.0);
        state.reduced_costs.push(0.0);
        state.positions.push(0);
        variable
    }

    pub(in crate::lp) fn remove_rows(&mut self, is_removed: &[bool]) {
        let (columns, size) = (self.column_count(), self.variable_count());
        self.outdate_matrix();
        self.remember_weights();
        let state = &mut self.state;
        for values in [&mut self.units, &mut self.carried_weights, &mut state.values] {
            remove_flagged(values, columns, is_removed);
        }
        remove_flagged(&mut state.reduced_costs, columns, is_removed);
        remove_flagged(&mut state.wanted, columns, is_removed);
        remove_flagged(&mut state.bounds, columns, is_removed);
        remove_flagged(&mut state.places, columns, is_removed);
        remove_flagged(&mut state.duals, 0, is_removed);
        let count = self.units.len();
        self.costs.truncate(count);
        self.shifts.truncate(count);
        self.shifted.reset(count);
        state.positions.truncate(count);
        state.pending.reset(count);
        (0..count).for_each(|variable| state.pending.insert(variable));
        self.seat_basics();
        self.own_work += 10 * size;
    }

    pub(in crate::lp) fn set_costs(&mut self, costs: &[f64]) {
        (self.objective_unit, self.typical_cost) = scaling::objective_unit(costs, &self.units);
        for ((scaled, cost), unit) in self.costs.iter_mut().zip(costs).zip(&self.units) {
            *scaled = cost * unit / self.objective_unit;
        }
        self.cost_version += 1;
        self.keeps_basis = self.iterations > 0;
        self.state.invalidate(Stale::Solution);
        self.own_work += 8 * costs.len();
    }

    /// Gives each variable the place asked for, or the nearest that its bounds allow.
    pub(in crate::lp) fn set_places(&mut self, place_of: impl Fn(usize) -> Place) {
        self.remember_weights();
        let mut is_same_basis = true;
        for variable in 0..self.variable_count() {
            let place = place_of(variable);
            is_same_basis &=
                (place == Place::Basic) == (self.state.places[variable] == Place::Basic);
            let bounds = self.state.wanted[variable];
            self.state.bounds[variable] = bounds;
            match place {
                Place::Basic => self.state.places[variable] = Place::Basic,
                Place::Lower if bounds.lower.is_finite() => self.rest_near(variable, bounds.lower),
                Place::Upper if bounds.upper.is_finite() => self.rest_near(variable, bounds.upper),
                _ => self.rest_near(variable, 0.0),
            }
        }
        self.state.invalidate(Stale::Solution);
        if !is_same_basis {
            self.state.invalidate(Stale::Factors);
            self.seat_basics();
        }
        self.own_work += 8 * self.variable_count();
    }

    /// Starts over from the basis of all logicals, whose edge weights are all one.
    pub(in crate::lp) fn set_slack_basis(&mut self) {
        let columns = self.column_count();
        self.set_places(|variable| if variable < columns { Place::Free } else { Place::Basic });
        self.state.basics.iter_mut().for_each(|basic| basic.weight = 1.0);
    }

    /// Puts the nonbasic variables back on their bounds, after the values were overwritten.
    pub(in crate::lp) fn return_to_bounds(&mut self) {
        for variable in 0..self.variable_count() {
            if self.state.places[variable] != Place::Basic {
                self.rest_near(variable, self.state.values[variable]);
            }
        }
        self.state.invalidate(Stale::Solution);
    }

    /// Takes the edge weights of an LP that had much the same basis, and no more columns or rows.
    pub(in crate::lp) fn inherit_weights(&mut self, old: &Self) {
        let (columns, state) = (self.column_count(), &mut self.state);
        for (&variable, basic) in old.state.variables.iter().zip(&old.state.basics) {
            let row = (variable as usize).checked_sub(old.column_count());
            let variable = row.map_or(variable as usize, |row| columns + row);
            if state.places.get(variable) == Some(&Place::Basic) {
                state.basics[state.positions[variable] as usize].weight = basic.weight;
            }
        }
    }

    /// A variable that is new to the basis gets a low weight: only too low a guess is ever corrected.
    fn remember_weights(&mut self) {
        refill(&mut self.carried_weights, self.units.len(), 1.0);
        for (&variable, basic) in self.state.variables.iter().zip(&self.state.basics) {
            self.carried_weights[variable as usize] = basic.weight;
        }
    }

    /// Gives the basic variables their positions. Too many lose the last columns and too few gain
    /// logicals; if that makes the basis singular, the factorisation repairs it.
    fn seat_basics(&mut self) {
        let (rows, size) = (self.row_count(), self.variable_count());
        let mut count = self.state.places.iter().filter(|&&place| place == Place::Basic).count();
        self.state.variables.clear();
        self.state.basics.clear();
        for variable in (0..size).rev() {
            let is_basic = self.state.places[variable] == Place::Basic;
            if is_basic && count > rows && variable < size - rows {
                self.rest_near(variable, self.state.values[variable]);
                count -= 1;
            } else if is_basic || count < rows {
                count += usize::from(!is_basic);
                self.state.places[variable] = Place::Basic;
                self.state.positions[variable] = self.state.variables.len() as u32;
                self.state.variables.push(variable as u32);
                self.state.basics.push(Basic::with_weight(self.carried_weights[variable]));
            }
        }
    }
}

/// Removes the items from `first` on whose flag is set.
pub(in crate::lp) fn remove_flagged<T>(items: &mut Vec<T>, first: usize, is_removed: &[bool]) {
    let mut flags = std::iter::repeat_n(&false, first).chain(is_removed);
    items.retain(|_| flags.next() != Some(&true));
}
