//! The measurement behind `rapid.survey`: what a CP search needs for a subtree, and what the tree does.
//!
//! A sampled node gets a trial search that leaves the node open. The tree's work below the node is
//! then summed, and both figures are logged once the subtree is finished.

use slotmap::SparseSecondaryMap;

use super::nodes::{NodeId, Nodes};
use crate::control::Run;
use crate::node::SearchState;
use crate::rapid::Trial;

/// Nearer to the root, a trial's conflicts would be so short that the engine keeps them for good.
const LEAST_DEPTH: u32 = 3;

/// A trial may take the tree's work so far divided by this.
const TRIAL_DIVISOR: u64 = 100;

struct Sample {
    trial: Trial,
    /// The search's work when the trial ended.
    start: u64,
    tree_work: u64,
}

#[derive(Default)]
pub(super) struct Survey {
    samples: SparseSecondaryMap<NodeId, Sample>,
    trial_work: u64,
    tree_work: u64,
}

impl Survey {
    /// Makes a trial at the node, whose LP is solved, unless the trials have had as much work as the
    /// tree. Says whether it has, and has so left the node.
    pub(super) fn sample(&mut self, id: NodeId, depth: u32, state: &mut SearchState) -> bool {
        let is_due = state.task.tuning.rapid_survey
            && depth >= LEAST_DEPTH
            && self.trial_work < self.tree_work;
        if is_due {
            let trial = Trial::at_node(state, depth, self.tree_work / TRIAL_DIVISOR);
            self.trial_work += trial.work;
            self.samples.insert(id, Sample { trial, start: state.work(), tree_work: 0 });
        }
        is_due
    }

    /// Adds the work since `before`, which has gone into this node, to the sampled nodes above it.
    pub(super) fn observe(&mut self, nodes: &Nodes, id: NodeId, before: u64, state: &SearchState) {
        if !state.task.tuning.rapid_survey {
            return;
        }
        let start = self.samples.get(id).map_or(before, |sample| sample.start.max(before));
        let work = state.work() - start;
        self.tree_work += work;
        for ancestor in nodes.lineage(id) {
            self.samples.get_mut(ancestor).into_iter().for_each(|sample| sample.tree_work += work);
        }
    }

    pub(super) fn report_finished(&mut self, nodes: &Nodes, run: &mut Run) {
        self.samples.retain(|id, Sample { trial, tree_work, .. }| {
            let is_open = nodes.contains(id);
            if !is_open {
                run.note(&format!("subtree: {trial} tree_work={tree_work}"));
            }
            is_open
        });
    }
}
