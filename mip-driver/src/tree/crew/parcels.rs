//! Open nodes on their way from one thread to another.
//!
//! Each thread tells the other what it holds. One that holds many more nodes, or much better ones,
//! gives some away, and then waits until the other's account includes them.

use cp_engine::Bound;

use crate::tree::Tree;
use crate::tree::selection::Open;

/// A thread gets nodes when it holds fewer than this share of the other's, or when its best bound
/// is behind the other's by this share of the gap.
const SCARCE_SHARE: f64 = 0.25;
const LAGGING_SHARE: f64 = 0.1;

/// The most nodes that travel at once.
const LARGEST_BATCH: usize = 2_000;

pub(super) struct Parcel {
    path: Vec<Bound>,
    depth: u32,
    node: Open,
}

/// What a thread holds.
#[derive(Clone, Copy)]
pub(super) struct Holding {
    /// With the one in hand.
    nodes: usize,
    least_bound: f64,
    /// How many batches it has taken in.
    batches: u64,
    /// Whether it takes nodes.
    is_ready: bool,
}

/// One thread's view of the nodes at the other end of a link.
pub(super) struct Account {
    peer: Holding,
    /// The least bound of the batch that the other's holding does not include yet, if there is one.
    in_flight: Option<f64>,
    sent: u64,
    received: u64,
}

impl Account {
    pub(super) fn new() -> Self {
        let peer = Holding { nodes: 0, least_bound: f64::INFINITY, batches: 0, is_ready: false };
        Self { peer, in_flight: None, sent: 0, received: 0 }
    }

    pub(super) fn open_nodes(&self) -> usize {
        self.peer.nodes + usize::from(self.in_flight.is_some())
    }

    pub(super) fn least_bound(&self) -> f64 {
        self.peer.least_bound.min(self.in_flight.unwrap_or(f64::INFINITY))
    }

    /// Whether the other thread is waiting for a node.
    pub(super) fn is_idle(&self) -> bool {
        self.peer.is_ready && self.open_nodes() == 0
    }

    pub(super) fn holding(&self, tree: &Tree<'_, '_>) -> Holding {
        Holding {
            nodes: tree.open.len() + usize::from(tree.bound_in_hand < f64::INFINITY),
            least_bound: tree.bound_in_hand.min(tree.open.least_bound()),
            batches: self.received,
            is_ready: tree.crew.is_ready(),
        }
    }

    /// Takes from the tree the nodes that the other thread is due.
    pub(super) fn pack(&mut self, tree: &mut Tree<'_, '_>) -> Vec<Parcel> {
        let (own, peer) = (self.holding(tree), self.peer);
        let gap = tree.site.incumbent.cutoff() - own.least_bound;
        let is_due = (peer.nodes as f64) < SCARCE_SHARE * own.nodes as f64
            || peer.least_bound - own.least_bound > LAGGING_SHARE * gap;
        if !is_due || !peer.is_ready || self.in_flight.is_some() {
            return Vec::new();
        }
        let mut parcels = Vec::new();
        for node in tree.open.take_alternate_best((own.nodes / 2).min(LARGEST_BATCH)) {
            let (id, mut path) = (node.id, Vec::new());
            if tree.nodes.is_refuted(id) {
                tree.release(id);
                continue;
            }
            tree.nodes.path(id, &mut path);
            parcels.push(Parcel { path, depth: tree.nodes.depth(id), node });
            tree.nodes.release(id);
        }
        self.in_flight = parcels.iter().map(|parcel| parcel.node.bound).reduce(f64::min);
        self.sent += u64::from(self.in_flight.is_some());
        parcels
    }

    /// Opens the nodes that have arrived, and notes what their sender was left with.
    pub(super) fn unpack(&mut self, parcels: Vec<Parcel>, peer: Holding, tree: &mut Tree<'_, '_>) {
        if !parcels.is_empty() {
            self.received += 1;
            tree.crew.errands.clear();
        }
        tree.site.run.count("threads.shared_nodes", parcels.len());
        for Parcel { path, depth, node } in parcels {
            tree.open.insert_aside(Open { id: tree.nodes.graft(path, depth), ..node });
        }
        self.peer = peer;
        self.in_flight.take_if(|_| peer.batches == self.sent);
    }
}
