//! The coordinator of a cluster: it races the workers on the root, and then divides the winner's tree.
//!
//! A node that is lent out is remembered until its task has come back, so the bound and a checkpoint
//! always cover the whole tree.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::time::{Duration, Instant};

use super::messages::{ClusterTask, Effort, Ending, Setup, Update, decode, encode};
use crate::control::{Activity, Cluster};
use crate::node::{Halt, SearchState};
use crate::schedule::Schedule;
use crate::schedule::findings::PeerKnowledge;
use crate::tree::{TransferredNodes, Tree, Workload};

/// A task's work, in multiples of `threads.lag`. That is about a second, against the hundredths that
/// it takes to send. It is less while there are too few nodes for all the workers.
const TASK_LAGS: u64 = 400;
const SHORT_TASK_LAGS: u64 = 40;

/// A task gets half as many nodes as its worker is expected to evaluate, within this range.
const BATCH: (usize, usize) = (8, 5_000);

const FAILED: &str =
    "a worker of the cluster has failed, so the search goes on without the cluster";

struct Peer {
    knowledge: PeerKnowledge,
    assignment: Option<Assignment>,
    /// The most nodes that its next task gets.
    batch: usize,
}

enum Assignment {
    /// A copy of the root, which stays in the coordinator's tree until the race is decided.
    Race,
    Nodes(TransferredNodes),
}

struct Race {
    root: TransferredNodes,
    /// The open nodes of the best tree that has come back.
    leader: Option<TransferredNodes>,
}

struct Coordinator {
    /// By the workers' numbers.
    peers: BTreeMap<usize, Peer>,
    race: Option<Race>,
}

impl Schedule {
    /// Lets the cluster branch until no node is left, or something else halts the search.
    pub(in crate::schedule) fn search_on_cluster(
        &mut self,
        state: &mut SearchState,
    ) -> Result<Infallible, Halt> {
        let setup = encode(&Setup::of(state));
        with_cluster(state, |cluster| cluster.share(setup));
        let mut coordinator = Coordinator::new(&mut self.tree, state);
        let Err(halt) = self.coordinate(&mut coordinator, state);
        coordinator.lent().for_each(|nodes| self.tree.take_in(nodes.clone(), state));
        Err(halt)
    }

    fn coordinate(
        &mut self,
        coordinator: &mut Coordinator,
        state: &mut SearchState,
    ) -> Result<Infallible, Halt> {
        let (start, first_work) = (Instant::now(), state.run.stop.clock.now());
        loop {
            coordinator.report(&self.tree, state)?;
            state.check_limits()?;
            // The interval of the checkpoints is counted in work, and waiting counts as that.
            let now = first_work + start.elapsed().as_nanos() as u64;
            state.idle_for(now.saturating_sub(state.run.stop.clock.now()));
            self.save_if_due(coordinator.lent().map(|nodes| &nodes.set), state)?;

            coordinator.hand_out(&mut self.tree, state);
            for (worker, update) in with_cluster(state, |cluster| cluster.finished()) {
                coordinator.take_update(worker, &update, &mut self.tree, state)?;
            }
        }
    }
}

fn with_cluster<T: Default>(
    state: &mut SearchState,
    call: impl FnOnce(&mut dyn Cluster) -> T,
) -> T {
    state.timed(Activity::Threads, |state| state.caller.cluster().map(call).unwrap_or_default())
}

impl Coordinator {
    /// There is a race unless the tree, which may come from a checkpoint, has branched.
    fn new(tree: &mut Tree, state: &mut SearchState) -> Self {
        let nodes = tree.give_all(state);
        let race = (nodes.set.open.len() == 1).then(|| Race { root: nodes.clone(), leader: None });
        tree.take_in(nodes, state);
        Self { peers: BTreeMap::new(), race }
    }

    fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.peers.values().filter_map(|peer| peer.assignment.as_ref())
    }

    /// The nodes of each running task, apart from the race.
    fn lent(&self) -> impl Iterator<Item = &TransferredNodes> {
        self.assignments().filter_map(|assignment| match assignment {
            Assignment::Race => None,
            Assignment::Nodes(nodes) => Some(nodes),
        })
    }

    /// Reports the bound and the open nodes, and ends the search if none is worth evaluating.
    fn report(&self, tree: &Tree, state: &mut SearchState) -> Result<(), Halt> {
        let lent = self.lent().map(TransferredNodes::workload);
        let Workload { nodes, least_bound } = lent.fold(tree.workload(), Workload::plus);
        state.caller.report(state.run, &|run| run.open_nodes = nodes as u64);
        state.raise_bound(least_bound);
        let is_open = nodes > 0
            && least_bound.max(state.dual_bound()) <= state.incumbent.pruning_bound()
            && state.enter(&[]).is_ok();
        if is_open { Ok(()) } else { Err(state.exhausted()) }
    }

    /// Gives each worker that has no task one, as far as the nodes go.
    fn hand_out(&mut self, tree: &mut Tree, state: &mut SearchState) {
        let mut idle = with_cluster(state, |cluster| cluster.workers());
        let workers = idle.len();
        self.peers.retain(|worker, peer| {
            let has_left = peer.assignment.is_none() && !idle.contains(worker);
            if has_left {
                state.close_outbox(peer.knowledge.id);
            }
            !has_left
        });
        idle.retain(|worker| self.peers.get(worker).is_none_or(|peer| peer.assignment.is_none()));
        for (served, &worker) in idle.iter().enumerate() {
            let peer = self.peers.entry(worker).or_insert_with(|| Peer::new(state));
            let nodes = match &self.race {
                Some(Race { root, leader: None }) => root.clone(),
                Some(_) => return,
                None => take_batch(tree, peer.batch, idle.len() - served, state),
            };
            if nodes.is_empty() {
                return;
            }
            let (is_race, is_scarce) = (self.race.is_some(), tree.workload().nodes < workers);
            let task = ClusterTask {
                worker,
                findings: peer.knowledge.collect_with_solution(state),
                nodes,
                work: task_work(
                    if is_scarce && !is_race { SHORT_TASK_LAGS } else { TASK_LAGS },
                    state,
                ),
                ends_at_solution: !is_race,
                tree_done: state.tree.done,
            };
            with_cluster(state, |cluster| cluster.submit(worker, encode(&task)));
            state.run.count(if is_race { "cluster.racers" } else { "cluster.tasks" }, 1);
            peer.assignment =
                Some(if is_race { Assignment::Race } else { Assignment::Nodes(task.nodes) });
        }
    }

    fn take_update(
        &mut self,
        worker: usize,
        update: &[u8],
        tree: &mut Tree,
        state: &mut SearchState,
    ) -> Result<(), Halt> {
        let Some(peer) = self.peers.get_mut(&worker) else { return Ok(()) };
        let open = peer.absorb(update, state).inspect_err(|&halt| {
            if halt == Halt::ThreadFailed && !state.run.stop.is_due() {
                state.run.note(FAILED);
            }
        })?;
        match peer.assignment.take() {
            Some(Assignment::Nodes(given)) => replace(&given, open, tree, state),
            Some(Assignment::Race) => self.finish_racer(open, tree, state),
            None => {}
        }
        Ok(())
    }

    /// The tree with the best bound wins, and among equals the one that has come furthest.
    fn finish_racer(&mut self, open: TransferredNodes, tree: &mut Tree, state: &mut SearchState) {
        let Some(Race { root, leader }) = self.race.take() else { return };
        let rank = |of: &TransferredNodes| (of.workload().least_bound, -of.set.share());
        let leader = leader.filter(|leader| rank(leader) >= rank(&open)).unwrap_or(open);
        if leader.is_empty() || self.assignments().next().is_none() {
            tree.give_all(state);
            replace(&root, leader, tree, state);
        } else {
            self.race = Some(Race { root, leader: Some(leader) });
        }
    }
}

impl Peer {
    fn new(state: &mut SearchState) -> Self {
        state.run.count("cluster.workers", 1);
        Self { knowledge: PeerKnowledge::new(state), assignment: None, batch: BATCH.0 }
    }

    /// Takes in all of an update but its open nodes, which it returns.
    fn absorb(&mut self, update: &[u8], state: &mut SearchState) -> Result<TransferredNodes, Halt> {
        let update: Update = decode(update).map_err(|reason| {
            state.run.warn(&reason);
            Halt::ThreadFailed
        })?;
        let (Effort { nodes, lp_iterations, work }, done) = (update.effort, state.tree.done);
        state.tree.nodes += nodes;
        state.run.statistics.nodes += nodes;
        state.run.statistics.lp_iterations += lp_iterations;
        state.run.stop.clock.charge(update.main_work.saturating_sub(state.main_work()));
        let expected = nodes as f64 * task_work(TASK_LAGS, state) as f64 / work.max(1) as f64;
        self.batch = (expected as usize / 2).clamp(BATCH.0, BATCH.1);

        self.knowledge.absorb(update.findings, state)?;
        // Racers finish the same parts of the tree, so the share follows the nodes alone.
        state.tree.done = done;
        state.enter(&[]).map_err(|_| state.exhausted())?;
        match update.ending {
            Ending::Open(open) => Ok(open),
            Ending::Restart => Err(Halt::Restart),
            Ending::Failed => Err(Halt::ThreadFailed),
        }
    }
}

/// Up to `most` nodes that are worth evaluating, and no more than a fair share among the `takers`.
fn take_batch(
    tree: &mut Tree,
    most: usize,
    takers: usize,
    state: &mut SearchState,
) -> TransferredNodes {
    let mut nodes = TransferredNodes::default();
    while nodes.is_empty() && tree.workload().nodes > 0 {
        nodes = tree.give_away(0..2 * tree.workload().nodes.div_ceil(takers).min(most), state);
    }
    nodes
}

/// Puts what a task has left open in the place of the nodes that it was given.
fn replace(
    given: &TransferredNodes,
    open: TransferredNodes,
    tree: &mut Tree,
    state: &mut SearchState,
) {
    state.tree.done += given.set.share() - open.set.share();
    tree.take_in(open, state);
}

/// Tasks grow shorter towards a time limit, since one that comes back after it is lost.
fn task_work(lags: u64, state: &SearchState) -> u64 {
    let lag = state.task.tuning.threads_lag;
    let limit = state.run.options.time_limit.unwrap_or(Duration::MAX);
    let left = limit.saturating_sub(state.run.stop.elapsed()).as_nanos();
    let affordable = u64::try_from(left / 2).unwrap_or(u64::MAX / 2);
    lag.saturating_mul(lags).min(affordable.max(lag.saturating_mul(SHORT_TASK_LAGS)))
}
