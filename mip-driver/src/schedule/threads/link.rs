//! One thread's end of its connection with another, and the updates that pass over it.
//!
//! Each thread tells the other which open nodes it holds. One that holds many more, or much better
//! ones, gives some away, and then waits until the other reports that it has them. Until then
//! it keeps a copy, so no node is lost with a thread that ends.

use std::sync::Arc;

use super::channel::{Channel, Gone};
use crate::bridge::ColumnBound;
use crate::control::{Interrupt, Statistics};
use crate::heuristics::RootStage;
use crate::node::{Halt, SearchState, SharedCuts};
use crate::schedule::findings::{Findings, PeerKnowledge};
use crate::tree::{TransferredNodes, Tree, Workload};

/// A thread gets nodes when it holds fewer than this share of the other's, or when its best bound
/// is behind the other's by this share of the gap.
const SCARCE_SHARE: f64 = 0.25;
const LAGGING_SHARE: f64 = 0.1;

/// The most nodes that travel at once.
const LARGEST_BATCH: usize = 2_000;

/// The coordinator's root, as the worker threads get it.
pub(super) struct RootLp {
    pub(super) cuts: SharedCuts,
    pub(super) stage: RootStage,
    /// Whether nodes may pass between the threads from now on.
    pub(super) gives_nodes: bool,
    /// The coordinator's work on it, by which heuristics are budgeted.
    pub(super) work: u64,
}

/// The part of an update that goes one way only.
pub(super) enum Message {
    /// From the coordinator. The path is that of its current node.
    Guidance {
        root: Option<Arc<RootLp>>,
        degeneracy: Option<f64>,
        path: Vec<ColumnBound>,
        threads: usize,
    },
    /// To the coordinator.
    Statistics(Box<Statistics>),
}

/// Which of the other thread's nodes a thread asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    Nothing,
    /// Its fair share, which it would work on at once.
    Share,
    Everything,
}

/// Plain data about the problem's columns.
pub(super) struct Update {
    findings: Findings,
    message: Message,
    nodes: TransferredNodes,
    /// What the sender holds without those, and how many batches it has taken in.
    workload: Workload,
    batches: u64,
    demand: Demand,
}

pub(super) struct Link {
    channel: Channel<Update>,
    /// The other thread triggers it if it ends at the memory limit, before its channel closes.
    pub(super) out_of_memory: Interrupt,
    knowledge: PeerKnowledge,
    /// As of the other thread's last update.
    statistics: Statistics,
    peer: Workload,
    pub(super) peer_demand: Demand,
    /// The batch that the other thread has not reported yet.
    in_flight: TransferredNodes,
    sent_batches: u64,
    received_batches: u64,
}

impl Link {
    pub(super) fn new(channel: Channel<Update>, state: &SearchState) -> Self {
        Self {
            channel,
            out_of_memory: Interrupt::new(),
            knowledge: PeerKnowledge::new(state),
            statistics: Statistics::default(),
            peer: Workload::default(),
            peer_demand: Demand::Nothing,
            in_flight: TransferredNodes::default(),
            sent_batches: 0,
            received_batches: 0,
        }
    }

    pub(super) fn peer_workload(&self) -> Workload {
        self.peer.plus(self.in_flight.workload())
    }

    /// Takes back the batch that the other thread, which has ended, never took in.
    pub(super) fn reclaim(&mut self, tree: &mut Tree, state: &SearchState) {
        tree.take_in(std::mem::take(&mut self.in_flight), state);
    }

    /// Whether the other thread is waiting for a node.
    pub(super) fn is_peer_idle(&self) -> bool {
        self.peer_demand == Demand::Share && self.peer_workload().nodes == 0
    }

    pub(super) fn send(
        &mut self,
        message: Message,
        demand: Demand,
        tree: &mut Tree,
        state: &mut SearchState,
    ) {
        let own = tree.workload();
        let gap = state.incumbent.cutoff() - own.least_bound;
        let is_due = (self.peer.nodes as f64) < SCARCE_SHARE * own.nodes as f64
            || self.peer.least_bound - own.least_bound > LAGGING_SHARE * gap;
        let can_give = self.in_flight.is_empty() && demand != Demand::Everything;
        let nodes = match self.peer_demand {
            Demand::Everything => tree.give_all(state),
            Demand::Share if is_due && can_give => {
                tree.give_away((own.nodes / 2).min(LARGEST_BATCH), state)
            }
            Demand::Share | Demand::Nothing => TransferredNodes::default(),
        };
        if !nodes.is_empty() {
            (self.in_flight, self.sent_batches) = (nodes.clone(), self.sent_batches + 1);
        }
        let (findings, batches) = (self.knowledge.collect(state), self.received_batches);
        self.channel.send(Update {
            findings,
            message,
            nodes,
            workload: tree.workload(),
            batches,
            demand,
        });
    }

    /// Takes in the updates from before `horizon`, and adds the coordinator's guidance to `messages`.
    pub(super) fn receive(
        &mut self,
        horizon: u64,
        messages: &mut Vec<Message>,
        tree: &mut Tree,
        state: &mut SearchState,
    ) -> Result<Result<(), Gone>, Halt> {
        loop {
            let update = match self.channel.receive(horizon, &state.run.stop) {
                Ok(Some(update)) => update,
                other => return Ok(other.map(drop)),
            };
            self.knowledge.absorb(update.findings, state)?;
            match update.message {
                Message::Statistics(statistics) => {
                    state.run.statistics.add_progress(&self.statistics, &statistics);
                    self.statistics = *statistics;
                }
                guidance => messages.push(guidance),
            }
            self.received_batches += u64::from(!update.nodes.is_empty());
            state.run.count("threads.shared_nodes", update.nodes.set.open.len());
            tree.take_in(update.nodes, state);
            (self.peer, self.peer_demand) = (update.workload, update.demand);
            if update.batches == self.sent_batches {
                self.in_flight = TransferredNodes::default();
            }
        }
    }
}
