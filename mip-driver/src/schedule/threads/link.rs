//! One thread's end of its connection with another, and the updates that pass over it.
//!
//! Each thread tells the other which open nodes it holds. One that holds many more, or much better
//! ones, gives some away, and then waits until the other reports that it has them. Until then
//! it keeps a copy, so no node is lost with a thread that ends.

use std::ops::Range;
use std::sync::Arc;

use super::channel::{Channel, Gone};
use super::root::RootLp;
use crate::bridge::ColumnBound;
use crate::control::{Interrupt, Statistics};
use crate::node::{Halt, SearchState};
use crate::pools::Candidate;
use crate::problem::{LinearRow, Margin};
use crate::schedule::findings::{Findings, PeerKnowledge};
use crate::tree::{TransferredNodes, Tree, Workload};

/// A thread gets nodes when it holds fewer than this share of the other's, or some of those whose
/// bounds are better than its best by this share of the gap.
const SCARCE_SHARE: f64 = 0.25;
const LAGGING_SHARE: f64 = 0.1;

/// The most nodes that travel at once.
const LARGEST_BATCH: usize = 2_000;

/// The part of an update that goes one way only.
pub(super) enum Message {
    /// From the coordinator. The path is that of its current node.
    Guidance {
        root: Option<Arc<RootLp>>,
        degeneracy: Option<f64>,
        path: Vec<ColumnBound>,
        threads: usize,
        lazy_rows: Vec<LinearRow>,
    },
    /// To the coordinator. There are candidates only in a solve with lazy rows.
    Report { statistics: Box<Statistics>, candidates: Vec<Candidate> },
}

/// Which of the other thread's nodes a thread asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    Nothing,
    /// Its fair share, which it would work on at once.
    Share,
    /// Half, however few that is, since third threads are idle.
    Surplus,
    Everything,
}

/// How often a thread has shared its open nodes with the other, and taken in the other's. Deferred
/// nodes alone are no batch, so they hold up none.
#[derive(Clone, Copy, Default)]
struct Batches {
    sent: u64,
    received: u64,
}

/// Plain data about the problem's columns.
pub(super) struct Update {
    findings: Findings,
    message: Message,
    nodes: TransferredNodes,
    /// What the sender holds without those.
    workload: Workload,
    batches: Batches,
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
    sent_lazy_rows: usize,
    batches: Batches,
}

impl Link {
    pub(super) fn new(channel: Channel<Update>, state: &mut SearchState) -> Self {
        Self {
            channel,
            out_of_memory: Interrupt::new(),
            knowledge: PeerKnowledge::new(state),
            statistics: Statistics::default(),
            peer: Workload::default(),
            peer_demand: Demand::Nothing,
            in_flight: TransferredNodes::default(),
            sent_lazy_rows: 0,
            batches: Batches::default(),
        }
    }

    pub(super) fn close(self, state: &mut SearchState) {
        state.close_outbox(self.knowledge.id);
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
        matches!(self.peer_demand, Demand::Share | Demand::Surplus)
            && self.peer_workload().nodes == 0
    }

    /// Whether the other thread should get some of the tree's nodes.
    pub(super) fn is_due(&self, tree: &Tree, state: &SearchState) -> bool {
        !self.ranks_due(tree, 1, state).is_empty()
    }

    /// The ranks by bound of the nodes of which it should get every other one, up to `most`.
    fn ranks_due(&self, tree: &Tree, most: usize, state: &SearchState) -> Range<usize> {
        let own = tree.workload();
        let is_scarce = (self.peer.nodes as f64) < SCARCE_SHARE * own.nodes as f64;
        match self.peer_demand {
            _ if !self.in_flight.is_empty() => 0..0,
            Demand::Nothing | Demand::Everything => 0..0,
            Demand::Share if !is_scarce => {
                let gap = state.incumbent.cutoff() - own.least_bound;
                let limit = self.peer.least_bound - LAGGING_SHARE * gap;
                // The best node stays, or it would pass to and fro and never be evaluated.
                1..tree.open_bounds().take(2 * most).take_while(|&bound| bound < limit).count()
            }
            Demand::Share | Demand::Surplus => 0..2 * most,
        }
    }

    /// The tree's nodes are divided evenly between this thread and so many `takers`.
    pub(super) fn send(
        &mut self,
        message: Message,
        demand: Demand,
        takers: usize,
        tree: &mut Tree,
        state: &mut SearchState,
    ) {
        let own = tree.workload().nodes;
        let share = own.div_ceil(1 + takers).min(own / 2).min(LARGEST_BATCH);
        let most = if demand == Demand::Everything { 0 } else { share };
        let nodes = match self.peer_demand {
            Demand::Everything => tree.give_all(state),
            _ => tree.give_away(self.ranks_due(tree, most, state), state),
        };
        let workload = tree.workload();
        if workload.nodes < own {
            self.in_flight = nodes.clone();
            self.batches.sent += 1;
        }
        let (findings, batches) = (self.knowledge.collect(state), self.batches);
        self.channel.send(Update { findings, message, nodes, workload, batches, demand });
    }

    /// The lazy rows that the other thread has not been sent.
    pub(super) fn take_new_lazy_rows(&mut self, state: &SearchState) -> Vec<LinearRow> {
        let rows = state.caller.lazy_rows(self.sent_lazy_rows);
        self.sent_lazy_rows += rows.len();
        rows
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
                Message::Report { statistics, candidates } => {
                    state.run.statistics.add_progress(&self.statistics, &statistics);
                    self.statistics = *statistics;
                    check(candidates, state);
                }
                guidance => messages.push(guidance),
            }
            self.batches.received = update.batches.sent;
            state.run.count("threads.shared_nodes", update.nodes.set.open.len());
            tree.take_in(update.nodes, state);
            (self.peer, self.peer_demand) = (update.workload, update.demand);
            if update.batches.received == self.batches.sent {
                self.in_flight = TransferredNodes::default();
            }
        }
    }
}

/// Shows the candidates to the user's callback until the run must end. Their nodes travel apart from
/// them, so dropping one loses no part of the tree.
fn check(candidates: Vec<Candidate>, state: &mut SearchState) {
    for Candidate { point, finder } in candidates {
        if !state.run.stop.is_due() {
            state.offer_within(&point, Margin::Reported, finder);
        }
    }
    state.fetch_lazy_rows();
}
