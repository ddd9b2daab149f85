//! Which open node comes next.
//!
//! The search plunges: it goes on to a child or a recent sibling, whose LP is nearly solved
//! already, for as long as that node's bound is among the better ones. Then it jumps to the node
//! with the best estimate, and every other time to the one with the least bound. Once the open
//! nodes are very many, a plunge finishes its whole subtree, which keeps their number from growing.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use slotmap::SecondaryMap;

use super::nodes::NodeId;
use crate::node::{Direction, Fractional, NodeBasis};

/// A plunge goes on while the node's bound is within this share of the gap. One from the least bound
/// is there to raise that bound, and ends sooner.
const PLUNGE_SHARE: f64 = 0.6;
const BEST_BOUND_PLUNGE_SHARE: f64 = 0.3;

/// The siblings that one plunge may go back to.
const MOST_BACKTRACKS: u32 = 30;

/// So many open nodes take about 150 MB.
const MANY_NODES: usize = 400_000;

/// The branching that made a node, for the pseudocosts.
#[derive(Clone, Copy)]
pub(super) struct ParentBranching {
    pub(super) candidate: Fractional,
    pub(super) direction: Direction,
    pub(super) parent_objective: f64,
}

pub(super) struct Open {
    pub(super) id: NodeId,
    pub(super) bound: f64,
    /// A guess at the best solution below the node.
    pub(super) estimate: f64,
    pub(super) parent: Option<ParentBranching>,
    pub(super) basis: Option<Arc<NodeBasis>>,
    /// Whether the search jumped here.
    pub(super) starts_plunge: bool,
}

impl Open {
    pub(super) fn new(id: NodeId, bound: f64, estimate: f64) -> Self {
        Self { id, bound, estimate, parent: None, basis: None, starts_plunge: false }
    }
}

/// Sorts as the value does, and puts the newest first among equals.
type Key = (i64, std::cmp::Reverse<u64>, NodeId);

fn key(value: f64, serial: u64, id: NodeId) -> Key {
    let bits = value.to_bits() as i64;
    (if bits < 0 { -(bits & i64::MAX) } else { bits }, std::cmp::Reverse(serial), id)
}

#[derive(Default)]
pub(super) struct OpenNodes {
    nodes: SecondaryMap<NodeId, (u64, Open)>,
    by_bound: BTreeSet<Key>,
    by_estimate: BTreeSet<Key>,
    /// The nodes that the present plunge has passed by, the deepest last.
    passed: Vec<NodeId>,
    backtracks: u32,
    inserted: u64,
    is_from_least_bound: bool,
}

impl OpenNodes {
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// In ascending order.
    pub(super) fn bounds(&self) -> impl Iterator<Item = f64> {
        self.by_bound.iter().map(|key| self.nodes[key.2].1.bound)
    }

    pub(super) fn least_bound(&self) -> f64 {
        self.bounds().next().unwrap_or(f64::INFINITY)
    }

    pub(super) fn insert(&mut self, node: Open) {
        self.passed.push(node.id);
        self.insert_aside(node);
    }

    /// Inserts a node that is no part of the present plunge.
    pub(super) fn insert_aside(&mut self, node: Open) {
        self.inserted += 1;
        self.by_bound.insert(key(node.bound, self.inserted, node.id));
        self.by_estimate.insert(key(node.estimate, self.inserted, node.id));
        self.nodes.insert(node.id, (self.inserted, node));
    }

    /// Gives the child back if the plunge should go on with it.
    pub(super) fn plunge_or_insert(&mut self, child: Open, cutoff: f64) -> Option<Open> {
        if self.is_promising(child.bound, cutoff) {
            return Some(child);
        }
        self.insert(child);
        None
    }

    pub(super) fn select(&mut self, cutoff: f64) -> Option<Open> {
        if let Some(id) = self.passed.pop()
            && (self.backtracks < MOST_BACKTRACKS || self.len() > MANY_NODES)
            && self.is_promising(self.nodes[id].1.bound, cutoff)
        {
            self.backtracks = self.backtracks.saturating_add(1);
            return self.remove(id);
        }
        self.passed.clear();
        self.backtracks = 0;
        self.is_from_least_bound = !self.is_from_least_bound;
        let order = if self.is_from_least_bound { &self.by_bound } else { &self.by_estimate };
        self.remove(order.first()?.2).map(|node| Open { starts_plunge: true, ..node })
    }

    /// Removes every other node of these ranks in the order of the bounds.
    pub(super) fn take_alternate(&mut self, ranks: Range<usize>) -> Vec<Open> {
        let keys = self.by_bound.iter().take(ranks.end).skip(ranks.start).step_by(2);
        let ids: Vec<_> = keys.map(|key| key.2).collect();
        let taken = ids.into_iter().filter_map(|id| self.remove(id)).collect();
        self.passed.retain(|&id| self.nodes.contains_key(id));
        taken
    }

    fn is_promising(&self, bound: f64, cutoff: f64) -> bool {
        let least = self.least_bound();
        let share = if self.is_from_least_bound { BEST_BOUND_PLUNGE_SHARE } else { PLUNGE_SHARE };
        let is_near = bound <= least || bound - least <= share * (cutoff - least);
        is_near || cutoff.is_infinite() || self.len() > MANY_NODES
    }

    fn remove(&mut self, id: NodeId) -> Option<Open> {
        let (serial, node) = self.nodes.remove(id)?;
        self.by_bound.remove(&key(node.bound, serial, id));
        self.by_estimate.remove(&key(node.estimate, serial, id));
        Some(node)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn among_very_many_nodes_a_plunge_takes_even_a_poor_child() {
        let (mut ids, mut open) = (slotmap::SlotMap::with_key(), OpenNodes::default());
        let mut node = |bound| Open::new(ids.insert(()), bound, bound);
        (0..MANY_NODES).for_each(|_| open.insert_aside(node(0.0)));
        let taken = [(); 2].map(|()| open.plunge_or_insert(node(9.0), 10.0).is_some());
        assert_eq!(taken, [false, true]);
    }
}
