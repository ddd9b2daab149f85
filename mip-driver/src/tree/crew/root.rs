//! The lead's root, as the helpers get it: once after the first LP, and again with its cuts.
//!
//! Cutting and the first branchings cannot be shared out, but the search for solutions can run
//! beside them. So the helpers take over the root's costly heuristics as *errands*.

use std::sync::Arc;

use super::{Crew, Post};
use crate::heuristics::Heuristic;
use crate::lp::LpStatus;
use crate::site::SharedCuts;
use crate::tree::selection::Open;
use crate::tree::{Closed, Tree};

pub(super) struct RootLp {
    cuts: SharedCuts,
    /// Whether it has all its cuts.
    is_final: bool,
    /// Whether nodes may pass between the threads from now on.
    gives_nodes: bool,
    /// The lead's work on it, by which heuristics are budgeted.
    work: u64,
}

impl Crew {
    fn has_final_root(&self) -> bool {
        self.root.as_ref().is_some_and(|root| root.is_final)
    }

    pub(super) fn shares_nodes(&self) -> bool {
        self.root.as_ref().is_some_and(|root| root.gives_nodes)
    }

    /// Whether this thread would work on a node at once.
    pub(super) fn is_ready(&self) -> bool {
        self.shares_nodes() && self.errands.is_empty()
    }

    /// The work that another thread has done on this one's root.
    pub(in crate::tree) fn inherited_work(&self) -> u64 {
        self.root.as_ref().filter(|_| self.is_helper()).map_or(0, |root| root.work)
    }
}

impl Tree<'_, '_> {
    pub(in crate::tree) fn share_root(&mut self, is_final: bool) {
        if self.crew.post != Post::Alone && !self.crew.has_final_root() {
            let (cuts, work) = (self.cuts.shared(&self.site.relaxation.lp), self.tree_work());
            // Only the lead counts nodes against a limit, so under one it keeps them all.
            let gives_nodes = is_final && self.site.run.options.node_limit.is_none();
            self.crew.root =
                cuts.map(|cuts| Arc::new(RootLp { cuts, is_final, gives_nodes, work }));
            self.crew.next_exchange = 0;
        }
    }

    /// Gives the helper's LP the cuts and the basis of the lead's root, unless it has them.
    pub(super) fn adopt_root(&mut self, root: Arc<RootLp>, number: usize) {
        if self.crew.root.replace(Arc::clone(&root)).is_some_and(|old| Arc::ptr_eq(&old, &root)) {
            return;
        }
        let site = &mut self.site;
        self.cuts.adopt(&root.cuts, number, &mut site.relaxation.lp);
        if site.engine.switch_to(&[]).is_err() || site.solve_lp(u64::MAX) != LpStatus::Optimal {
            return;
        }
        site.bridge.hint(&mut site.engine, site.relaxation.lp.values());
        if root.is_final {
            self.root_bound = site.relaxation.objective();
            self.cuts.share_with_engine(site);
            site.relaxation.keep_root_proof(&site.bridge, &mut site.engine);
        }
        self.crew.errands = match root.is_final {
            true if self.task.restarts > 0 => [Heuristic::RINS].into(),
            true => [Heuristic::RENS, Heuristic::RINS].into(),
            false => [Heuristic::FIRST_DIVE, Heuristic::RENS].into(),
        };
    }

    /// Runs the next errand, or another heuristic if no node can come meanwhile, which would have to
    /// wait for its end. Says whether there was one.
    pub(super) fn run_errand(&mut self) -> Result<bool, Closed> {
        let crew = &mut self.crew;
        let is_free = crew.is_helper() && crew.root.as_ref().is_some_and(|root| !root.gives_nodes);
        let spare = self.scheduler.neediest(self.site.has_solution()).filter(|_| is_free);
        let Some(heuristic) = crew.errands.pop_front().or(spare) else { return Ok(false) };
        let root = Open::root(self.nodes.add_root());
        let entered = self.enter(&root);
        self.nodes.release(root.id);
        entered?;
        let is_solved = self.site.solve_lp(u64::MAX) == LpStatus::Optimal;
        if is_solved && self.call(heuristic) && self.crew.errands.is_empty() {
            self.crew.errands.push_back(Heuristic::RINS);
        }
        Ok(is_solved)
    }
}
