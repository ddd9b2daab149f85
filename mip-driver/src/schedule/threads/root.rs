//! The worker threads' part in the root.
//!
//! The coordinator publishes its root's LP after the first solve, now and then while it cuts, and at
//! the end. From the early ones, the odd workers run the heuristics. The even ones probe and cut with seeds
//! of their own, and all who cut choose from the cuts of all. From the last, whoever has no node
//! strong-branches.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Rank, Schedule, Threads};
use crate::heuristics::RootStage;
use crate::lp::LpStatus;
use crate::node::{Halt, SearchState, SharedCuts, Step, Worker, cut_rows};
use crate::schedule::last_stage;
use crate::tree::RootBranching;
use crate::tree::root::{CutRounds, Probing};

/// A worker's LP is not replaced for less work of the coordinator than this.
const LEAST_WORK_TO_REFRESH: u64 = 100_000_000;

/// The coordinator's root, as the worker threads get it.
pub(super) struct RootLp {
    cuts: SharedCuts,
    stage: RootStage,
    /// Whether nodes may pass between the threads from now on.
    gives_nodes: bool,
    /// The coordinator's work on it, by which heuristics are budgeted.
    work: u64,
}

/// What a worker thread does at the root when it has nothing else to do, in order.
pub(super) type RootJobs = VecDeque<Box<dyn Worker>>;

impl RootLp {
    /// Makes it the LP of the thread with this number, and says whether that has an optimum.
    fn load(&self, number: usize, state: &mut SearchState) -> bool {
        cut_rows::adopt(state, &self.cuts, number);
        let is_solved = state.enter(&[]).is_ok() && state.solve_lp() == LpStatus::Optimal;
        if is_solved {
            state.bridge.hint(&mut state.engine, state.relaxation.lp.values());
            if self.stage != RootStage::FirstLp {
                cut_rows::share_with_engine(state);
            }
        }
        is_solved
    }
}

impl Threads {
    pub(in crate::schedule) fn has_root(&self) -> bool {
        self.root.is_some()
    }

    /// Whether nodes pass between the threads.
    pub(in crate::schedule) fn gives_nodes(&self) -> bool {
        self.root.as_ref().is_some_and(|root| root.gives_nodes)
    }

    /// Whether the root's heuristics can be left to the other threads. Those cannot ask for lazy rows, and
    /// under a node limit the coordinator would not wait for them.
    pub(in crate::schedule) fn has_help(&self, state: &SearchState) -> bool {
        !self.children.is_empty()
            && state.run.options.node_limit.is_none()
            && !state.task.has_lazy_rows
    }

    /// Publishes the root's LP if the stage calls for it. Says whether the heuristics there are left
    /// to the other threads.
    pub(in crate::schedule) fn share_root(
        &mut self,
        stage: RootStage,
        state: &SearchState,
    ) -> bool {
        // Only the coordinator counts nodes against a limit, so under one it keeps them all.
        let has_no_limit = state.run.options.node_limit.is_none();
        let is_final = matches!(stage, RootStage::LastLp | RootStage::LastLpAfterRestart);
        if state.task.threads > 1 && (is_final || stage == RootStage::FirstLp) {
            let (gives_nodes, work) = (is_final && has_no_limit, state.work() - state.cp_work);
            let cuts = state.cuts.shared(&state.relaxation.lp);
            self.root = cuts.map(|cuts| Arc::new(RootLp { cuts, stage, gives_nodes, work }));
            self.next_exchange = 0;
        }
        self.root.is_some() && self.has_help(state)
    }

    /// Publishes the LP of long rounds of cuts anew each time that their work has doubled.
    pub(in crate::schedule) fn refresh_root(&mut self, state: &SearchState) {
        let is_stale = |root: &Arc<RootLp>| {
            state.work() - state.cp_work > 2 * root.work + LEAST_WORK_TO_REFRESH
        };
        if self.root.as_ref().is_some_and(is_stale) {
            self.share_root(RootStage::FirstLp, state);
        }
    }

    /// Gives the first of the root's jobs a step, and says whether there was one.
    pub(in crate::schedule) fn step_root_job(
        &mut self,
        state: &mut SearchState,
    ) -> Result<bool, Halt> {
        let Some(mut job) = self.root_jobs.pop_front() else { return Ok(false) };
        if job.step(state, self.work_until_exchange(state))? == Step::Paused {
            self.root_jobs.push_front(job);
        }
        Ok(true)
    }
}

impl Schedule {
    /// Gives this thread's LP the cuts and the basis of the coordinator's root, unless it has them,
    /// and takes on its part of the work there.
    pub(super) fn adopt_root(&mut self, root: Arc<RootLp>, state: &mut SearchState) {
        let Threads { id: Rank { number, threads }, root: own, root_jobs, .. } = &mut self.threads;
        let old = own.replace(Arc::clone(&root));
        let has_own_cuts = root.stage == RootStage::FirstLp && number.is_multiple_of(2);
        if old.as_ref().is_some_and(|old| Arc::ptr_eq(old, &root) || has_own_cuts) {
            return;
        }
        root_jobs.clear();
        if !root.load(*number, state) {
            return;
        }
        if root.stage != RootStage::FirstLp {
            root_jobs.push_back(Box::new(RootBranching::new(*number - 1, (*threads - 1).max(1))));
        } else if has_own_cuts {
            root_jobs
                .push_back(Box::new(Probing { start: *number as f64 / state.task.threads as f64 }));
            root_jobs.push_back(Box::new(CutRounds::new(state)));
        }
        // A later worker that can have nodes has been started for those.
        let runs_heuristics = *number == 1 || (!root.gives_nodes && *number % 2 == 1);
        self.heuristics.inherited_work = root.work;
        if root.stage == RootStage::FirstLp {
            // There is time for all that one thread would run at the end of the root.
            self.heuristics.enqueue(last_stage(state), |_| runs_heuristics);
        } else {
            self.heuristics.enqueue(root.stage, |heuristic| runs_heuristics && heuristic.is_costly);
        }
    }

    /// Takes the finished root of a cluster's coordinator, for this thread and those that it starts.
    pub(in crate::schedule) fn inherit_root(
        &mut self,
        cuts: SharedCuts,
        number: usize,
        state: &mut SearchState,
    ) {
        let (stage, work) = (RootStage::LastLpAfterRestart, state.work());
        let root = RootLp { cuts, stage, gives_nodes: true, work };
        if root.load(number, state) {
            state.tree.observe_degeneracy(state.relaxation.lp.degeneracy().share);
        }
        self.threads.root = Some(Arc::new(root));
    }
}
