//! What a run that has reached its limit leaves for the next one.
//!
//! Between two solves the costs are the true ones, so many reduced costs of a perturbed run have the
//! wrong sign. Mending them by flips would undo much of the run's progress, at every pause. So the
//! shifts are put back when it goes on. Any shifts are sound, whatever has happened in between.

use super::Simplex;

#[derive(Clone, Debug)]
pub(super) struct Pause {
    variable_count: usize,
    shifts: Vec<(usize, f64)>,
    /// The steps of the dual simplex so far, or `None` if the primal simplex has taken over.
    dual_steps: Option<u64>,
}

impl Simplex {
    /// Call it before the shifts are removed.
    pub(in crate::lp) fn pause(&mut self) {
        let mut shifts = Vec::new();
        self.shifted.retain(|variable| {
            shifts.push((variable, self.shifts[variable]));
            true
        });
        let (variable_count, dual_steps) = (self.variable_count(), self.dual_steps);
        self.state.pause = Some(Pause { variable_count, shifts, dual_steps });
    }

    /// Goes back to where the last run has paused, if it has. The factors must not be stale.
    pub(super) fn resume(&mut self) {
        let pause = self.state.pause.take();
        let Some(pause) = pause.filter(|it| it.variable_count == self.variable_count()) else {
            return;
        };
        self.keeps_basis |= pause.dual_steps.is_none();
        self.dual_steps = pause.dual_steps;
        for (variable, shift) in pause.shifts {
            self.shifts[variable] += shift;
            self.shifted.insert(variable);
            self.note_cost_change(variable, shift);
        }
        self.settle_cost_changes();
    }
}
