//! The hybrid branching score.
//!
//! A column's score is mostly the product of its two expected gains. Conflicts, failures and
//! inferences break ties, and count for more when the LP is degenerate.

use crate::node::{Direction, Fractional, SearchState};

/// The weights of the tie-breakers, beside 1 for the gains.
const CONFLICT_WEIGHT: f64 = 1e-2;
const FAILURE_WEIGHT: f64 = 1e-3;
const INFERENCE_WEIGHT: f64 = 1e-4;

/// The weight of the gains on a degenerate LP, where they say little.
const DEGENERATE_GAIN_WEIGHT: f64 = 1e-2;

/// These floors keep a direction with nothing from wiping out the other in their product. That of
/// the gains is a share of the mean gain.
const LEAST_GAIN_SHARE: f64 = 1e-4;
const LEAST_INFERENCES: f64 = 0.1;

const WORK_PER_CANDIDATE: usize = 100;

pub(super) struct Candidate {
    pub(super) fractional: Fractional,
    /// By its pseudocosts.
    pub(super) score: f64,
    tie_break: f64,
}

pub(super) struct Scorer {
    gain_weight: f64,
    mean_gain: f64,
    least_gain: f64,
}

/// A smaller change of an objective of this size is noise.
pub(super) fn least_gain(objective: f64) -> f64 {
    1e-6_f64.max(1e-9 * objective.abs())
}

/// Maps a value to between 0 and 1, and its mean to a half.
fn relative(value: f64, mean: f64) -> f64 {
    value / (value + mean).max(f64::MIN_POSITIVE)
}

impl Scorer {
    pub(super) fn new(state: &SearchState, is_degenerate: bool) -> Self {
        let (mean, noise) =
            (state.pseudocosts.mean_gain(), least_gain(state.relaxation.objective()));
        Self {
            gain_weight: if is_degenerate { DEGENERATE_GAIN_WEIGHT } else { 1.0 },
            mean_gain: mean.max(noise),
            least_gain: noise.max(LEAST_GAIN_SHARE * mean),
        }
    }

    /// The candidate's score if its two branches have these gains.
    pub(super) fn score(&self, candidate: &Candidate, gains: [f64; 2]) -> f64 {
        let product = gains[0].max(self.least_gain) * gains[1].max(self.least_gain);
        self.gain_weight * relative(product, self.mean_gain * self.mean_gain) + candidate.tie_break
    }

    /// The fractional columns of the highest priority, best first by what is known without an LP.
    pub(super) fn rank(&self, state: &mut SearchState) -> Vec<Candidate> {
        state.charge(WORK_PER_CANDIDATE * state.fractionals.len());
        let SearchState { engine, pseudocosts, fractionals, .. } = &*state;
        let inferences = |fractional| {
            let mean = |direction: Direction| engine.mean_inferences(direction.bound(fractional));
            (LEAST_INFERENCES + mean(Direction::Down)) * (LEAST_INFERENCES + mean(Direction::Up))
        };
        let count = fractionals.len() as f64;
        let mean_activity = fractionals.iter().map(|f| engine.activity(f.var)).sum::<f64>() / count;
        let mean_inferences = fractionals.iter().copied().map(inferences).sum::<f64>() / count;
        let candidate = |&fractional: &Fractional| {
            let [down, up] =
                Direction::BOTH.map(|d| pseudocosts.failure_rate(fractional.column, d));
            let tie_break = CONFLICT_WEIGHT
                * relative(engine.activity(fractional.var), mean_activity)
                + FAILURE_WEIGHT * relative(down + up, 2.0 * pseudocosts.mean_failure_rate())
                + INFERENCE_WEIGHT * relative(inferences(fractional), mean_inferences);
            let unscored = Candidate { fractional, score: 0.0, tie_break };
            Candidate { score: self.score(&unscored, pseudocosts.gains(fractional)), ..unscored }
        };
        let priority = |of: &Fractional| state.priorities.get(of.column).copied().unwrap_or(0);
        let highest = fractionals.iter().map(priority).max();
        let urgent = fractionals.iter().filter(|&of| Some(priority(of)) == highest);
        let mut candidates: Vec<Candidate> = urgent.map(candidate).collect();
        candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
        candidates
    }
}
