//! Open nodes on their way from one thread to another.
//!
//! Each thread tells the other what it holds. One that holds many more nodes, or much better ones,
//! gives some away, and then waits until the other reports that it has them.

use cp_engine::Bound;

use crate::tree::Tree;
use crate::tree::selection::Open;

/// A thread gets nodes when it holds fewer than this share of the other's, or when its best bound
/// is behind the other's by this share of the gap.
const SCARCE_SHARE: f64 = 0.25;
const LAGGING_SHARE: f64 = 0.1;

/// The most nodes that travel at once.
const LARGEST_BATCH: usize = 2_000;

pub(super) struct TransferredNode {
    path: Vec<Bound>,
    depth: u32,
    node: Open,
}

/// The open nodes of a thread, as it reports them.
#[derive(Clone, Copy)]
pub(super) struct Workload {
    /// The number of open nodes, including the one being solved.
    nodes: usize,
    least_bound: f64,
    /// How many batches it has taken in.
    batches: u64,
    /// Whether it takes nodes.
    is_ready: bool,
}

/// One thread's view of the nodes at the other end of a link.
pub(super) struct PeerNodes {
    peer: Workload,
    /// The least bound of the batch that the other's holding does not include yet, if there is one.
    in_flight: Option<f64>,
    sent: u64,
    received: u64,
}

impl PeerNodes {
    pub(super) fn new() -> Self {
        let peer = Workload { nodes: 0, least_bound: f64::INFINITY, batches: 0, is_ready: false };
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

    pub(super) fn workload(&self, tree: &Tree<'_, '_>) -> Workload {
        Workload {
            nodes: tree.open.len() + usize::from(tree.bound_in_hand < f64::INFINITY),
            least_bound: tree.bound_in_hand.min(tree.open.least_bound()),
            batches: self.received,
            is_ready: tree.workers.is_ready(),
        }
    }

    /// Takes from the tree the nodes that the other thread is due.
    pub(super) fn pack(&mut self, tree: &mut Tree<'_, '_>) -> Vec<TransferredNode> {
        let (own, peer) = (self.workload(tree), self.peer);
        let gap = tree.state.incumbent.cutoff() - own.least_bound;
        let is_due = (peer.nodes as f64) < SCARCE_SHARE * own.nodes as f64
            || peer.least_bound - own.least_bound > LAGGING_SHARE * gap;
        if !is_due || !peer.is_ready || self.in_flight.is_some() {
            return Vec::new();
        }
        let mut transferred = Vec::new();
        for node in tree.open.take_alternate_best((own.nodes / 2).min(LARGEST_BATCH)) {
            let (id, mut path) = (node.id, Vec::new());
            if tree.nodes.is_refuted(id) {
                tree.release(id);
                continue;
            }
            tree.nodes.path(id, &mut path);
            transferred.push(TransferredNode { path, depth: tree.nodes.depth(id), node });
            tree.nodes.release(id);
        }
        self.in_flight = transferred.iter().map(|sent| sent.node.bound).reduce(f64::min);
        self.sent += u64::from(self.in_flight.is_some());
        transferred
    }

    /// Opens the nodes that have arrived, and notes what their sender was left with.
    pub(super) fn unpack(
        &mut self,
        transferred: Vec<TransferredNode>,
        peer: Workload,
        tree: &mut Tree<'_, '_>,
    ) {
        if !transferred.is_empty() {
            self.received += 1;
            tree.workers.jobs.clear();
        }
        tree.state.run.count("threads.shared_nodes", transferred.len());
        for TransferredNode { path, depth, node } in transferred {
            tree.open.insert_aside(Open { id: tree.nodes.graft(path, depth), ..node });
        }
        self.peer = peer;
        self.in_flight.take_if(|_| peer.batches == self.sent);
    }
}
