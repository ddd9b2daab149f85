//! The primal simplex, with Devex pricing and Harris's ratio test.
//!
//! It starts from a feasible basis: after cost shifts are taken back, or after the costs change. It
//! is also what finds unbounded rays. Where a step would be zero, the blocking bound is moved out
//! a little; the dual simplex takes such moves back.

use rand::Rng;

use super::pivot::value_at;
use super::{Budget, Halt, Place, Simplex, Stale, TIGHTEST_TOLERANCE};
use crate::lp::sparse::{Entry, TINY, refill};

/// Smaller entries of the pivot column do not block.
const LEAST_PIVOT: f64 = 1e-9;

/// Bounds are perturbed after this many steps of length zero in a row.
const STALL: usize = 30;

/// A perturbed bound moves by one to two times this share of one plus its size.
const PERTURBATION: f64 = 1e-6;

/// Devex weights only grow. Beyond this they say little, and start over.
const LARGEST_DEVEX_WEIGHT: f64 = 1e8;

/// The basic variable that ends a step.
#[derive(Clone, Copy)]
struct Blocker {
    position: usize,
    pivot: f64,
    /// Positive if it falls to its lower bound.
    rate: f64,
    step: f64,
}

impl Simplex {
    /// Iterates until no reduced cost has the wrong sign.
    pub(super) fn run_primal(&mut self, budget: Budget) -> Result<(), Halt> {
        self.find_attractive();
        if !self.attractive.is_empty() {
            self.state.is_dual_feasible = false;
            self.dual_noise = TINY * self.state.duals.iter().fold(0.0, |most, y| y.abs().max(most));
            refill(&mut self.devex_weights, self.units.len(), 1.0);
        }
        let mut zero_steps = 0;
        while let Some(entering) = self.choose_entering() {
            self.check_budget(budget)?;
            zero_steps = if self.iterate_primal(entering)? { 0 } else { zero_steps + 1 };
            if self.state.stale != Stale::Nothing {
                self.refresh(budget.stop)?;
                self.find_attractive();
            }
            if zero_steps >= STALL {
                self.perturb_bounds();
                zero_steps = 0;
            }
        }
        self.state.is_dual_feasible = true;
        Ok(())
    }

    fn find_attractive(&mut self) {
        self.attractive.reset(self.variable_count());
        let variables = self.state.places.iter().zip(&self.state.reduced_costs).enumerate();
        for (variable, (place, &reduced_cost)) in variables {
            if place.gain(reduced_cost) > TIGHTEST_TOLERANCE {
                self.attractive.insert(variable);
            }
        }
        self.own_work += self.variable_count();
    }

    fn choose_entering(&mut self) -> Option<usize> {
        let mut attractive = std::mem::take(&mut self.attractive);
        let (mut best, mut best_merit) = (None, 0.0);
        attractive.retain(|variable| {
            let gain = self.gain(variable);
            let is_attractive = gain > self.dual_tolerance(variable);
            if is_attractive && gain * gain > best_merit * self.devex_weights[variable] {
                (best, best_merit) = (Some(variable), gain * gain / self.devex_weights[variable]);
            }
            self.own_work += 4;
            is_attractive
        });
        self.attractive = attractive;
        best
    }

    /// Moves `entering` as far as it can go, and tells whether that was any way at all.
    fn iterate_primal(&mut self, entering: usize) -> Result<bool, Halt> {
        let reduced_cost = self.state.reduced_costs[entering];
        let direction = -reduced_cost.signum();
        self.compute_pivot_column(entering, false);
        let own_bound = self.state.bounds[entering].minimiser(reduced_cost);
        let own_step = (own_bound - self.state.values[entering]).abs();
        match self.find_blocker(direction).filter(|blocker| blocker.step < own_step) {
            Some(blocker) => return self.pivot_on(blocker, entering),
            None if own_step.is_finite() => {
                self.move_near(entering, own_bound);
                self.settle_moves();
                self.iterations += 1;
            }
            None if self.factor.update_count() > 0 => self.state.invalidate(Stale::Factors),
            None => {
                let basics = self.pivot_column.iter().map(|entry| Entry {
                    index: self.state.variables[entry.index()],
                    value: -direction * entry.value,
                });
                self.ray.clear();
                self.ray.extend(basics.chain([Entry::new(entering, direction)]));
                return Err(Halt::Ray);
            }
        }
        Ok(true)
    }

    /// Of the variables that block before any passes its tolerance, that with the largest pivot.
    fn find_blocker(&mut self, direction: f64) -> Option<Blocker> {
        self.own_work += 8 * self.pivot_column.len();
        let state = &self.state;
        let entries = self.pivot_column.iter().filter(|entry| { entry.value }.abs() > LEAST_PIVOT);
        let reach = entries.clone().fold(f64::MAX, |reach, entry| {
            let (basic, rate) = (&state.basics[entry.index()], direction * entry.value);
            let limit = if rate > 0.0 { basic.floor } else { basic.ceiling };
            reach.min(((basic.value - limit) / rate).max(0.0))
        });
        let blockers = entries.map(|entry| {
            let (position, rate) = (entry.index(), direction * entry.value);
            let bound = state.bounds[state.variables[position] as usize].minimiser(rate);
            let step = (state.basics[position].value - bound) / rate;
            Blocker { position, pivot: entry.value, rate, step }
        });
        blockers
            .filter(|blocker| blocker.step <= reach)
            .max_by(|a, b| a.pivot.abs().total_cmp(&b.pivot.abs()))
    }

    fn pivot_on(&mut self, blocker: Blocker, entering: usize) -> Result<bool, Halt> {
        let Blocker { position, pivot, rate, step } = blocker;
        self.compute_inverse_row(position);
        self.compute_pivot_row();
        if !self.is_stable(value_at(&self.pivot_row, entering), pivot)? {
            return Ok(true);
        }
        let leaving = self.state.variables[position] as usize;
        let bounds = &mut self.state.bounds[leaving];
        if step < -TIGHTEST_TOLERANCE {
            let value = self.state.basics[position].value;
            if bounds.lower == bounds.upper {
                (bounds.lower, bounds.upper) = (value, value);
            }
            (bounds.lower, bounds.upper) = (bounds.lower.min(value), bounds.upper.max(value));
            self.state.pending.insert(leaving);
        }
        let bound = bounds.minimiser(rate);
        self.compute_edge_products();
        self.exchange(position, bound, entering, pivot);
        self.update_devex(entering, leaving, pivot);
        Ok(step > TIGHTEST_TOLERANCE)
    }

    fn update_devex(&mut self, entering: usize, leaving: usize, pivot: f64) {
        let reference = self.devex_weights[entering] / (pivot * pivot);
        for &entry in self.pivot_row.iter() {
            let variable = entry.index();
            let weight = &mut self.devex_weights[variable];
            *weight = weight.max(reference * entry.value * entry.value);
            self.attractive.insert_if(variable, self.gain(variable) > TIGHTEST_TOLERANCE);
        }
        self.devex_weights[leaving] = reference.max(1.0);
        if reference > LARGEST_DEVEX_WEIGHT {
            self.devex_weights.fill(1.0);
        }
        self.own_work += 3 * self.pivot_row.len();
    }

    /// Moves the bounds of the basic variables out by small random amounts.
    fn perturb_bounds(&mut self) {
        for position in 0..self.row_count() {
            let variable = self.state.variables[position] as usize;
            debug_assert_eq!(self.state.places[variable], Place::Basic);
            let share = PERTURBATION * (1.0 + self.random.0.random::<f64>());
            let bounds = &mut self.state.bounds[variable];
            if bounds.lower < bounds.upper {
                bounds.lower -= share * (1.0 + bounds.lower.abs());
                bounds.upper += share * (1.0 + bounds.upper.abs());
                self.state.pending.insert(variable);
                self.load_bounds(position);
            }
        }
        self.own_work += 12 * self.row_count();
    }
}
