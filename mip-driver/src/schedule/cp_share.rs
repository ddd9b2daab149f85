//! How `auto` shares the work between the tree and the CP search.
//!
//! Nobody can tell how near a clause-learning search is to its proof. But its conflicts show how
//! well it is doing: where it wins they span few levels, and where it is lost they span dozens. So
//! its share falls with the square of its recent glue. It starts higher the less the LP can tell,
//! rises while the search improves the incumbent or the bound, and falls while the tree is visibly
//! nearing its end. All of this is counted in work, never in time, so a run stays deterministic.

use super::Rank;
use super::heuristics::WORK_OF_A_HARD_MODEL;
use crate::node::SearchState;
use crate::rapid::Portfolio;

/// The most of its time that a thread which holds nodes gives to the CP search.
const FULL_TIME: f64 = 0.95;

/// The CP search's work for each unit of the tree's at `USUAL_GLUE`: before the first LP is solved,
/// when that LP is degenerate, and when it is not.
const RATIO_BEFORE_LP: f64 = 1.5;
const RATIO_IF_DEGENERATE: f64 = 5.0;
const RATIO_OTHERWISE: f64 = 0.2;
const USUAL_GLUE: f64 = 12.0;

/// Before the first LP is solved, the ratio has halved once the CP search has had this much work.
const FADING_WORK: f64 = 7e8;

/// Low glue raises the ratio by at most this factor.
const LARGEST_FACTOR: f64 = 2.0;

/// The ratio never falls below this, so that the search can show when it has become useful.
const LEAST_RATIO: f64 = 0.015;

/// A tree that is on its way to an end divides the ratio by one plus its pace times the weight, down
/// to the limit.
const PACE_WEIGHT: f64 = 100.0;
const STRONGEST_DAMPING: f64 = 0.1;

/// While there is no solution the search gets this much on top of its factor, whatever its glue.
const NEED_OF_A_SOLUTION: f64 = 0.1;

/// As a search with no solution grows long, the least ratio rises to this.
const RATIO_WITHOUT_SOLUTION: f64 = 0.6;

/// The work that the search gets before anything else, for each nonzero of the problem.
const OPENING_PER_NONZERO: f64 = 400.0;

#[derive(Default)]
pub(super) struct CpShare {
    /// The work that the CP search has earned and not yet spent.
    credit: f64,
    /// The work of the other workers and of the CP search when the credit was last updated.
    other_work: Option<u64>,
    cp_work: u64,
}

impl CpShare {
    pub(super) fn is_due(&mut self, search: &Portfolio, thread: Rank, state: &SearchState) -> bool {
        let other_work = state.main_work();
        let earned = match self.other_work.replace(other_work) {
            None if state.task.opens_with_cp => {
                OPENING_PER_NONZERO * state.problem.rows.nonzero_count() as f64
            }
            None => 0.0,
            Some(before) => self.own_ratio(search, thread, state) * (other_work - before) as f64,
        };
        self.credit += earned - (state.cp_work - self.cp_work) as f64;
        self.cp_work = state.cp_work;
        self.credit > 0.0
    }

    /// Gives the CP search work beyond what the main worker earns it.
    pub(super) fn grant(&mut self, work: f64) {
        self.credit += work;
    }

    /// The CP search's work for each unit of the others' on this thread.
    pub(super) fn own_ratio(&self, search: &Portfolio, thread: Rank, state: &SearchState) -> f64 {
        ratio_on_thread(thread, self.ratio(search, state))
    }

    /// The same over all threads.
    fn ratio(&self, search: &Portfolio, state: &SearchState) -> f64 {
        if state.task.tuning.rapid_ratio > 0.0 {
            return state.task.tuning.rapid_ratio;
        }
        let usual = match state.tree.degeneracy {
            None => RATIO_BEFORE_LP / (1.0 + (state.cp_work as f64 / FADING_WORK).powi(2)),
            Some(_) if state.tree.is_degenerate() => RATIO_IF_DEGENERATE,
            Some(_) => RATIO_OTHERWISE,
        };
        let factor =
            (USUAL_GLUE * search.conflicts / search.glue.max(1.0)).powi(2).min(LARGEST_FACTOR);
        let share_of_integers =
            state.bridge.integers().len() as f64 / state.problem.column_count() as f64;
        let need = f64::from(!state.has_solution()) * NEED_OF_A_SOLUTION;
        let damping = (1.0 + PACE_WEIGHT * state.tree.pace).recip().max(STRONGEST_DAMPING);
        let hardness = (state.work() as f64 / WORK_OF_A_HARD_MODEL).min(1.0);
        let urgency = f64::from(!state.has_solution()) * RATIO_WITHOUT_SOLUTION * hardness.powi(2);
        let ratio = (usual * (damping * factor + search.success + need)).max(urgency);
        (ratio * share_of_integers.powi(2)).max(LEAST_RATIO)
    }
}

/// One thread's ratio, if that of all together is to be `overall`. A tree divides among threads far
/// better than a proof does, so the first worker thread takes all of the CP search that it can.
fn ratio_on_thread(Rank { number, threads }: Rank, overall: f64) -> f64 {
    if threads <= 1 {
        return overall;
    }
    let due = threads as f64 * overall / (1.0 + overall);
    let rest = (due - FULL_TIME) / (threads - 1) as f64;
    let time = if number == 1 { due } else { rest }.clamp(0.0, FULL_TIME);
    (time / (1.0 - time)).max(LEAST_RATIO)
}
