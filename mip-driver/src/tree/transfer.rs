//! Open nodes on their way to another tree on the same problem, or to a checkpoint.
//!
//! They name columns, so they mean the same in every engine. A step on a variable of the engine's
//! own is left out. It was proved and not branched on, so the node loses no solution and gains none.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};
use slotmap::SecondaryMap;

use super::nodes::{NodeId, Nodes};
use super::selection::{Open, ParentBranching};
use super::{Tree, Workload};
use crate::bridge::Bridge;
use crate::checkpoint::{NodeSet, OpenNode, Place};
use crate::node::{NodeBasis, SearchState};

/// Open nodes, with what speeds up their first LPs.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct TransferredNodes {
    pub(crate) set: NodeSet,
    /// Empty, or one for each open node.
    starts: Vec<Start>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Start {
    basis: Option<Arc<NodeBasis>>,
    /// It names a variable of the engine, so it stays on this machine.
    #[serde(skip)]
    parent: Option<ParentBranching>,
}

/// Builds a [`NodeSet`] from the nodes of one tree.
struct Exporter<'a> {
    nodes: &'a Nodes,
    bridge: &'a Bridge,
    set: NodeSet,
    /// Of the ancestors in the set. A tree has a copy of an ancestor for each batch that has brought
    /// it, and the copies become one again.
    positions: SecondaryMap<NodeId, usize>,
    positions_by_place: HashMap<Place, usize>,
}

impl TransferredNodes {
    pub(crate) fn is_empty(&self) -> bool {
        self.set.open.is_empty()
    }

    pub(crate) fn workload(&self) -> Workload {
        let each = self.set.open.iter().map(|node| Workload { nodes: 1, least_bound: node.bound });
        each.fold(Workload::default(), Workload::plus)
    }
}

impl From<NodeSet> for TransferredNodes {
    fn from(set: NodeSet) -> Self {
        Self { set, starts: Vec::new() }
    }
}

impl<'a> Exporter<'a> {
    fn new(nodes: &'a Nodes, bridge: &'a Bridge) -> Self {
        let (set, positions, positions_by_place) = Default::default();
        Self { nodes, bridge, set, positions, positions_by_place }
    }

    fn add(&mut self, id: NodeId, bound: f64, estimate: f64) {
        let is_missing = |&ancestor: &NodeId| !self.positions.contains_key(ancestor);
        let missing: Vec<_> = self.nodes.lineage(id).skip(1).take_while(is_missing).collect();
        for ancestor in missing.into_iter().rev() {
            let (place, ancestors) = (self.place(ancestor), &mut self.set.ancestors);
            let position = self.positions_by_place.entry(place).or_insert_with_key(|place| {
                ancestors.push(place.clone());
                ancestors.len() - 1
            });
            self.positions.insert(ancestor, *position);
        }
        self.set.open.push(OpenNode { place: self.place(id), bound, estimate });
    }

    fn place(&self, id: NodeId) -> Place {
        let steps = self.nodes.steps(id).iter().filter_map(|&step| self.bridge.export_bound(step));
        let parent = self.nodes.parent(id).map(|parent| self.positions[parent]);
        Place { parent, steps: steps.collect() }
    }
}

impl Tree {
    /// The bounds of the nodes that could be given away, in ascending order.
    pub(crate) fn open_bounds(&self) -> impl Iterator<Item = f64> {
        self.open.bounds()
    }

    /// Gives away every other open node of these ranks by bound, and all the deferred ones.
    pub(crate) fn give_away(
        &mut self,
        ranks: Range<usize>,
        state: &mut SearchState,
    ) -> TransferredNodes {
        let taken = self.open.take_alternate(ranks);
        self.hand_over(taken, state)
    }

    /// Gives every node away, the current one too.
    pub(crate) fn give_all(&mut self, state: &mut SearchState) -> TransferredNodes {
        let mut taken = self.take_open();
        taken.extend(self.take_current());
        self.hand_over(taken, state)
    }

    /// All the nodes, which stay in the tree.
    pub(crate) fn copy_nodes(&mut self, state: &SearchState) -> NodeSet {
        if !self.has_started {
            return NodeSet::root(state.dual_bound());
        }
        let open = self.take_open();
        let current = self.current_node().map(|(id, bound)| (id, bound, bound));
        let all = open.iter().map(|node| (node.id, node.bound, node.estimate)).chain(current);
        let mut exporter = Exporter::new(&self.nodes, &state.bridge);
        for (id, bound, estimate) in all.filter(|node| self.is_wanted(node.0, node.1, state)) {
            exporter.add(id, bound, estimate);
        }
        open.into_iter().for_each(|node| self.open.insert_aside(node));
        exporter.set
    }

    pub(crate) fn take_in(&mut self, transferred: TransferredNodes, state: &SearchState) {
        let TransferredNodes { set, starts } = transferred;
        let mut add = |place: &Place, ancestors: &[NodeId]| {
            let steps = state.bridge.import(&place.steps).unwrap_or_default();
            self.nodes.add(place.parent.map(|at| ancestors[at]), &steps)
        };
        let mut ancestors = Vec::with_capacity(set.ancestors.len());
        set.ancestors.iter().for_each(|place| ancestors.push(add(place, &ancestors)));
        let mut starts = starts.into_iter();
        for OpenNode { place, bound, estimate } in set.open {
            let (id, Start { basis, parent }) =
                (add(&place, &ancestors), starts.next().unwrap_or_default());
            self.open.insert_aside(Open { parent, basis, ..Open::new(id, bound, estimate) });
        }
    }

    /// Begins with the nodes of a checkpoint in place of the root.
    pub(crate) fn resume(&mut self, nodes: NodeSet, state: &mut SearchState) {
        (self.has_started, state.tree.done) = (true, (1.0 - nodes.share()).max(0.0));
        self.take_in(nodes.into(), state);
    }

    fn take_open(&mut self) -> Vec<Open> {
        let mut taken = Vec::with_capacity(self.open.len());
        while self.open.len() > 0 {
            taken.extend(self.open.take_alternate(0..usize::MAX));
        }
        taken
    }

    fn is_wanted(&self, id: NodeId, bound: f64, state: &SearchState) -> bool {
        bound <= state.incumbent.pruning_bound() && !self.nodes.is_refuted(id)
    }

    fn hand_over(&mut self, mut taken: Vec<Open>, state: &mut SearchState) -> TransferredNodes {
        taken.append(&mut self.deferred);
        let (wanted, pruned): (Vec<_>, Vec<_>) =
            taken.into_iter().partition(|node| self.is_wanted(node.id, node.bound, state));
        pruned.into_iter().for_each(|node| self.release(node.id, state));
        let mut exporter = Exporter::new(&self.nodes, &state.bridge);
        wanted.iter().for_each(|node| exporter.add(node.id, node.bound, node.estimate));
        let set = exporter.set;
        wanted.iter().for_each(|node| self.nodes.release(node.id));
        let starts = wanted.into_iter().map(|Open { basis, parent, .. }| Start { basis, parent });
        TransferredNodes { set, starts: starts.collect() }
    }
}
