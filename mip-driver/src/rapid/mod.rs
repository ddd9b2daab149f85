//! Local Rapid Learning: a fast search with no LP, below a node of the tree.
//!
//! The search borrows the engine as it stands at the node. It gives the tree five things: conflicts,
//! bounds, solutions, branching statistics, and sometimes the end of the node itself. The conflicts
//! name the branchings that they rest on, so they hold in the whole tree.

mod criteria;
mod local;
mod portfolio;
mod search;
mod share;

use cp_engine::{Bound, Refuted};

pub(crate) use criteria::Evidence;
pub(crate) use portfolio::LONGEST_SHARED_CONFLICT;
pub(crate) use share::WorkerId;

use self::portfolio::Portfolio;
use self::share::Share;
use crate::control::{Criteria, Rapid};
use crate::node::SearchState;

pub(crate) struct RapidLearning {
    mode: Rapid,
    portfolio: Portfolio,
    share: Share,
    /// All the work of the CP searches.
    work: u64,
    /// The part of it that was spent at nodes.
    local_work: u64,
}

/// In `auto`, searches at nodes may take this share of the work of all CP searches.
const LOCAL_SHARE: f64 = 0.15;

impl RapidLearning {
    pub(crate) fn new(mode: Rapid) -> Self {
        Self {
            mode,
            portfolio: Portfolio::default(),
            share: Share::default(),
            work: 0,
            local_work: 0,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// Searches below a node of this depth, whose LP is solved, if a criterion asks for it. Returns
    /// `None` if none does, and otherwise the bounds that the node should keep as its own.
    pub(crate) fn at_node(
        &mut self,
        state: &mut SearchState<'_, '_>,
        depth: u32,
        evidence: &Evidence,
    ) -> Option<Result<Vec<Bound>, Refuted>> {
        let tuning = &state.run.options.tuning;
        let criteria = match self.mode {
            Rapid::Paper => tuning.rapid_criteria,
            Rapid::Auto
                if depth > 0 && self.local_work as f64 <= LOCAL_SHARE * self.work as f64 =>
            {
                Criteria::ALL_SIX
            }
            Rapid::Auto | Rapid::Off => return None,
        };
        if !criteria::is_due(depth, tuning)
            || !criteria::any_holds(criteria, depth, evidence, state)
        {
            return None;
        }
        let before = state.work();
        let result = match self.mode {
            Rapid::Paper => local::as_in_paper(state),
            _ => local::with_all_it_knows(state, self.share.slice(self.work)).map(|()| Vec::new()),
        };
        self.work += state.work() - before;
        self.local_work += state.work() - before;
        Some(result)
    }

    /// In `auto`, searches for one slice if the CP search is due one, and says whether it was. That
    /// may leave the engine at the root.
    pub(crate) fn take_turn(
        &mut self,
        state: &mut SearchState<'_, '_>,
        evidence: &Evidence,
    ) -> Result<bool, Refuted> {
        let is_due = self.mode == Rapid::Auto
            && state.run.limit_reached().is_none()
            && self.share.is_due(state, self.work, evidence);
        if is_due {
            self.run_slice(state)?;
        }
        Ok(is_due)
    }

    /// In `auto`, searches for one slice beyond the share, in a thread that has nothing else to do.
    pub(crate) fn fill_time(&mut self, state: &mut SearchState<'_, '_>) -> Result<(), Refuted> {
        let before = self.work;
        let result = if self.mode == Rapid::Auto { self.run_slice(state) } else { Ok(()) };
        self.share.refund(self.work - before);
        result
    }

    fn run_slice(&mut self, state: &mut SearchState<'_, '_>) -> Result<(), Refuted> {
        let before = state.work();
        let result = self.portfolio.run_slice(state, self.share.slice(self.work));
        self.work += state.work() - before;
        result.map(|gain| self.share.record(gain))
    }

    /// Shares the CP search's work with the other threads from now on.
    pub(crate) fn set_worker_id(&mut self, worker_id: WorkerId) {
        self.share.worker_id = worker_id;
    }

    /// Notes the node that another thread's tree has moved to.
    pub(crate) fn follow(&mut self, path: Vec<Bound>) {
        self.portfolio.followed = path;
    }
}
