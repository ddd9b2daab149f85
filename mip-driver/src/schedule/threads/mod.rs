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
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::channel::Gone;
use self::link::{Demand, Link, Message, RootLp};
pub(crate) use self::pool::STACK_BYTES;
use self::pool::ThreadPool;
use super::Schedule;
use crate::control::{Activity, Status};
use crate::heuristics::RootStage;
use crate::lp::LpStatus;
use crate::node::{Halt, SearchState, SharedCuts, cut_rows};
use crate::tree::{Tree, Workload};

/// An update takes this share of the work so far to arrive, up to the limit. A longer lag lets the
/// threads' speeds vary more before one has to wait, and a shorter one keeps the updates fresh.
const LAG_SHARE: u64 = 32;
const LONGEST_LAG: u64 = 100_000_000;

/// The lag is at least this for each column and worker, so that sending updates stays a small part of
/// the coordinator's work.
const LAG_PER_COLUMN: u64 = 200;

/// Each worker after the first needs so many open nodes, and so much work in multiples of
/// `threads.lag`, which is about a tenth of a second.
const NODES_PER_THREAD: usize = 10;
const LAGS_PER_THREAD: u64 = 30;

/// With too few nodes, the second worker starts after this much work, the third after four times as
/// much, and so on. They can only add their luck to the heuristics and the CP search.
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
    /// Whether the threads that this one has started are to return all their nodes.
    is_recalling: bool,
}

impl Threads {
    pub(super) fn work_until_exchange(&self, state: &SearchState) -> u64 {
        if self.id.threads > 1 {
            self.next_exchange.saturating_sub(state.run.stop.clock.now())
        } else {
            u64::MAX
        }
    }

    /// Whether the coordinator is waiting for the nodes of this thread's tree.
    pub(super) fn is_awaited(&self, tree: &Tree) -> bool {
        tree.workload().nodes > 0 && self.parent.as_ref().is_some_and(Link::is_peer_idle)
    }

    /// Whether this thread has the root's LP, and no node can come to it yet.
    pub(super) fn has_time_for_heuristics(&self) -> bool {
        self.root.as_ref().is_some_and(|root| !root.gives_nodes)
    }

    /// Publishes the root's LP: after the first solve, and again with its cuts. Says whether other
    /// threads will run heuristics there.
    pub(super) fn share_root(&mut self, stage: RootStage, state: &SearchState) -> bool {
        // Only the coordinator counts nodes against a limit, so under one it keeps them all. It would
        // not wait for the others' heuristics either.
        let has_no_limit = state.run.options.node_limit.is_none();
        let is_final = matches!(stage, RootStage::LastLp | RootStage::LastLpAfterRestart);
        if state.task.threads > 1 && (is_final || stage == RootStage::FirstLp) {
            let (gives_nodes, work) = (is_final && has_no_limit, state.work() - state.cp_work);
            let cuts = state.cuts.shared(&state.relaxation.lp);
            self.root = cuts.map(|cuts| Arc::new(RootLp { cuts, stage, gives_nodes, work }));
            self.next_exchange = 0;
        }
        !self.children.is_empty() && self.root.is_some() && has_no_limit
    }
}

/// How many threads a search with so many open nodes can keep busy. A thread with nothing to do would
/// still take a core, and its updates the coordinator's time.
fn useful_threads(nodes: usize, state: &SearchState) -> usize {
    let lags = state.work() / state.task.tuning.threads_lag.max(1);
    let for_nodes = (nodes / NODES_PER_THREAD).min((lags / LAGS_PER_THREAD) as usize);
    let for_luck = (lags / LAGS_WITHOUT_NODES).isqrt() as usize;
    (2 + for_nodes.max(for_luck)).min(state.task.threads)
}

impl Schedule {
    /// Starts worker threads as the search becomes worth their help, and receives and sends updates
    /// whenever it is time to.
    pub(super) fn exchange(&mut self, state: &mut SearchState) -> Result<(), Halt> {
        state.charge(0);
        let (threads, now) = (&mut self.threads, state.run.stop.clock.now());
        let least = LAG_PER_COLUMN * state.problem.column_count() as u64;
        let least = least.max(state.task.tuning.threads_lag);
        let workers = threads.id.threads.saturating_sub(1).max(1) as u64;
        let lag = (now / LAG_SHARE).min(LONGEST_LAG).max(least.saturating_mul(workers));
        if threads.parent.is_none() && !state.task.uses_cluster && state.work() >= lag {
            let nodes = self.tree.workload().plus(self.tree.elsewhere).nodes;
            threads.children.extend(threads.pool.grow_to(useful_threads(nodes, state), state));
            threads.id.threads = 1 + threads.children.len();
        }
        if threads.id.threads <= 1 || now < threads.next_exchange {
            return Ok(());
        }
        threads.next_exchange = now + lag / 2;
        _ = state.engine.switch_to(&[]);
        state.timed(Activity::Threads, |state| {
            self.receive_updates(now.saturating_sub(lag), state)?;
            self.send_updates(state);
            Ok::<(), Halt>(())
        })?;
        let above = self.is_subordinate.then(|| Workload::of_coordinator(state.dual_bound()));
        self.tree.elsewhere = self.threads.lent().plus(above.unwrap_or_default());
        state.engine.switch_to(&[]).map_err(|_| state.exhausted())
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
                    threads.children.remove(at);
                    threads.id.threads -= 1;
                    state.run.count("threads.out_of_memory", 1);
                }
            }
        }
        for message in messages {
            if let Message::Guidance { root, degeneracy, path, threads } = message {
                self.threads.id.threads = threads;
                state.tree.degeneracy = degeneracy;
                self.cp_search.followed = state.bridge.import(&path).unwrap_or_default();
                root.into_iter().for_each(|root| self.adopt_root(root, state));
            }
        }
        Ok(())
    }

    fn send_updates(&mut self, state: &mut SearchState) {
        let Threads { id, parent, children, root, is_recalling, .. } = &mut self.threads;
        let gives_nodes = root.as_ref().is_some_and(|root| root.gives_nodes);
        let demand = match gives_nodes && !self.heuristics.has_queued() {
            _ if *is_recalling => Demand::Everything,
            true => Demand::Share,
            false => Demand::Nothing,
        };
        if let Some(parent) = parent {
            let mut statistics = Box::new(state.run.statistics.clone());
            statistics.nodes = state.tree.nodes;
            parent.send(Message::Statistics(statistics), demand, &mut self.tree, state);
        }
        for child in children {
            let path = state.bridge.export(self.tree.path().iter().copied()).unwrap_or_default();
            let message = Message::Guidance {
                root: root.clone(),
                degeneracy: state.tree.degeneracy,
                path,
                threads: id.threads,
            };
            child.send(message, demand, &mut self.tree, state);
        }
    }

    /// Gives this thread's LP the cuts and the basis of the coordinator's root, unless it has them,
    /// and takes on the root's costly heuristics.
    fn adopt_root(&mut self, root: Arc<RootLp>, state: &mut SearchState) {
        if self.threads.root.replace(Arc::clone(&root)).is_some_and(|old| Arc::ptr_eq(&old, &root))
        {
            return;
        }
        if root.load(self.threads.id.number, state) {
            self.heuristics.inherited_work = root.work;
            // A later worker that can have nodes has been started for those.
            let helps_root = self.threads.id.number == 1 || !root.gives_nodes;
            self.heuristics.enqueue(root.stage, |heuristic| helps_root && heuristic.is_costly);
        }
    }

    /// Takes the finished root of a cluster's coordinator, for this thread and those that it starts.
    pub(super) fn inherit_root(
        &mut self,
        cuts: SharedCuts,
        number: usize,
        state: &mut SearchState,
    ) {
        let (stage, work) = (RootStage::LastLpAfterRestart, state.work());
        let root = RootLp { cuts, stage, gives_nodes: true, work };
        if root.load(number, state) {
            state.tree.observe_degeneracy(state.relaxation.lp.degeneracy().share);
        }
        self.threads.root = Some(Arc::new(root));
    }
}

impl RootLp {
    /// Makes it the LP of the thread with this number, and says whether that has an optimum.
    fn load(&self, number: usize, state: &mut SearchState) -> bool {
        state.cuts.adopt(&self.cuts, number, &mut state.relaxation.lp);
        let is_solved = state.enter(&[]).is_ok() && state.solve_lp() == LpStatus::Optimal;
        if is_solved {
            state.bridge.hint(&mut state.engine, state.relaxation.lp.values());
            if self.stage != RootStage::FirstLp {
                cut_rows::share_with_engine(state);
            }
        }
        is_solved
    }
}
