//! Primal heuristics. Each starts at a node whose LP is solved, and leaves the search state as it
//! found it, apart from what the engine has learned. One that needs a search of its own returns a
//! [`Neighbourhood`], and the tree solves it.

mod dive;
mod fixing;
mod heuristic;
mod jump;
mod locks;
mod neighbourhood;
mod one_opt;
mod rounding;
mod scheduler;

use cp_engine::Bound;

pub(crate) use dive::FRACTIONAL_DIVE;
pub(crate) use heuristic::{Heuristic, Neighbourhood};
pub(crate) use jump::feasibility_jump;
pub(crate) use neighbourhood::{RENS, RINS};
pub(crate) use rounding::{CENTRE_ROUNDING, FIX_AND_PROPAGATE};
pub(crate) use scheduler::Scheduler;

use self::heuristic::Call;
use self::locks::Locks;
use crate::control::Activity;
use crate::lp::Snapshot;
use crate::node::{Fractional, SearchState};
use crate::numerics::SparseMatrix;
use crate::problem::Footprint;

/// The heuristics that the tree calls again and again, with how much of the budget each is due.
const RECURRING: &[(&Heuristic, f64)] = &[
    (&RINS, 6.0),
    (&dive::GUIDED_DIVE, 1.0),
    (&dive::PSEUDOCOST_DIVE, 1.0),
    (&RENS, 3.0),
    (&dive::VECTOR_LENGTH_DIVE, 0.5),
    (&dive::LOCKS_DIVE, 0.5),
    (&FRACTIONAL_DIVE, 0.5),
    (&neighbourhood::MUTATION, 2.0),
    (&FIX_AND_PROPAGATE, 0.2),
];

/// The memory of a call: the LP's snapshots, and the lists of columns to fix.
const FOOTPRINT: Footprint = Footprint { column: 120, row: 220, nonzero: 0 };

/// What the heuristics keep from call to call.
pub(crate) struct Heuristics {
    locks: Locks,
    columns: SparseMatrix,
    snapshot: Snapshot,
    path: Vec<Bound>,
    /// The number of the last incumbent that 1-opt has seen.
    polished: u64,
}

impl Heuristics {
    pub(crate) fn new(state: &SearchState<'_, '_>) -> Self {
        Self {
            locks: Locks::new(state.problem),
            columns: state.problem.rows.transposed(state.problem.column_count()),
            snapshot: Snapshot::default(),
            path: Vec::new(),
            polished: 0,
        }
    }

    /// The heuristics that are cheap enough for every node. `fractionals` are those of a solved LP.
    pub(crate) fn run_cheap(
        &mut self,
        state: &mut SearchState<'_, '_>,
        fractionals: Option<&[Fractional]>,
    ) {
        let previous = state.run.begin(Activity::Heuristics);
        if let Some(fractionals) =
            fractionals.filter(|_| state.run.options.tuning.heuristics_rounding)
        {
            rounding::by_locks(state, &self.locks, fractionals);
        }
        if state.run.options.tuning.heuristics_one_opt && self.polished < state.incumbent.count {
            one_opt::improve(state, &self.columns);
            self.polished = state.incumbent.count;
        }
        state.run.end(previous);
    }

    /// Runs one heuristic for about `work`. A neighbourhood has about `fixed_share` of the integers
    /// fixed.
    pub(crate) fn run(
        &mut self,
        heuristic: &Heuristic,
        state: &mut SearchState<'_, '_>,
        work: u64,
        fixed_share: f64,
    ) -> Option<Neighbourhood> {
        let stop = &state.run.stop;
        if stop.is_due() || !stop.has_room(state.relaxation.lp.bytes_for(FOOTPRINT)) {
            return None;
        }
        state.run.count(heuristic.counter, 1);
        state.engine.path().clone_into(&mut self.path);
        state.relaxation.lp.save(&mut self.snapshot);
        let call = Call { locks: &self.locks, end: state.work() + work, fixed_share };
        let neighbourhood = (heuristic.run)(state, &call);
        state.relaxation.lp.restore(&self.snapshot);
        // If the node has been refuted meanwhile, the tree finds out when it next moves there.
        _ = state.engine.switch_to(&self.path);
        neighbourhood
    }
}
