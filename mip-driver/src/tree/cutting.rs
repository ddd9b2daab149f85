//! Cuts below the root, where they pay.
//!
//! A cut slows every later LP, so a round must raise its node's bound by a fair part of what a
//! branching would. One that does not is withdrawn, and the pause before the next round doubles.

use crate::lp::LpStatus;
use crate::node::{CutRows, SearchState};

/// A cut leaves the LP after it has been idle at this many nodes in a row.
const AGE_LIMIT: u32 = 15;

/// A round must gain this share of the mean pseudocost.
const LEAST_GAIN: f64 = 0.3;

/// The rounds may take this much work for each unit of the LP's.
const WORK_SHARE: f64 = 0.1;

/// In plunges.
const LONGEST_PAUSE: u32 = 100;

/// The most rounds of the user's cuts. At the root an exact separator should run to its end.
const USER_ROUNDS_AT_ROOT: u32 = 500;
const USER_ROUNDS: u32 = 10;

#[derive(Default)]
pub(super) struct Cutter {
    pause: u32,
    /// The plunges until the next round.
    wait: u32,
    work: u64,
}

impl Cutter {
    /// Ages the cuts at a node whose LP is solved, and at the start of a plunge may add some. Says
    /// whether the LP has changed.
    pub(super) fn run(
        &mut self,
        cuts: &mut CutRows,
        state: &mut SearchState<'_, '_>,
        starts_plunge: bool,
    ) -> bool {
        if !starts_plunge {
            cuts.observe(&state.relaxation.lp);
            return false;
        }
        cuts.age(&mut state.relaxation.lp, AGE_LIMIT);
        if self.wait > 0 {
            self.wait -= 1;
        } else if self.is_affordable(state) && state.solve_lp(u64::MAX) == LpStatus::Optimal {
            let before = state.work();
            self.pause = if separate(cuts, state) {
                self.pause / 2
            } else {
                (2 * self.pause + 1).min(LONGEST_PAUSE)
            };
            self.wait = self.pause;
            self.work += state.work() - before;
        }
        true
    }

    fn is_affordable(&self, state: &SearchState<'_, '_>) -> bool {
        state.run.options.tuning.cuts_tree
            && self.work as f64 <= WORK_SHARE * state.relaxation.lp.work() as f64
    }
}

/// Rations the rounds of the user's cuts, since a callback may go on finding ever weaker ones.
#[derive(Default)]
pub(super) struct UserCutter {
    /// The rounds that the node in hand may still have.
    rounds: u32,
    /// The LP's iterations when the callback was last asked at this node.
    asked_at: Option<u64>,
}

impl UserCutter {
    pub(super) fn begin_node(&mut self, is_root: bool) {
        let rounds = if is_root { USER_ROUNDS_AT_ROOT } else { USER_ROUNDS };
        *self = Self { rounds, asked_at: None };
    }

    /// Asks about the LP's optimal solution, unless it is the same as before. Says whether the LP
    /// has changed. A heuristic's neighbourhood is not worth the user's time.
    pub(super) fn run(&mut self, cuts: &mut CutRows, state: &mut SearchState<'_, '_>) -> bool {
        let now = Some(state.relaxation.lp.iterations());
        let is_due = state.run.has_user_cuts && !state.is_nested && self.rounds > 0;
        let has_added = is_due
            && std::mem::replace(&mut self.asked_at, now) != now
            && cuts.add_user_cuts(state);
        self.rounds -= u32::from(has_added);
        has_added
    }
}

/// Runs one round, and says whether it paid.
fn separate(cuts: &mut CutRows, state: &mut SearchState<'_, '_>) -> bool {
    let needed = state.relaxation.objective() + LEAST_GAIN * state.pseudocosts.mean_gain();
    let count = cuts.separate(state).len();
    let has_paid = count > 0
        && match state.solve_lp(u64::MAX) {
            LpStatus::Optimal => {
                state.relaxation.objective() > needed + super::scoring::least_gain(needed)
            }
            LpStatus::Cutoff => state.incumbent.pruning_bound() > needed,
            status => status == LpStatus::Infeasible,
        };
    if has_paid {
        state.run.count("cuts.tree_rounds", 1);
    } else {
        cuts.withdraw(&mut state.relaxation.lp, count);
    }
    has_paid
}
