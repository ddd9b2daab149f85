//! Several threads on one tree.
//!
//! The thread that called the solver is the *coordinator*. It has the root, the user's model and the
//! callbacks, and it alone decides when the search is over. Each *worker* has an engine, an LP and
//! open nodes of its own, and exchanges updates with the coordinator, which passes them on. An update
//! is read a fixed amount of work after it was written, so a run does not depend on timing.

mod channel;
mod findings;
mod node_transfer;
mod root;
#[cfg(test)]
mod tests;
mod updates;
mod worker;

use std::collections::VecDeque;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use self::channel::Channel;
use self::root::RootLp;
use self::updates::Link;
use self::worker::WorkerSetup;
use super::{Closed, Task, Tree, WarmStart};
use crate::control::{Activity, Interrupt, WorkClock};
use crate::heuristics::Heuristic;
use crate::problem::Footprint;
use crate::rapid::WorkerId;

/// What it takes a worker to load the problem, for each nonzero, beyond what its engine counts.
const LOADING_WORK_PER_NONZERO: u64 = 300;

/// Workers recurse as deep as the coordinator, whose thread usually has this much.
const STACK_BYTES: usize = 8 << 20;

/// The memory that a worker takes on however small a problem, for its stack and what it learns.
const BASE_WORKER_BYTES: usize = 2 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum ThreadRole {
    Alone,
    /// A coordinator that has not done enough work yet to be worth helping.
    BeforeWorkers,
    Coordinator,
    /// The worker with this number, counting from 1.
    Worker(usize),
}

/// A tree's links to the other threads. When the coordinator drops its pool, the workers end.
pub(super) struct WorkerPool {
    role: ThreadRole,
    links: Vec<Link>,
    handles: Vec<JoinHandle<Vec<String>>>,
    shutdown: Interrupt,
    /// Triggered by a worker that ends at its memory limit.
    out_of_memory: Interrupt,
    next_exchange: u64,
    root: Option<Arc<RootLp>>,
    /// The heuristics that a worker runs at the root before it takes any node.
    jobs: VecDeque<&'static Heuristic>,
}

impl WorkerPool {
    fn alone() -> Self {
        Self {
            role: ThreadRole::Alone,
            links: Vec::new(),
            handles: Vec::new(),
            shutdown: Interrupt::new(),
            out_of_memory: Interrupt::new(),
            next_exchange: 0,
            root: None,
            jobs: VecDeque::new(),
        }
    }

    pub(super) fn for_task(task: Task, threads: usize) -> Self {
        let mut workers = Self::alone();
        if task.is_whole_model() && threads > 1 {
            workers.role = ThreadRole::BeforeWorkers;
        }
        workers
    }

    pub(super) fn is_worker(&self) -> bool {
        matches!(self.role, ThreadRole::Worker(_))
    }

    pub(super) fn has_workers(&self) -> bool {
        self.role == ThreadRole::Coordinator && !self.links.is_empty()
    }

    /// Whether the coordinator waits for this worker's nodes. It runs the CP search meanwhile.
    pub(super) fn holds_up_the_coordinator(&self) -> bool {
        self.is_worker() && self.links.iter().any(|link| link.peer_nodes.is_idle())
    }

    /// The nodes that the other threads hold, as far as this one knows.
    pub(super) fn open_nodes(&self) -> usize {
        self.links.iter().map(|link| link.peer_nodes.open_nodes()).sum()
    }

    /// For the coordinator, no node of a worker's has a lower bound than this.
    pub(super) fn least_bound(&self) -> f64 {
        self.links.iter().map(|link| link.peer_nodes.least_bound()).fold(f64::INFINITY, f64::min)
    }

    /// Ends the workers. Returns their warnings, or the message of one that has panicked.
    pub(super) fn shut_down(&mut self) -> Result<Vec<String>, String> {
        self.shutdown.trigger();
        let endings: Vec<_> = self.handles.drain(..).map(JoinHandle::join).collect();
        let warnings: Result<Vec<_>, _> = endings.into_iter().collect();
        warnings.map(|warnings| warnings.concat()).map_err(|payload| {
            match payload.downcast::<String>() {
                Ok(message) => *message,
                Err(other) => other.downcast_ref::<&str>().copied().unwrap_or("no message").into(),
            }
        })
    }
}

impl Drop for WorkerPool {
    fn drop(&mut self) {
        _ = self.shut_down();
    }
}

impl Tree<'_, '_> {
    /// Passes some time with no node, and says whether one may still come.
    pub(super) fn await_nodes(&mut self) -> Result<bool, Closed> {
        self.publish_bound(f64::INFINITY);
        let is_refuted = self.state.engine.switch_to(&[]).is_err();
        if !self.workers.is_worker() && (is_refuted || self.workers.open_nodes() == 0) {
            return Ok(false);
        }
        let before = self.state.work();
        // If this refutes the root, the next update tells of it.
        if !is_refuted
            && let Err(closed @ (Closed::Stopped(_) | Closed::Abandoned)) = self.fill_time()
        {
            return Err(closed);
        }
        if self.state.work() == before || is_refuted {
            let clock = &mut self.state.run.clock;
            let now = clock.advance(before);
            clock.skip(self.workers.next_exchange.saturating_sub(now));
        }
        self.exchange().map(|()| true)
    }

    fn fill_time(&mut self) -> Result<(), Closed> {
        if self.run_job()? {
            return self.rapid_turn();
        }
        Ok(self.timed(Activity::Rapid, |tree| tree.rapid.fill_time(&mut tree.state))?)
    }

    /// The most threads, the coordinator included, that the memory limit has room for.
    fn fitting_threads(&self) -> usize {
        let (problem, run) = (self.state.problem, &self.state.run);
        let each = BASE_WORKER_BYTES + Footprint::SEARCH.of(problem);
        // The workers share a copy of the problem, and the coordinator has yet to grow by about a half.
        let once = Footprint::PROBLEM.of(problem) + each / 2;
        let fits =
            |workers: &usize| run.stop.has_room(each.saturating_mul(*workers).saturating_add(once));
        1 + (1..run.threads).take_while(fits).count()
    }

    fn start_workers(&mut self, now: u64) {
        let (threads, wanted) = (self.fitting_threads(), self.state.run.threads);
        if threads < wanted {
            self.state
                .run
                .note(&format!("the memory limit has room for {threads} of {wanted} threads"));
        }
        if threads == 1 || self.state.run.stop.is_due() {
            self.workers.role = ThreadRole::Alone;
            return;
        }
        let (state, workers) = (&mut self.state, &mut self.workers);
        let problem = Arc::new(state.problem.clone());
        let task = Task { cutoff: state.incumbent.cutoff(), ..self.task.part() };
        let loading = LOADING_WORK_PER_NONZERO * problem.rows.nonzero_count() as u64;
        for number in 1..threads {
            let clock = WorkClock::starting_at(now + loading);
            let (own_end, channel) = Channel::between(&state.run.clock, &clock);
            let setup = WorkerSetup {
                problem: Arc::clone(&problem),
                options: state.run.options.for_worker(number, workers.shutdown.clone()),
                task,
                warm_start: WarmStart::for_worker(state),
                worker_id: WorkerId { number, threads },
                clock,
                channel,
                out_of_memory: workers.out_of_memory.clone(),
            };
            let builder = thread::Builder::new().name(format!("worker {number}"));
            // If the system has no more threads to give, the search goes on with those that it has.
            let Ok(worker) = builder.stack_size(STACK_BYTES).spawn(|| worker::work(setup)) else {
                break;
            };
            workers.handles.push(worker);
            workers.links.push(Link::new(own_end, state, task.cutoff));
        }
        workers.role = ThreadRole::Coordinator;
        self.rapid.set_worker_id(WorkerId { number: 0, threads: workers.links.len() + 1 });
        self.state.run.count("threads.started", self.workers.links.len());
    }
}
