//! Cost shifts: against stalling, and to mend reduced costs that have the wrong sign.
//!
//! When many reduced costs are zero, the dual steps are zero too and nothing guides the search.
//! Random shifts break those ties. Only nonbasic costs are ever shifted, which leaves the duals as
//! they are, so shifting needs no solve. Taking all shifts back costs about one iteration.

use rand::Rng;

use super::{DUAL_TOLERANCE, Place, Simplex, Stale, TIGHTEST_TOLERANCE};
use crate::lp::sparse::{Entry, dot};

/// The weakest perturbation is one to two times this share of the cost plus a typical cost: a few
/// dual tolerances.
const PERTURBATION: f64 = 5e-7;

/// A logical gets only this share of that, so that it wins ties and the basis stays sparse.
const LOGICAL_SHARE: f64 = 0.03;

impl Simplex {
    /// How far the reduced cost of `variable` may have the wrong sign, scaled and unscaled.
    #[inline]
    pub(super) fn dual_tolerance(&self, variable: usize) -> f64 {
        let unscaled = DUAL_TOLERANCE * self.units[variable] / self.objective_unit;
        let tightest = (TIGHTEST_TOLERANCE * self.typical_cost).max(self.dual_noise);
        let usual = if self.is_polishing { 0.0 } else { unscaled.min(DUAL_TOLERANCE) };
        usual.max(self.leniency * tightest)
    }

    #[inline]
    pub(super) fn gain(&self, variable: usize) -> f64 {
        self.state.places[variable].gain(self.state.reduced_costs[variable])
    }

    #[inline]
    pub(super) fn shifted_cost(&self, variable: usize) -> f64 {
        self.costs[variable] + self.shifts[variable]
    }

    #[inline]
    pub(super) fn compute_reduced_cost(&mut self, variable: usize) {
        let column = self.matrix.line(variable);
        self.state.reduced_costs[variable] =
            self.shifted_cost(variable) - dot(column, &self.state.duals);
        self.own_work += column.len() + 4;
    }

    /// Shifts the cost of a nonbasic variable so that its reduced cost becomes `target`.
    #[inline]
    pub(super) fn shift_to(&mut self, variable: usize, target: f64) {
        self.shifts[variable] += target - self.state.reduced_costs[variable];
        self.state.reduced_costs[variable] = target;
        self.shifted.insert(variable);
    }

    /// Gives a movable variable a small random reduced cost of the right sign, unless it has more.
    #[inline]
    pub(super) fn perturb(&mut self, variable: usize, strength: f64) {
        let share = if variable < self.column_count() { 1.0 } else { LOGICAL_SHARE };
        let size =
            strength * share * PERTURBATION * (self.costs[variable].abs() + self.typical_cost);
        if self.gain(variable) > -size {
            let direction = self.state.places[variable].direction();
            let target = direction * size * (1.0 + self.random.0.random::<f64>());
            self.shift_to(variable, target);
        }
    }

    pub(super) fn perturb_all(&mut self, strength: f64) {
        for variable in 0..self.variable_count() {
            if self.state.places[variable].is_movable() {
                self.perturb(variable, strength);
            }
        }
        self.own_work += 4 * self.variable_count();
    }

    pub(super) fn shift_to_dual_feasibility(&mut self) {
        for variable in 0..self.variable_count() {
            if self.gain(variable) > DUAL_TOLERANCE {
                self.perturb(variable, 1.0);
            }
        }
        self.state.is_dual_feasible = true;
        self.own_work += self.variable_count();
    }

    /// Goes back to the true costs. The objective is left for the caller to compute.
    pub(super) fn remove_shifts(&mut self) {
        let mut shifted = std::mem::take(&mut self.shifted);
        shifted.retain(|variable| {
            let shift = std::mem::take(&mut self.shifts[variable]);
            self.note_cost_change(variable, -shift);
            false
        });
        self.shifted = shifted;
        self.settle_cost_changes();
    }

    /// The duals follow the changes of basic costs only once those are settled.
    #[inline]
    pub(super) fn note_cost_change(&mut self, variable: usize, change: f64) {
        let state = &mut self.state;
        if state.places[variable] == Place::Basic {
            self.rhs.push(Entry { index: state.positions[variable], value: change });
        } else {
            state.reduced_costs[variable] += change;
        }
        state.is_dual_feasible = false;
        self.own_work += 4;
    }

    pub(super) fn settle_cost_changes(&mut self) {
        let state = &mut self.state;
        if !self.rhs.is_empty() && state.stale == Stale::Nothing {
            self.factor.solve_transposed(&self.rhs, &mut self.solution);
            self.pricing.price(&self.matrix, &state.places, &self.solution, &mut self.pivot_row);
            state.step_duals(1.0, &self.solution, &self.pivot_row);
        }
        self.rhs.clear();
    }

    /// The true costs times the present values, of which the basic ones are written out first.
    pub(super) fn true_objective(&mut self) -> f64 {
        /// Independent sums, so that the loop vectorises.
        const LANES: usize = 8;

        let state = &mut self.state;
        if state.stale == Stale::Nothing {
            for (&variable, basic) in state.variables.iter().zip(&state.basics) {
                state.values[variable as usize] = basic.value;
            }
        }
        let columns = self.column_count();
        self.own_work += self.row_count() + columns / 4;
        let (costs, last_costs) = self.costs[..columns].as_chunks::<LANES>();
        let (values, last_values) = self.state.values[..columns].as_chunks::<LANES>();
        let mut sums = [0.0; LANES];
        for (costs, values) in costs.iter().zip(values) {
            (0..LANES).for_each(|lane| sums[lane] += costs[lane] * values[lane]);
        }
        let rest = last_costs.iter().zip(last_values).map(|(cost, value)| cost * value);
        rest.chain(sums).sum()
    }

    /// What the wrong signs among the reduced costs take off the dual bound.
    pub(super) fn duality_loss(&mut self) -> f64 {
        self.own_work += self.variable_count();
        let loss = |variable: usize| {
            let gain = self.gain(variable);
            if gain <= 0.0 {
                return 0.0;
            }
            let best = self.state.bounds[variable].minimiser(self.state.reduced_costs[variable]);
            let distance = (best - self.state.values[variable]).abs();
            let is_noise = distance.is_infinite() && gain <= self.dual_tolerance(variable);
            if is_noise { 0.0 } else { gain * distance }
        };
        (0..self.variable_count()).map(loss).sum()
    }
}
