//! How `auto` shares the work between the tree and the CP search.
//!
//! Nobody can tell how near a clause-learning search is to its proof. But its conflicts show how
//! well it is doing: where it wins they span few levels, and where it is lost they span dozens. So
//! its share falls with the square of its recent glue. It starts higher the less the LP can tell,
//! rises while the search improves the incumbent or the bound, and falls while the tree is visibly
//! nearing its end. All of this is counted in work,
//! never in time, so a run stays deterministic.

use super::Evidence;
use super::portfolio::Gain;
use crate::node::SearchState;

/// A slice is this share of the CP search's work so far, within the two sizes.
const SLICE_SHARE: u64 = 8;
const SMALLEST_SLICE: u64 = 1_000_000;
const LARGEST_SLICE: u64 = 150_000_000;

/// Beside other threads a slice is a smaller share, since their updates wait for its end.
const SHARED_SLICE_SHARE: u64 = 24;

/// The most of its time that a thread which holds nodes gives to the CP search.
const FULL_TIME: f64 = 0.95;

/// The CP search's work for each unit of the tree's at `USUAL_GLUE`: before the first LP is solved,
/// when that LP is degenerate, and when it is not.
const RATIO_BEFORE_LP: f64 = 1.5;
const RATIO_IF_DEGENERATE: f64 = 5.0;
const RATIO_OTHERWISE: f64 = 0.2;
const USUAL_GLUE: f64 = 12.0;

/// Low glue raises the ratio by at most this factor.
const LARGEST_FACTOR: f64 = 2.0;

/// The ratio never falls below this, so that the search can show when it has become useful.
const LEAST_RATIO: f64 = 0.015;

/// The tree's pace is measured each time its work has grown by this factor. A tree that is on its
/// way to an end divides the ratio by one plus its pace times the weight, down to the limit.
const CHECKPOINT_GROWTH: f64 = 1.5;
const PACE_WEIGHT: f64 = 100.0;
const STRONGEST_DAMPING: f64 = 0.1;

/// While there is no solution the search gets this much on top of its factor, whatever its glue.
const NEED_OF_A_SOLUTION: f64 = 0.1;

/// What is left of the past after each slice.
const FADING: f64 = 0.8;

/// The work that the search gets before anything else, for each nonzero of the problem.
const OPENING_PER_NONZERO: f64 = 400.0;

/// A thread's place among those of a search. The coordinator has number 0.
#[derive(Clone, Copy)]
pub(crate) struct WorkerId {
    pub(crate) number: usize,
    pub(crate) threads: usize,
}

impl Default for WorkerId {
    fn default() -> Self {
        Self { number: 0, threads: 1 }
    }
}

impl WorkerId {
    /// This thread's ratio, if that of all together is to be `overall`. A tree divides among threads
    /// far better than a proof does, so the first worker takes all of the CP search that it can.
    fn ratio(self, overall: f64) -> f64 {
        if self.threads == 1 {
            return overall;
        }
        let due = self.threads as f64 * overall / (1.0 + overall);
        let rest = (due - FULL_TIME) / (self.threads - 1) as f64;
        let time = if self.number == 1 { due } else { rest }.clamp(0.0, FULL_TIME);
        (time / (1.0 - time)).max(LEAST_RATIO)
    }
}

#[derive(Default)]
pub(super) struct Share {
    pub(super) worker_id: WorkerId,
    /// The work that the CP search has earned and not yet spent.
    credit: f64,
    /// The work of the tree and of the CP search when the credit was last updated.
    tree_work: u64,
    own_work: u64,
    /// Faded sums over the slices.
    glue: f64,
    conflicts: f64,
    /// The faded share of the slices that improved a bound.
    success: f64,
    /// The tree's work and its finished share at the last measurement of its pace.
    checkpoint: (u64, f64),
    /// The share of what was left of the tree that was finished between the last two.
    tree_pace: f64,
}

impl Share {
    /// Whether the CP search is due a slice after `own_work`.
    pub(super) fn is_due(
        &mut self,
        state: &SearchState<'_, '_>,
        own_work: u64,
        evidence: &Evidence,
    ) -> bool {
        let tree_work = state.work() - own_work;
        let (work_then, done_then) = self.checkpoint;
        if tree_work as f64 > CHECKPOINT_GROWTH * work_then as f64 {
            self.tree_pace = (evidence.tree_done - done_then) / (1.0 - done_then).max(f64::EPSILON);
            self.checkpoint = (tree_work, evidence.tree_done);
        }
        let earned = match self.tree_work {
            0 if state.is_nested => 0.0,
            0 => OPENING_PER_NONZERO * state.problem.rows.nonzero_count() as f64,
            before => {
                self.worker_id.ratio(self.ratio(state, evidence)) * (tree_work - before) as f64
            }
        };
        self.credit += earned - (own_work - self.own_work) as f64;
        (self.tree_work, self.own_work) = (tree_work.max(1), own_work);
        self.credit > 0.0
    }

    /// The work of the next slice after `own_work`.
    pub(super) fn slice(&self, own_work: u64) -> u64 {
        let share = if self.worker_id.threads > 1 { SHARED_SLICE_SHARE } else { SLICE_SHARE };
        (own_work / share).clamp(SMALLEST_SLICE, LARGEST_SLICE)
    }

    /// Takes work off the CP search's account.
    pub(super) fn refund(&mut self, work: u64) {
        self.credit += work as f64;
    }

    pub(super) fn record(&mut self, gain: Gain) {
        self.success = FADING * self.success + (1.0 - FADING) * f64::from(gain.is_success);
        if gain.is_unrestricted {
            self.glue = FADING * self.glue + gain.glue as f64;
            self.conflicts = FADING * self.conflicts + gain.conflicts as f64;
        }
    }

    /// The CP search's work for each unit of the tree's.
    fn ratio(&self, state: &SearchState<'_, '_>, evidence: &Evidence) -> f64 {
        if state.run.options.tuning.rapid_ratio > 0.0 {
            return state.run.options.tuning.rapid_ratio;
        }
        let usual = match evidence.degeneracy {
            None => RATIO_BEFORE_LP,
            Some(_) if evidence.is_degenerate() => RATIO_IF_DEGENERATE,
            Some(_) => RATIO_OTHERWISE,
        };
        let factor = (USUAL_GLUE * self.conflicts / self.glue.max(1.0)).powi(2).min(LARGEST_FACTOR);
        let share_of_integers =
            state.bridge.integers().len() as f64 / state.problem.column_count() as f64;
        let need = f64::from(!state.has_solution()) * NEED_OF_A_SOLUTION;
        let damping = (1.0 + PACE_WEIGHT * self.tree_pace).recip().max(STRONGEST_DAMPING);
        (usual * (damping * factor + self.success + need) * share_of_integers.powi(2))
            .max(LEAST_RATIO)
    }
}
