//! Bounds, their tolerances, and the moves of nonbasic variables.
//!
//! A changed bound is only noted. The next solve moves all noted variables and updates the basic
//! values with one sparse solve.

use super::{Bounds, DUAL_TOLERANCE, Halt, PRIMAL_TOLERANCE, Place, Simplex};
use crate::lp::sparse::{Entry, TINY};

/// A variable whose bounds are both further than this from zero rests at zero if it may.
const DISTANT: f64 = 1e7;

/// After a step of this size, rounding error in the values may be near their tolerance.
pub(super) const LARGE_STEP: f64 = 1e4;

/// A big-M row needs a far tighter tolerance once it is scaled, but doubles deliver no more than this.
pub(super) const TIGHTEST_PRIMAL_TOLERANCE: f64 = 1e-12;

impl Simplex {
    /// Takes the bounds in the problem's terms.
    #[inline]
    pub(in crate::lp) fn want_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        // Units are powers of two, so both ways of scaling are exact, and most calls change nothing.
        let (unit, wanted) = (self.units[variable], &mut self.state.wanted[variable]);
        if (wanted.lower * unit, wanted.upper * unit) != (lower, upper) {
            *wanted = Bounds { lower: lower / unit, upper: upper / unit };
            self.state.pending.insert(variable);
        }
    }

    /// How far `variable` may pass `bound`, so that the tolerance holds both scaled and unscaled.
    #[inline]
    pub(super) fn tolerance(&self, variable: usize, bound: f64) -> f64 {
        let size = bound.abs().min(f64::MAX);
        let unscaled = PRIMAL_TOLERANCE * size.max(1.0 / self.units[variable]);
        unscaled
            .min(PRIMAL_TOLERANCE)
            .max(self.leniency * TIGHTEST_PRIMAL_TOLERANCE.max(TINY * size))
    }

    /// Copies the bounds of the variable at `position` to where the iterations read them.
    #[inline]
    pub(super) fn load_bounds(&mut self, position: usize) {
        let variable = self.state.variables[position] as usize;
        let Bounds { lower, upper } = self.state.bounds[variable];
        let floor = lower - self.tolerance(variable, lower);
        let ceiling = upper + self.tolerance(variable, upper);
        let basic = &mut self.state.basics[position];
        (basic.floor, basic.ceiling) = (floor, ceiling);
        self.state.violated.insert_if(position, basic.violation() > 0.0);
    }

    /// Makes `variable` nonbasic at its bound nearest to `target`. Basic values do not follow.
    #[inline]
    pub(super) fn rest_near(&mut self, variable: usize, target: f64) {
        let Bounds { lower, upper } = self.state.bounds[variable];
        let is_lower_nearer = upper == f64::INFINITY || target - lower <= upper - target;
        (self.state.places[variable], self.state.values[variable]) = if lower >= upper {
            (Place::Fixed, if lower.is_finite() { lower } else { 0.0 })
        } else if lower < -DISTANT && upper > DISTANT && target != lower && target != upper {
            (Place::Free, 0.0)
        } else if is_lower_nearer {
            (Place::Lower, lower)
        } else {
            (Place::Upper, upper)
        };
    }

    /// Moves a nonbasic variable to its bound nearest to `target`, and notes in `rhs` what the
    /// basic values owe for it. [`Self::settle_moves`] pays that.
    #[inline]
    pub(super) fn move_near(&mut self, variable: usize, target: f64) {
        let before = self.state.values[variable];
        self.rest_near(variable, target);
        let step = self.state.values[variable] - before;
        if step != 0.0 {
            let column = self.matrix.line(variable).iter();
            self.rhs.extend(column.map(|entry| Entry::new(entry.index(), step * entry.value)));
            self.state.objective += step * self.state.reduced_costs[variable];
            self.state.is_suspect |= step.abs() > LARGE_STEP;
        }
    }

    pub(super) fn settle_moves(&mut self) {
        if !self.rhs.is_empty() {
            self.factor.solve(&self.rhs, &mut self.solution);
            self.state.step_basics(1.0, &self.solution);
            self.own_work += 2 * (self.rhs.len() + self.solution.len());
            self.rhs.clear();
        }
    }

    /// Makes the wanted bounds the working ones.
    pub(super) fn apply_bounds(&mut self) -> Result<(), Halt> {
        let mut pending = std::mem::take(&mut self.state.pending);
        let mut outcome = Ok(());
        pending.retain(|variable| {
            let Bounds { lower, upper } = self.state.wanted[variable];
            let has_room = lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY
                || lower - upper <= self.tolerance(variable, 0.0);
            if has_room {
                self.set_working_bounds(variable, Bounds { lower, upper });
            } else {
                outcome = Err(Halt::Crossed(variable));
            }
            !has_room
        });
        self.state.pending = pending;
        self.settle_moves();
        outcome
    }

    /// A nonbasic variable goes to the bound that its reduced cost asks for, if there is one.
    pub(super) fn set_working_bounds(&mut self, variable: usize, bounds: Bounds) {
        self.own_work += 12;
        self.state.bounds[variable] = bounds;
        let (place, value) = (self.state.places[variable], self.state.values[variable]);
        match place {
            Place::Basic => return self.load_bounds(self.state.positions[variable] as usize),
            Place::Fixed if bounds.lower == value && bounds.upper == value => return,
            Place::Fixed => self.compute_reduced_cost(variable),
            _ => {}
        }
        let reduced_cost = self.state.reduced_costs[variable];
        let is_indifferent = reduced_cost.abs() <= DUAL_TOLERANCE;
        let best = bounds.minimiser(reduced_cost);
        self.move_near(variable, if is_indifferent || best.is_infinite() { value } else { best });
        if self.state.places[variable].is_movable() {
            self.state.is_dual_feasible &= is_indifferent || best.is_finite();
            self.pricing.list(&self.matrix, variable);
        }
    }

    pub(super) fn is_primal_feasible(&mut self) -> bool {
        self.state.violated.retain(|position| self.state.basics[position].violation() > 0.0);
        self.state.violated.is_empty()
    }
}
