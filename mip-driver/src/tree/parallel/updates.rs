//! The updates that the threads send each other, and when they are sent and received.

use std::sync::Arc;

use cp_engine::Bound;

use super::ThreadRole;
use super::channel::{Channel, Gone};
use super::findings::{Findings, PeerKnowledge, Refused};
use super::node_transfer::{PeerNodes, TransferredNode, Workload};
use super::root::RootLp;
use crate::control::{Activity, Statistics, Status};
use crate::node::SearchState;
use crate::rapid::WorkerId;
use crate::tree::{Closed, Tree};

/// An update takes this share of the work so far to arrive, up to the limit. A longer lag lets the
/// threads' speeds vary more before one has to wait, and a shorter one keeps the updates fresh.
const LAG_SHARE: u64 = 32;
const LONGEST_LAG: u64 = 100_000_000;

/// The lag is at least this for each column, so that sending updates stays a small part of the work.
const LAG_PER_COLUMN: u64 = 200;

pub(super) struct Update {
    findings: Findings,
    /// Whether the sender has proved that nothing is left to find.
    is_refuted: bool,
    undecided_bound: f64,
    transferred: Vec<TransferredNode>,
    workload: Workload,
    sender: SenderState,
}

enum SenderState {
    Coordinator {
        root: Option<Arc<RootLp>>,
        dual_bound: f64,
        degeneracy: Option<f64>,
        path: Vec<Bound>,
    },
    Worker(Box<Statistics>),
}

/// One thread's end of its connection with another.
pub(super) struct Link {
    channel: Channel<Update>,
    knowledge: PeerKnowledge,
    pub(super) peer_nodes: PeerNodes,
    /// The worker's statistics, as of its last update.
    statistics: Statistics,
    /// Whether the worker has ended for lack of memory, and took no node with it.
    has_left: bool,
}

impl Link {
    pub(super) fn new(channel: Channel<Update>, state: &SearchState<'_, '_>, cutoff: f64) -> Self {
        let (knowledge, peer_nodes) = (PeerKnowledge::new(state, cutoff), PeerNodes::new());
        Self { channel, knowledge, peer_nodes, statistics: Statistics::default(), has_left: false }
    }
}

impl Tree<'_, '_> {
    fn lag(&self, now: u64) -> u64 {
        let least = self.state.run.options.tuning.threads_lag;
        let least = least.max(LAG_PER_COLUMN * self.state.problem.column_count() as u64);
        (now / LAG_SHARE).min(LONGEST_LAG).max(least)
    }

    /// Receives and sends updates, if it is time to. That may leave the engine at the root.
    pub(in crate::tree) fn exchange(&mut self) -> Result<(), Closed> {
        let now = self.state.run.clock.advance(self.state.work());
        let lag = self.lag(now);
        if self.workers.role == ThreadRole::BeforeWorkers && self.state.work() >= lag {
            self.start_workers(now);
        }
        if self.workers.links.is_empty() || now < self.workers.next_exchange {
            return Ok(());
        }
        self.workers.next_exchange = now + lag / 2;
        _ = self.state.engine.switch_to(&[]);
        let mut links = std::mem::take(&mut self.workers.links);
        let horizon = now.saturating_sub(lag);
        let result = self.timed(Activity::Threads, |tree| {
            links.iter_mut().try_for_each(|link| tree.receive_updates(link, horizon))?;
            tree.go_on_without_those_that_left(&mut links);
            links.iter_mut().for_each(|link| tree.send_update(link));
            Ok(())
        });
        self.workers.links = links;
        result.and_then(|()| self.check_limits())
    }

    fn go_on_without_those_that_left(&mut self, links: &mut Vec<Link>) {
        let left = links.extract_if(.., |link| link.has_left).count();
        if left > 0 {
            self.rapid.set_worker_id(WorkerId { number: 0, threads: links.len() + 1 });
            self.state.run.count("threads.out_of_memory", left);
        }
    }

    fn send_update(&mut self, link: &mut Link) {
        let transferred =
            if self.workers.shares_nodes() { link.peer_nodes.pack(self) } else { Vec::new() };
        let sender = if self.workers.is_worker() {
            SenderState::Worker(self.state.run.statistics.clone().into())
        } else {
            let (root, dual_bound) = (self.workers.root.clone(), self.state.dual_bound());
            SenderState::Coordinator {
                root,
                dual_bound,
                degeneracy: self.evidence.degeneracy,
                path: self.path.clone(),
            }
        };
        link.channel.send(Update {
            findings: link.knowledge.collect(&mut self.state, &self.evidence),
            is_refuted: self.state.engine.switch_to(&[]).is_err(),
            undecided_bound: self.undecided_bound,
            workload: link.peer_nodes.workload(self),
            transferred,
            sender,
        });
    }

    fn receive_updates(&mut self, link: &mut Link, horizon: u64) -> Result<(), Closed> {
        loop {
            match link.channel.receive(horizon, &self.state.run.stop) {
                Ok(Some(update)) => self.read(update, link)?,
                Ok(None) => return Ok(()),
                Err(Gone) if self.workers.is_worker() => {
                    return Err(Closed::Stopped(Status::Interrupted));
                }
                Err(Gone) if !self.workers.out_of_memory.is_triggered() => {
                    return Err(Closed::Abandoned);
                }
                Err(Gone) if link.peer_nodes.open_nodes() > 0 => {
                    return Err(Closed::Stopped(Status::MemoryLimit));
                }
                Err(Gone) => {
                    link.has_left = true;
                    return Ok(());
                }
            }
        }
    }

    fn read(&mut self, update: Update, link: &mut Link) -> Result<(), Closed> {
        let state = &mut self.state;
        link.knowledge
            .absorb(update.findings, state, &mut self.evidence)
            .map_err(|Refused| Closed::Abandoned)?;
        if update.is_refuted {
            _ = state.engine.keep_conflict(&[]);
        }
        self.undecided_bound = self.undecided_bound.min(update.undecided_bound);
        match update.sender {
            SenderState::Worker(statistics) => {
                state.run.statistics.add_progress(&link.statistics, &statistics);
                link.statistics = *statistics;
            }
            SenderState::Coordinator { root, dual_bound, degeneracy, path } => {
                state.raise_bound(dual_bound);
                self.evidence.degeneracy = degeneracy;
                self.rapid.follow(path);
                if let (Some(root), ThreadRole::Worker(number)) = (root, self.workers.role) {
                    self.adopt_root(root, number);
                }
            }
        }
        link.peer_nodes.unpack(update.transferred, update.workload, self);
        Ok(())
    }
}
