//! When to stop cutting at the root.
//!
//! The first rounds close most of the gap, and later ones mostly make the LP larger. So a round has
//! stalled if it adds little to what the earlier ones gained. On a degenerate LP the bound can stand
//! still while the point improves, so a round that leaves fewer integers fractional has not stalled.

/// Rounds in a row that may stall.
const MAX_STALLS: u32 = 3;

const MAX_ROUNDS: u32 = 100;

/// A round must add this share of the gain so far.
const MIN_RELATIVE_GAIN: f64 = 0.002;

/// After a restart, a round that closes less than this share of the gap counts as two stalls.
const MIN_CLOSED_GAP: f64 = 0.02;

/// A gain below this share of the objective is noise.
const NOISE: f64 = 1e-8;

/// A round must bring the count of fractional integers to this share of its least so far.
const FRACTIONAL_SHARE: f64 = 0.9;

/// The progress of a loop of cutting rounds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rounds {
    count: u32,
    stalls: u32,
    first_objective: f64,
    /// The objective after the last round that did not stall.
    objective: f64,
    least_fractional: usize,
    /// The objective that the bound has to reach, if progress is measured by that.
    cutoff: Option<f64>,
}

impl Rounds {
    /// For a root whose rows hold the cuts of an earlier one. What is left to gain is then often
    /// tiny, so a round is judged by how much it closes of the gap to the `cutoff`.
    pub(crate) fn after_restart(cutoff: f64) -> Self {
        Self { cutoff: cutoff.is_finite().then_some(cutoff), ..Self::default() }
    }

    /// Call it with the LP's objective and its count of fractional integers before each round, the
    /// first one included. The loop also ends when a round finds no cut.
    pub(crate) fn should_continue(&mut self, objective: f64, fractional: usize) -> bool {
        if self.count == 0 {
            (self.first_objective, self.objective) = (objective, objective);
            self.least_fractional = fractional;
        } else {
            let needed = MIN_RELATIVE_GAIN * (objective - self.first_objective)
                + NOISE * objective.abs().max(1.0);
            let has_progressed = objective - self.objective > needed
                || (fractional as f64) < FRACTIONAL_SHARE * self.least_fractional as f64;
            let closed = |cutoff| (objective - self.objective) / (cutoff - self.objective);
            self.stalls = match self.cutoff.map(closed) {
                Some(share) if share < MIN_CLOSED_GAP => self.stalls + 2,
                _ if has_progressed => 0,
                _ => self.stalls + 1,
            };
            self.objective = objective;
            self.least_fractional = self.least_fractional.min(fractional);
        }
        self.count += 1;
        fractional > 0 && self.stalls < MAX_STALLS && self.count <= MAX_ROUNDS
    }
}
