//! The dual simplex: it keeps the reduced costs' signs right and drives the violations out.
//!
//! The leaving position is the one with the steepest edge: the largest squared violation over the
//! squared norm of its row of the inverse. A start with wrong signs flips the boxed variables, and
//! for the rest solves the problem whose bounds are the directions in which the true ones are open.

use super::pivot::value_at;
use super::stall::StallWatch;
use super::{Bounds, Budget, DUAL_TOLERANCE, Halt, Place, Simplex, Stale, TIGHTEST_TOLERANCE};
use crate::lp::sparse::Entry;

/// Smaller entries of the pivot row do not enter, and with old factors they may be pure error.
const LEAST_PIVOT: f64 = 1e-7;
const LEAST_FRESH_PIVOT: f64 = 1e-9;

/// A position is chosen anew if its true weight is this many times the one it was chosen with.
const WEIGHT_SURPRISE: f64 = 1.5;

/// A step counts as zero if the entering reduced cost is below this.
const ZERO_STEP: f64 = 1e-9;

/// A reduced cost below this is rounding error.
const ROUNDING: f64 = 1e-12;

/// Wrong signs up to this size are shifted away, which is cheaper than a flip or a first phase.
const SHIFTABLE: f64 = 100.0 * DUAL_TOLERANCE;

/// The first phase's bound on a free variable. It is wide, so that they become basic early.
const FREE_BOX: f64 = 1000.0;

/// Without a proof of infeasibility, a violation up to this many tolerances is let pass.
const FORGIVABLE: f64 = 4.0;

impl Simplex {
    pub(super) fn reach_dual_feasibility(&mut self, budget: Budget) -> Result<(), Halt> {
        if self.state.is_dual_feasible {
            return Ok(());
        }
        if !self.flip_to_dual_feasibility() {
            self.run_first_phase(budget)?;
            self.flip_to_dual_feasibility();
            self.shift_to_dual_feasibility();
        }
        self.state.is_dual_feasible = true;
        Ok(())
    }

    /// Mends the wrong signs that are small or that a flip mends, and tells whether that was all.
    fn flip_to_dual_feasibility(&mut self) -> bool {
        let mut is_mended = true;
        for variable in 0..self.variable_count() {
            let gain = self.gain(variable);
            if gain <= DUAL_TOLERANCE {
                continue;
            }
            let best = self.state.bounds[variable].minimiser(self.state.reduced_costs[variable]);
            if gain <= SHIFTABLE {
                self.perturb(variable, 1.0);
            } else if best.is_finite() {
                self.move_near(variable, best);
            } else {
                is_mended = false;
            }
        }
        self.own_work += self.variable_count();
        self.settle_moves();
        is_mended
    }

    fn run_first_phase(&mut self, budget: Budget) -> Result<(), Halt> {
        for variable in 0..self.variable_count() {
            let Bounds { lower, upper } = self.state.wanted[variable];
            let (lower, upper) = match (lower.is_finite(), upper.is_finite()) {
                (true, true) => (0.0, 0.0),
                (true, false) => (0.0, 1.0),
                (false, true) => (-1.0, 0.0),
                (false, false) => (-FREE_BOX, FREE_BOX),
            };
            self.set_working_bounds(variable, Bounds { lower, upper });
            self.state.pending.insert(variable);
        }
        self.rhs.clear();
        self.compute_values();
        match self.run_dual(Budget { cutoff: f64::INFINITY, ..budget }) {
            // Zero is feasible here, so being blocked is rounding error and the phase is over.
            Ok(()) | Err(Halt::Blocked { .. }) => {}
            Err(halt) => {
                self.state.is_dual_feasible = false;
                return Err(halt);
            }
        }
        self.apply_bounds()?;
        self.compute_values();
        Ok(())
    }

    /// Iterates until the basic values are within their bounds.
    pub(super) fn run_dual(&mut self, budget: Budget) -> Result<(), Halt> {
        let (mut next_cutoff_test, mut patience) = (0, 1);
        let earlier_steps = *self.dual_steps.get_or_insert(0);
        let mut watch = StallWatch::new(self.variable_count(), earlier_steps, self.work());
        loop {
            if self.state.stale != Stale::Nothing {
                self.refresh(budget.stop)?;
                if !self.flip_to_dual_feasibility() {
                    self.shift_to_dual_feasibility();
                }
                self.state.is_dual_feasible = true;
            }
            if self.state.objective > budget.cutoff && self.iterations >= next_cutoff_test {
                self.test_cutoff(budget.cutoff)?;
                next_cutoff_test = self.iterations + patience;
                patience *= 2;
                continue;
            }
            let Some(position) = self.choose_leaving() else { return Ok(()) };
            self.check_budget(budget).inspect_err(|_| self.dual_steps = Some(watch.steps))?;
            let weight = self.state.basics[position].weight;
            self.compute_inverse_row(position);
            if self.state.basics[position].weight <= WEIGHT_SURPRISE * weight {
                self.iterate_dual(position, &mut watch)?;
            }
        }
    }

    /// Halts if the dual bound under the true costs is beyond the cutoff.
    fn test_cutoff(&mut self, cutoff: f64) -> Result<(), Halt> {
        self.state.objective = self.true_objective();
        if self.state.objective <= cutoff {
            return Ok(());
        }
        self.remove_shifts();
        if self.state.objective - self.duality_loss() > cutoff
            && self.is_accurate()
            && self.state.objective > cutoff
        {
            return Err(Halt::Cutoff);
        }
        self.shift_to_dual_feasibility();
        Ok(())
    }

    fn choose_leaving(&mut self) -> Option<usize> {
        let basics = &self.state.basics[..];
        let (mut best, mut best_merit, mut count) = (None, 0.0, 0);
        self.state.violated.retain(|position| {
            let basic = &basics[position];
            let violation = basic.violation();
            let square = violation * violation.abs();
            if square > best_merit * basic.weight {
                (best, best_merit) = (Some(position), square / basic.weight);
            }
            count += 1;
            violation > 0.0
        });
        self.own_work += 2 * count + self.state.violated.words.len();
        best
    }

    /// The entry of the pivot row that enters. If the steps keep being zero, the ties are broken.
    fn choose_entry(&mut self, sign: f64, slope: f64, watch: &mut StallWatch) -> Option<Entry> {
        let least = if self.factor.update_count() == 0 { LEAST_FRESH_PIVOT } else { LEAST_PIVOT };
        let entry = self.ratio_test.choose(&self.state, &self.pivot_row, sign, slope, least)?;
        let is_zero = self.gain(entry.index()) >= -ZERO_STEP;
        let Some(strength) = watch.observe(is_zero, self.work()) else { return Some(entry) };
        self.perturb_all(strength);
        self.ratio_test.choose(&self.state, &self.pivot_row, sign, slope, least)
    }

    /// Takes the variable at `position` out, once its row of the inverse has been computed.
    fn iterate_dual(&mut self, position: usize, watch: &mut StallWatch) -> Result<(), Halt> {
        let basic = self.state.basics[position];
        let sign = if basic.value > basic.ceiling { 1.0 } else { -1.0 };
        self.compute_pivot_row();
        let entry = self
            .choose_entry(sign, basic.violation(), watch)
            .ok_or(Halt::Blocked { position, sign })?;
        let entering = entry.index();
        self.compute_pivot_column(entering, true);
        let pivot = value_at(&self.pivot_column, position);
        if !self.is_stable(entry.value, pivot)? {
            return Ok(());
        }
        self.flip_passed();
        let reduced_cost = self.state.reduced_costs[entering];
        if sign * reduced_cost * pivot < 0.0 {
            // The step would go backwards. Rounding error is not worth the cost of a shift.
            if reduced_cost.abs() > ROUNDING {
                self.shift_to(entering, 0.0);
            }
            self.state.reduced_costs[entering] = 0.0;
        }
        let bound = self.state.bounds[self.state.variables[position] as usize].minimiser(-sign);
        self.exchange(position, bound, entering, pivot);
        Ok(())
    }

    fn flip_passed(&mut self) {
        let ratio_test = std::mem::take(&mut self.ratio_test);
        for variable in ratio_test.flips() {
            let Bounds { lower, upper } = self.state.bounds[variable];
            let is_at_lower = self.state.places[variable] == Place::Lower;
            self.move_near(variable, if is_at_lower { upper } else { lower });
        }
        self.ratio_test = ratio_test;
        self.settle_moves();
    }

    /// Finds a way on after the row of a blocked `position` has failed to prove infeasibility.
    pub(in crate::lp) fn unblock(&mut self, position: usize) -> Result<(), Halt> {
        if self.factor.update_count() > 0 {
            self.state.invalidate(Stale::Factors);
            return Ok(());
        }
        let tolerance = self.tolerance(self.state.variables[position] as usize, 0.0);
        let basic = &mut self.state.basics[position];
        if basic.violation() > FORGIVABLE * tolerance.max(TIGHTEST_TOLERANCE) {
            return Err(Halt::Trouble);
        }
        (basic.floor, basic.ceiling) =
            (basic.floor.min(basic.value), basic.ceiling.max(basic.value));
        Ok(())
    }
}
