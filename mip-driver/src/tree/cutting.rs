//! Cuts below the root, where they pay.
//!
//! A cut slows every later LP, so a round must raise its node's bound by a fair part of what a
//! branching would. One that does not is withdrawn, and the pause before the next round doubles.

use crate::control::Backoff;
use crate::lp::LpStatus;
use crate::node::{SearchState, cut_rows};

/// A cut leaves the LP after it has been idle at this many nodes in a row.
const AGE_LIMIT: u32 = 15;

/// A round must gain this share of the mean pseudocost.
const LEAST_GAIN: f64 = 0.3;

/// The rounds may take this much work for each unit of the LP's.
const WORK_SHARE: f64 = 0.1;

/// In plunges.
const LONGEST_PAUSE: u32 = 100;

#[derive(Default)]
pub(super) struct Cutter {
    backoff: Backoff<LONGEST_PAUSE>,
    work: u64,
}

impl Cutter {
    /// Ages the cuts at a node whose LP is solved, and at the start of a plunge may add some. Says
    /// whether the LP has changed.
    pub(super) fn run(&mut self, state: &mut SearchState, starts_plunge: bool) -> bool {
        if !starts_plunge {
            state.cuts.ageing.observe(&state.relaxation.lp);
            return false;
        }
        state.cuts.age(&mut state.relaxation.lp, AGE_LIMIT);
        let is_due = self.backoff.is_due() && self.is_affordable(state);
        if is_due && state.solve_lp() == LpStatus::Optimal {
            let before = state.work();
            self.backoff.record(separate(state));
            self.work += state.work() - before;
        }
        true
    }

    fn is_affordable(&self, state: &SearchState) -> bool {
        state.task.tuning.cuts_tree
            && self.work as f64 <= WORK_SHARE * state.relaxation.lp.work() as f64
    }
}

/// Runs one round, and says whether it paid.
fn separate(state: &mut SearchState) -> bool {
    let needed = state.relaxation.objective() + LEAST_GAIN * state.pseudocosts.mean_gain();
    let count = cut_rows::separate(state, 0);
    let has_paid = count > 0
        && match state.solve_lp() {
            LpStatus::Optimal => {
                state.relaxation.objective() > needed + super::scoring::least_gain(needed)
            }
            LpStatus::Cutoff => state.incumbent.pruning_bound() > needed,
            status => status == LpStatus::Infeasible,
        };
    if has_paid {
        state.run.count("cuts.tree_rounds", 1);
    } else {
        state.cuts.withdraw(&mut state.relaxation.lp, count);
    }
    has_paid
}
