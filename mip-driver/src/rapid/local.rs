//! Which nodes of the tree get a CP search, and the search that `auto` runs there.
//!
//! In `auto`, a search that the [`Forecast`] expects to pay does the tree's job, and counts as the
//! tree's work. The others *explore*: they correct the forecast and look for solutions near the LP's
//! point, and their work comes out of the CP search's share.

use cp_engine::{Bound, Phase, Refuted, Strategy};

use super::forecast::{Forecast, Freedom};
use super::search::{Settings, counted, search};
use super::{criteria, paper};
use crate::control::{Criteria, Rapid};
use crate::node::SearchState;

/// Exploring may take this share of the CP searches' work, and no more than that share of the tree's.
/// Where the CP search has most of the work, it does more good from the root.
const SHARE_OF_CP: f64 = 0.6;
const SHARE_OF_TREE: f64 = 0.25;

/// With credit for this many searches a promising node is explored, and with that many any node.
const LEAST_CREDIT: f64 = 0.5;
const AMPLE_CREDIT: f64 = 4.0;

/// The parent is tried if refuting the node has taken at most the allowed work divided by this.
const EASY_DIVISOR: u64 = 8;

#[derive(Default)]
pub(crate) struct RapidLearning {
    forecast: Forecast,
    /// The work of the searches that were expected to pay, and of the others.
    paying_work: u64,
    exploring_work: u64,
}

impl RapidLearning {
    /// Searches below a node of this depth, whose LP is solved, if that is due. Returns `None` if it
    /// is not, and otherwise the bounds that the node should keep as its own.
    pub(crate) fn at_node(
        &mut self,
        state: &mut SearchState,
        depth: u32,
    ) -> Result<Option<Vec<Bound>>, Refuted> {
        let tuning = &state.task.tuning;
        match state.run.options.rapid {
            Rapid::Auto if tuning.rapid_frequency > 0 => {
                Ok(self.as_forecast(state, depth)?.then(Vec::new))
            }
            Rapid::Paper if criteria::call_for_search(tuning.rapid_criteria, depth, state) => {
                counted(state, paper::search_below).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Says whether there has been a search.
    fn as_forecast(&mut self, state: &mut SearchState, depth: u32) -> Result<bool, Refuted> {
        self.forecast.observe_branching(state.main_work().saturating_sub(self.paying_work));
        let freedom = Freedom::at_node(state);
        let (pays, work) = (self.forecast.pays(freedom), self.forecast.allowed_work(freedom));
        if work == 0 || !(pays || self.may_explore(freedom, work, depth, state)) {
            return Ok(false);
        }
        let before = state.work();
        let result = counted(state, |state| finish_subtree(state, work, pays));
        let spent = state.work() - before;
        self.forecast.observe_search(freedom, spent, result.is_err());
        if pays {
            self.paying_work += spent;
            // `counted` has charged it to the CP search's share.
            state.cp_work -= spent;
        } else {
            self.exploring_work += spent;
        }
        state.run.count(if pays { "rapid.paying_searches" } else { "rapid.exploring_searches" }, 1);
        state.run.count("rapid.finished_subtrees", usize::from(result.is_err()));
        result.map(|()| true)
    }

    fn may_explore(
        &mut self,
        freedom: Freedom,
        work: u64,
        depth: u32,
        state: &SearchState,
    ) -> bool {
        let earned =
            (SHARE_OF_CP * state.cp_work as f64).min(SHARE_OF_TREE * state.main_work() as f64);
        let credit = earned - self.exploring_work as f64;
        credit >= LEAST_CREDIT * work as f64
            && (self.forecast.is_promising(freedom)
                || credit >= AMPLE_CREDIT * work as f64
                || criteria::call_for_search(Criteria::ALL_SIX, depth, state))
    }
}

/// Searches for about `work`. After an easy refutation it may go on with the parent.
fn finish_subtree(state: &mut SearchState, work: u64, may_climb: bool) -> Result<(), Refuted> {
    let (start, moves) = (state.work(), state.engine.moved_since(0).count());
    let settings = Settings { work, ..Settings::at_node(&state.task.tuning) };
    let Err(mut refuted) = search_from_lp(state, settings) else {
        let new_moves = state.engine.moved_since(0).count().saturating_sub(moves);
        state.run.statistics.rapid.bounds += new_moves as u64;
        return Ok(());
    };
    let settings = Settings { work: work / EASY_DIVISOR, ..settings };
    while may_climb && refuted.depth > 1 && state.work() - start <= settings.work {
        let at_parent = state.engine.retract_to(refuted.depth - 1);
        let Err(higher) = at_parent.and_then(|()| search(state, Strategy::new(), settings)) else {
            break;
        };
        state.run.count("rapid.finished_parents", 1);
        refuted = higher;
    }
    Err(refuted)
}

/// The engine at full strength, with what the node's LP knows: its point gives the phases, and its
/// proof and tight cuts are rows.
pub(super) fn search_from_lp(state: &mut SearchState, settings: Settings) -> Result<(), Refuted> {
    state.charge(2 * state.problem.column_count());
    state.bridge.hint(&mut state.engine, state.relaxation.lp.values());
    search(state, Strategy::new().phase(Phase::Hint), Settings { has_lp_rows: true, ..settings })
}
