//! The shape of the tree: each node's parent and the steps that lead from there to it.
//!
//! A node is stored while it is open or has a stored child. Its steps are its branching and the
//! bounds that were proved at it.

use cp_engine::Bound;
use slotmap::SlotMap;
use smallvec::SmallVec;

slotmap::new_key_type! {
    pub(super) struct NodeId;
}

struct Node {
    parent: Option<NodeId>,
    steps: SmallVec<[Bound; 1]>,
    /// The number of steps from the root to the parent.
    steps_above: u32,
    depth: u32,
    children: u32,
    is_refuted: bool,
}

#[derive(Default)]
pub(super) struct Nodes(SlotMap<NodeId, Node>);

impl Nodes {
    /// Adds a child, or a root if there is no parent.
    pub(super) fn add(&mut self, parent: Option<NodeId>, steps: &[Bound]) -> NodeId {
        let (steps_above, depth) = parent.map_or((0, 0), |parent| {
            let above = &mut self.0[parent];
            above.children += 1;
            (above.steps_above + above.steps.len() as u32, above.depth + 1)
        });
        let steps = SmallVec::from_slice(steps);
        self.0.insert(Node { parent, steps, steps_above, depth, children: 0, is_refuted: false })
    }

    /// Adds the bounds that were proved at a node with no children yet, which end its `path`.
    pub(super) fn extend_to(&mut self, id: NodeId, path: &[Bound]) {
        let node = &mut self.0[id];
        node.steps.extend_from_slice(&path[node.steps_above as usize + node.steps.len()..]);
    }

    /// Whether the node is open or has an open descendant.
    pub(super) fn contains(&self, id: NodeId) -> bool {
        self.0.contains_key(id)
    }

    pub(super) fn depth(&self, id: NodeId) -> u32 {
        self.0[id].depth
    }

    pub(super) fn parent(&self, id: NodeId) -> Option<NodeId> {
        self.0[id].parent
    }

    /// The steps from the parent to the node.
    pub(super) fn steps(&self, id: NodeId) -> &[Bound] {
        &self.0[id].steps
    }

    /// The node and its ancestors, upwards.
    pub(super) fn lineage(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self.0[id].parent)
    }

    /// The steps from the root to the node.
    pub(super) fn path(&self, id: NodeId) -> Vec<Bound> {
        let mut path = Vec::with_capacity(self.0[id].steps_above as usize + self.0[id].steps.len());
        path.extend(self.lineage(id).flat_map(|id| self.0[id].steps.iter().rev()));
        path.reverse();
        path
    }

    /// Marks the highest node whose path holds the first `steps` steps to this one, and says whether
    /// that is an ancestor.
    pub(super) fn refute(&mut self, id: NodeId, steps: usize) -> bool {
        let holds_all =
            |&id: &NodeId| self.0[id].steps_above as usize + self.0[id].steps.len() >= steps;
        let highest = self.lineage(id).take_while(holds_all).last().unwrap_or(id);
        self.0[highest].is_refuted = true;
        highest != id
    }

    pub(super) fn is_refuted(&self, id: NodeId) -> bool {
        self.lineage(id).any(|id| self.0[id].is_refuted)
    }

    /// Frees a leaf, and each ancestor that it leaves without children.
    pub(super) fn release(&mut self, mut id: NodeId) {
        while let Some(parent) = self.0.remove(id).and_then(|node| node.parent) {
            self.0[parent].children -= 1;
            if self.0[parent].children > 0 {
                break;
            }
            id = parent;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_conflict_on_the_first_steps_prunes_the_subtree_that_holds_them() {
        let mut engine = cp_engine::Engine::new();
        let [x, y] = [(); 2].map(|()| engine.new_binary().at_least(1));
        let mut nodes = Nodes::default();
        let root = nodes.add(None, &[]);
        let [left, right] = [x, !x].map(|step| nodes.add(Some(root), &[step]));
        let [leaf, sibling] = [y, !y].map(|step| nodes.add(Some(left), &[step]));
        assert_eq!(nodes.path(sibling), [x, !y]);
        assert!(nodes.refute(leaf, 1));
        assert!(nodes.is_refuted(sibling) && !nodes.is_refuted(right));
        [leaf, sibling].into_iter().for_each(|id| nodes.release(id));
        assert_eq!(nodes.0.len(), 2);
    }
}
