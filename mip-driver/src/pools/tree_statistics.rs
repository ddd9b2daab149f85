//! What the tree has seen so far, by which the other workers and the schedule judge it.

use serde::{Deserialize, Serialize};

/// The weight of one LP in the mean degeneracy, and the mean above which a tree counts as
/// degenerate. That is below the threshold for one LP, since cuts and branchings lower the share.
const NEW_LP_WEIGHT: f64 = 0.01;
const MOSTLY_DEGENERATE: f64 = 0.7;

/// The tree's pace is measured each time its work has grown by this factor.
const PACE_INTERVAL: f64 = 1.5;

/// What the rounds of cuts at the root have done.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct RootCuts {
    /// The rise of the LP's bound.
    pub(crate) gain: f64,
    pub(crate) work: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct TreeStatistics {
    pub(crate) first_lp_work: u64,
    pub(crate) root_cuts: Option<RootCuts>,
    /// The nodes that this thread has evaluated.
    pub(crate) nodes: u64,
    /// Whether nodes pass between this thread and others.
    pub(crate) is_shared: bool,
    /// The nodes whose first LP has been solved, and the iterations of those LPs.
    pub(crate) node_lps: u64,
    pub(crate) node_iterations: u64,
    /// Whether the dual bound is above that of the root.
    pub(crate) has_bound_moved: bool,
    pub(crate) infeasible_leaves: u64,
    pub(crate) cutoff_leaves: u64,
    /// Strong-branching LPs that were infeasible or left the objective as it was.
    pub(crate) strong_lps_without_gain: u64,
    /// Strong-branching LPs that raised the objective.
    pub(crate) strong_lps_with_gain: u64,
    /// The share of degenerate nonbasic variables in recent LPs, once one is solved.
    pub(crate) degeneracy: Option<f64>,
    /// The share of the tree that is done, counting each leaf as `2^-depth`.
    pub(crate) done: f64,
    /// The share of what was left of the tree that was done in the last interval.
    pub(crate) pace: f64,
    /// The work and the share that was done when the present interval began.
    interval_start: (u64, f64),
    /// The least bound of the nodes that floating point could not decide.
    pub(crate) undecided_bound: Option<f64>,
}

impl TreeStatistics {
    pub(crate) fn observe_degeneracy(&mut self, share: f64) {
        let mean = self.degeneracy.get_or_insert(share);
        *mean += NEW_LP_WEIGHT * (share - *mean);
    }

    pub(crate) fn measure_pace(&mut self, work: u64) {
        let (work_then, done_then) = self.interval_start;
        if work as f64 > PACE_INTERVAL * work_then as f64 {
            self.pace = (self.done - done_then) / (1.0 - done_then).max(f64::EPSILON);
            self.interval_start = (work, self.done);
        }
    }

    pub(crate) fn has_solved_lp(&self) -> bool {
        self.degeneracy.is_some()
    }

    pub(crate) fn is_degenerate(&self) -> bool {
        self.degeneracy.is_some_and(|share| share > MOSTLY_DEGENERATE)
    }

    pub(crate) fn leave_undecided(&mut self, bound: f64) {
        self.undecided_bound = Some(self.undecided_bound.map_or(bound, |least| least.min(bound)));
    }
}
