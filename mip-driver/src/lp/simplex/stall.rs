//! When to perturb the costs, and how strongly.
//!
//! A weak perturbation leaves ties for the ratio test to settle by the size of the pivot, and costs
//! next to nothing to take back, so it suits the short runs of a tree. On a long run the ratio test's
//! own tolerance wears it away and the method wanders. So the strength grows with the run.

/// Costs are perturbed after more than this many steps of length zero in a row.
const PATIENCE: u64 = 3;

/// A perturbation visits every variable. It waits until the run has done this much work for each,
/// at first and between two of them.
const FIRST_WAIT: u64 = 20;
const LATER_WAIT: u64 = 100;

/// The strength rises by one in this many iterations, up to a limit at which the optimal basis
/// still seldom changes.
const ITERATIONS_PER_STRENGTH: f64 = 8.0;
const GREATEST_STRENGTH: f64 = 200.0;

/// Watches one run of the dual simplex.
pub(super) struct StallWatch {
    variable_count: u64,
    pub(super) steps: u64,
    zero_steps: u64,
    /// The total of work before which there is no perturbation.
    wait_until: u64,
}

impl StallWatch {
    pub(super) fn new(variable_count: usize, steps: u64, work: u64) -> Self {
        let variable_count = variable_count as u64;
        Self {
            variable_count,
            steps,
            zero_steps: 0,
            wait_until: work + FIRST_WAIT * variable_count,
        }
    }

    /// Notes the step that is about to be taken. If the costs are to be perturbed first, how strongly.
    pub(super) fn observe(&mut self, is_zero: bool, work: u64) -> Option<f64> {
        self.steps += 1;
        self.zero_steps = if is_zero { self.zero_steps + 1 } else { 0 };
        if self.zero_steps <= PATIENCE || work < self.wait_until {
            return None;
        }
        self.zero_steps = 0;
        self.wait_until = work + LATER_WAIT * self.variable_count;
        Some((self.steps as f64 / ITERATIONS_PER_STRENGTH).clamp(1.0, GREATEST_STRENGTH))
    }
}
