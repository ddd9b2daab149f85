//! The coordinator's root, as the workers get it: once after the first LP, and again with its cuts.
//!
//! Cutting and the first branchings cannot be shared out, but the search for solutions can run
//! beside them. So the workers take over the root's costly heuristics as *jobs*.

use std::sync::Arc;

use super::{ThreadRole, WorkerPool};
use crate::heuristics::{FRACTIONAL_DIVE, RENS, RINS};
use crate::lp::LpStatus;
use crate::node::SharedCuts;
use crate::tree::selection::Open;
use crate::tree::{Closed, Tree};

pub(super) struct RootLp {
    cuts: SharedCuts,
    /// Whether it has all its cuts.
    is_final: bool,
    /// Whether nodes may pass between the threads from now on.
    gives_nodes: bool,
    /// The coordinator's work on it, by which heuristics are budgeted.
    work: u64,
}

impl WorkerPool {
    fn has_final_root(&self) -> bool {
        self.root.as_ref().is_some_and(|root| root.is_final)
    }

    pub(super) fn shares_nodes(&self) -> bool {
        self.root.as_ref().is_some_and(|root| root.gives_nodes)
    }

    /// Whether this thread would work on a node at once.
    pub(super) fn is_ready(&self) -> bool {
        self.shares_nodes() && self.jobs.is_empty()
    }

    /// The work that another thread has done on this one's root.
    pub(in crate::tree) fn inherited_work(&self) -> u64 {
        self.root.as_ref().filter(|_| self.is_worker()).map_or(0, |root| root.work)
    }
}

impl Tree<'_, '_> {
    pub(in crate::tree) fn share_root(&mut self, is_final: bool) {
        if self.workers.role != ThreadRole::Alone && !self.workers.has_final_root() {
            let (cuts, work) = (self.cuts.shared(&self.state.relaxation.lp), self.tree_work());
            // Only the coordinator counts nodes against a limit, so under one it keeps them all.
            let gives_nodes = is_final && self.state.run.options.node_limit.is_none();
            self.workers.root =
                cuts.map(|cuts| Arc::new(RootLp { cuts, is_final, gives_nodes, work }));
            self.workers.next_exchange = 0;
        }
    }

    /// Gives the worker's LP the cuts and the basis of the coordinator's root, unless it has them.
    pub(super) fn adopt_root(&mut self, root: Arc<RootLp>, number: usize) {
        if self.workers.root.replace(Arc::clone(&root)).is_some_and(|old| Arc::ptr_eq(&old, &root))
        {
            return;
        }
        let state = &mut self.state;
        self.cuts.adopt(&root.cuts, number, &mut state.relaxation.lp);
        if state.engine.switch_to(&[]).is_err() || state.solve_lp(u64::MAX) != LpStatus::Optimal {
            return;
        }
        state.bridge.hint(&mut state.engine, state.relaxation.lp.values());
        if root.is_final {
            self.root_bound = state.relaxation.objective();
            self.cuts.share_with_engine(state);
            state.relaxation.keep_root_proof(&state.bridge, &mut state.engine);
        }
        self.workers.jobs = match root.is_final {
            true if self.task.restarts > 0 => [&RINS].into(),
            true => [&RENS, &RINS].into(),
            false => [&FRACTIONAL_DIVE, &RENS].into(),
        };
    }

    /// Runs the next job, or another heuristic if no node can come meanwhile, which would have to
    /// wait for its end. Says whether there was one.
    pub(super) fn run_job(&mut self) -> Result<bool, Closed> {
        let workers = &mut self.workers;
        let is_free =
            workers.is_worker() && workers.root.as_ref().is_some_and(|root| !root.gives_nodes);
        let spare = self.scheduler.neediest(self.state.has_solution()).filter(|_| is_free);
        let Some(heuristic) = workers.jobs.pop_front().or(spare) else { return Ok(false) };
        let root = Open::root(self.nodes.add_root());
        let entered = self.enter(&root);
        self.nodes.release(root.id);
        entered?;
        let is_solved = self.state.solve_lp(u64::MAX) == LpStatus::Optimal;
        if is_solved && self.call(heuristic) && self.workers.jobs.is_empty() {
            self.workers.jobs.push_back(&RINS);
        }
        Ok(is_solved)
    }
}
