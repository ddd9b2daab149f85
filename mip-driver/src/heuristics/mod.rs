//! Primal heuristics. Each is a [`Worker`](crate::node::Worker) that offers its solutions to the
//! incumbent, with a [`Heuristic`] that tells the schedule when to run it.

mod dive;
mod fixing;
mod heuristic;
mod jump;
mod mutation;
mod neighbourhood;
mod one_opt;
mod proximity;
mod repair;
mod rins;
mod rounding;

pub(crate) use heuristic::{Applies, Heuristic, RootStage};

use crate::control::Activity;
use crate::node::SearchState;

/// All that the schedule knows, in the order in which they run at the root.
pub(crate) const HEURISTICS: &[Heuristic] = &[
    jump::FEASIBILITY_JUMP,
    rounding::FIX_AND_PROPAGATE,
    dive::FRACTIONAL_DIVE,
    rins::RENS,
    rounding::CENTRE_ROUNDING,
    rins::RINS,
    dive::GUIDED_DIVE,
    dive::PSEUDOCOST_DIVE,
    dive::VECTOR_LENGTH_DIVE,
    dive::LOCKS_DIVE,
    mutation::CONNECTED,
    mutation::CONNECTED_SUPPORT,
    mutation::RANDOM,
    mutation::CONSECUTIVE,
    repair::REPAIR,
    jump::IMPROVING_JUMP,
    mutation::CROSSOVER,
    proximity::LOCAL_BRANCHING,
    proximity::PROXIMITY,
];

/// Runs the two that are too cheap to schedule: simple rounding of the LP's fractional columns, and
/// 1-opt on a new incumbent. Says whether they have improved the incumbent.
pub(crate) fn run_cheap(state: &mut SearchState) -> bool {
    let count = state.incumbent.count;
    state.timed(Activity::Heuristics, |state| {
        rounding::by_locks(state);
        if state.task.tuning.heuristics_one_opt && state.incumbent.is_new {
            one_opt::improve(state);
            state.incumbent.is_new = false;
        }
    });
    state.incumbent.count > count
}
