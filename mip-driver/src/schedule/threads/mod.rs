//! Several threads on one problem.
//!
//! The thread that called the solver is the *coordinator*. It has the root, the user's model and the
//! callbacks, and it alone decides when the search is over. Each *worker thread* has an engine, an LP
//! and open nodes of its own, and exchanges updates with the coordinator, which passes them on. An
//! update is read a fixed amount of work after it was written, so a run does not depend on timing.

mod channel;
mod link;
mod pool;
mod recall;
mod root;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::channel::Gone;
use self::link::{Demand, Link, Message};
pub(crate) use self::pool::{STACK_BYTES, ThreadPool};
use self::root::{RootJobs, RootLp};
use super::Schedule;
use crate::control::{Activity, Status};
use crate::node::{Halt, SearchState};
use crate::tree::{Tree, Workload};

/// An update takes this share of the work so far to arrive, up to the limit. A longer lag lets the
/// threads' speeds vary more before one has to wait, and a shorter one keeps the updates fresh.
const LAG_SHARE: u64 = 32;
const LONGEST_LAG: u64 = 100_000_000;

/// While a thread or one of its peers has fewer nodes than this, its lag is so many times shorter, so
/// that nodes arrive before they run out.
const FEW_NODES: usize = 4;
const HASTE: u64 = 8;

/// From so many workers on, the coordinator leaves the tree's heuristics to them. A long step of its
/// own would hold up all the updates.
const WORKERS_FOR_HEURISTICS: usize = 3;

/// The lag is at least this for each column, so that an exchange stays a small part of a thread's work.
const LAG_PER_COLUMN: u64 = 200;

/// The first worker starts after so many times `threads.lag`, which is about a tenth of a second. A
/// shorter solve would lose more to it than it gains.
const LAGS_BEFORE_HELP: u64 = 32;

/// Each worker after the first needs so much work in multiples of `threads.lag`, which is about a
/// thirtieth of a second. So many of those find work at the root, and each further one needs open nodes.
const LAGS_PER_THREAD: u64 = 10;
const WORKERS_FOR_THE_ROOT: usize = 6;
const NODES_PER_THREAD: usize = 10;

/// With too few nodes, one more worker starts after this much work, another after four times as much,
/// and so on. They can only add their luck to the heuristics and the CP search.
const LAGS_WITHOUT_NODES: u64 = 1_000;

/// A thread's place among those of a search. The coordinator has number 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Rank {
    pub(super) number: usize,
    /// How many there are, or 0 while none has been started.
    pub(super) threads: usize,
}

/// One thread's links to the others.
#[derive(Default)]
pub(super) struct Threads {
    pub(super) id: Rank,
    /// To the thread that started this one, and to those that this one has started.
    parent: Option<Link>,
    children: Vec<Link>,
    pub(super) pool: ThreadPool,
    next_exchange: u64,
    root: Option<Arc<RootLp>>,
    root_jobs: RootJobs,
    /// Whether the threads that this one has started are to return all their nodes.
    is_recalling: bool,
}

impl Threads {
    pub(super) fn work_until_exchange(&self, state: &SearchState) -> u64 {
        if self.id.threads > 1 {
            self.next_exchange.saturating_sub(state.run.stop.clock.ticks())
        } else {
            u64::MAX
        }
    }

    /// Whether another thread is waiting for the nodes of this thread's tree.
    pub(super) fn is_awaited(&self, tree: &Tree) -> bool {
        let nodes = tree.workload().nodes;
        (nodes > 0 && self.parent.as_ref().is_some_and(Link::is_peer_idle))
            || (nodes > 1 && self.gives_nodes() && self.children.iter().any(Link::is_peer_idle))
    }

    /// Whether this thread may leave its tree for a heuristic. Only the coordinator's heuristics get
    /// lazy rows as they go, so it cannot leave those to the workers.
    pub(super) fn can_spare(&self, tree: &Tree, state: &SearchState) -> bool {
        let relays = self.gives_nodes() && self.children.len() >= WORKERS_FOR_HEURISTICS;
        (!relays || state.task.has_lazy_rows) && !self.is_awaited(tree)
    }

    /// The work after which this thread reads an update, and that until its next exchange.
    fn lag_and_interval(&self, tree: &Tree, state: &SearchState) -> (u64, u64) {
        let least = LAG_PER_COLUMN * state.problem.column_count() as u64;
        let least = least.max(state.task.tuning.threads_lag);
        let usual = (state.run.stop.clock.ticks() / LAG_SHARE).min(LONGEST_LAG);
        let peers = self.parent.iter().chain(&self.children).map(Link::peer_workload);
        let is_narrow =
            self.gives_nodes() && peers.chain([tree.workload()]).any(|each| each.nodes < FEW_NODES);
        let lag = (usual / if is_narrow { HASTE } else { 1 }).max(least);
        (lag, lag / 2)
    }
}

/// How many threads a search with so many open nodes can keep busy. A thread with nothing to do would
/// still take a core, and its updates the coordinator's time.
fn useful_threads(nodes: usize, state: &SearchState) -> usize {
    let lags = state.work() / state.task.tuning.threads_lag.max(1);
    let without_nodes = WORKERS_FOR_THE_ROOT + (lags / LAGS_WITHOUT_NODES).isqrt() as usize;
    let with_jobs = without_nodes.max(nodes / NODES_PER_THREAD);
    (2 + with_jobs.min((lags / LAGS_PER_THREAD) as usize)).min(state.task.threads)
}

impl Schedule {
    /// Starts worker threads as the search becomes worth their help, and receives and sends updates
    /// whenever it is time to.
    pub(super) fn exchange(&mut self, state: &mut SearchState) -> Result<(), Halt> {
        state.charge(0);
        let (threads, now) = (&mut self.threads, state.run.stop.clock.ticks());
        let (lag, interval) = threads.lag_and_interval(&self.tree, state);
        // A restart has not ended the threads, and they go on at once.
        let lasting = threads.pool.thread_count().min(state.task.threads);
        let is_small = now / LAGS_BEFORE_HELP < state.task.tuning.threads_lag;
        let is_worth_help = (state.work() >= lag && !is_small) || lasting > 1;
        if threads.parent.is_none() && !state.task.uses_cluster && is_worth_help {
            let nodes = self.tree.workload().plus(self.tree.elsewhere).nodes;
            let wanted = useful_threads(nodes, state).max(lasting);
            threads.children.extend(threads.pool.grow_to(wanted, state));
            threads.id.threads = 1 + threads.children.len();
        }
        threads.next_exchange = threads.next_exchange.min(now + interval);
        if threads.id.threads <= 1 || now < threads.next_exchange {
            return Ok(());
        }
        state.timed(Activity::Threads, |state| {
            self.receive_updates(now.saturating_sub(lag), state)?;
            self.send_updates(state);
            Ok::<(), Halt>(())
        })?;
        self.threads.next_exchange = now + self.threads.lag_and_interval(&self.tree, state).1;
        state.tree.is_shared = self.threads.gives_nodes();
        let above = self.is_subordinate.then(|| Workload::of_coordinator(state.dual_bound()));
        self.tree.elsewhere = self.threads.lent().plus(above.unwrap_or_default());
        if state.is_root_refuted() { Err(state.exhausted()) } else { Ok(()) }
    }

    fn receive_updates(&mut self, horizon: u64, state: &mut SearchState) -> Result<(), Halt> {
        let (threads, mut messages) = (&mut self.threads, Vec::new());
        if let Some(parent) = &mut threads.parent {
            parent
                .receive(horizon, &mut messages, &mut self.tree, state)?
                .map_err(|Gone| Status::Interrupted)?;
        }
        for at in (0..threads.children.len()).rev() {
            let link = &mut threads.children[at];
            match link.receive(horizon, &mut messages, &mut self.tree, state)? {
                Ok(()) => {}
                Err(Gone) if !link.out_of_memory.is_triggered() => {
                    return Err(Halt::ThreadFailed);
                }
                Err(Gone) if link.peer_workload().nodes > 0 => {
                    return Err(Status::MemoryLimit.into());
                }
                Err(Gone) => {
                    threads.children.remove(at).close(state);
                    threads.id.threads -= 1;
                    state.run.count("threads.out_of_memory", 1);
                }
            }
        }
        for message in messages {
            if let Message::Guidance { root, degeneracy, path, threads, lazy_rows } = message {
                if let Some(proxy) = state.caller.proxy() {
                    proxy.lazy_rows.extend(lazy_rows);
                }
                state.fetch_lazy_rows();
                self.threads.id.threads = threads;
                state.tree.degeneracy = degeneracy;
                if state.task.tuning.rapid_frequency > 0 {
                    self.cp_search.followed = state.bridge.import(&path).unwrap_or_default();
                }
                root.into_iter().for_each(|root| self.adopt_root(root, state));
            }
        }
        Ok(())
    }

    fn send_updates(&mut self, state: &mut SearchState) {
        state.publish();
        let gives_nodes = self.threads.gives_nodes();
        let Threads { id, parent, children, root, is_recalling, .. } = &mut self.threads;
        let demand = match gives_nodes && !self.heuristics.has_queued() {
            _ if *is_recalling => Demand::Everything,
            true => Demand::Share,
            false => Demand::Nothing,
        };
        if let Some(parent) = parent {
            let mut statistics = Box::new(state.run.statistics.clone());
            statistics.nodes = state.tree.nodes;
            let candidates =
                state.caller.proxy().map(|proxy| std::mem::take(&mut proxy.candidates));
            let report = Message::Report { statistics, candidates: candidates.unwrap_or_default() };
            parent.send(report, demand, 1, &mut self.tree, state);
        }
        let idle = children.iter().filter(|child| child.is_peer_idle()).count();
        let is_short = demand == Demand::Share && idle > 0 && idle >= self.tree.workload().nodes;
        let demand = if is_short { Demand::Surplus } else { demand };
        let mut takers = children.iter().filter(|child| child.is_due(&self.tree, state)).count();
        let path = state.bridge.export(self.tree.path().iter().copied()).unwrap_or_default();
        for child in children {
            let message = Message::Guidance {
                root: root.clone(),
                degeneracy: state.tree.degeneracy,
                path: path.clone(),
                threads: id.threads,
                lazy_rows: child.take_new_lazy_rows(state),
            };
            let is_taker = child.is_due(&self.tree, state);
            child.send(message, demand, takers.max(1), &mut self.tree, state);
            takers = takers.saturating_sub(is_taker.into());
        }
    }
}
