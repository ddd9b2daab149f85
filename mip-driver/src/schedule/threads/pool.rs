//! The worker threads of a solve. Each runs the schedule on the coordinator's problem, with a tree that
//! has no root. It lives through a restart, and is then given the new problem.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::channel::Channel;
use super::link::{Link, Update};
use super::{Rank, Schedule};
use crate::control::{End, Event, Interrupt, Options, Run, Status, WorkClock};
use crate::node::{Halt, Job, SearchState, Solve, WarmStart};
use crate::pools::{Caller, Nobody, Proxy};
use crate::problem::Footprint;

/// What it takes a thread to load the problem, for each nonzero, beyond what its engine counts.
const LOADING_WORK_PER_NONZERO: u64 = 300;

/// Worker threads recurse as deep as the coordinator, whose thread usually has this much.
pub(crate) const STACK_BYTES: usize = 8 << 20;

/// The memory that a thread takes on however small a problem, for its stack and what it learns.
const BASE_THREAD_BYTES: usize = 2 << 20;

/// When it is dropped, its threads end.
#[derive(Default)]
pub(crate) struct ThreadPool {
    threads: Vec<WorkerThread>,
    /// The first so many take part in the present search.
    busy: usize,
    /// The most threads that there may be, with the coordinator. It is set when the first starts.
    capacity: Option<usize>,
    /// It ends the present search on every thread.
    shutdown: Interrupt,
    /// Triggered before `shutdown`, it has each thread send its nodes as it ends its search.
    pub(super) last_call: Interrupt,
}

struct WorkerThread {
    setups: Sender<(Setup, Channel<Update>)>,
    /// For each search, its warnings or its panic.
    endings: Receiver<thread::Result<Vec<String>>>,
    handle: JoinHandle<()>,
}

/// All that a worker thread starts a search with.
struct Setup {
    job: Job,
    options: Options,
    solve: Solve,
    id: Rank,
    clock: WorkClock,
    out_of_memory: Interrupt,
    last_call: Interrupt,
}

impl WorkerThread {
    fn spawn(number: usize) -> std::io::Result<Self> {
        let (setups, inbox) = unbounded::<(Setup, Channel<Update>)>();
        let (outbox, endings) = unbounded();
        let builder =
            thread::Builder::new().name(format!("worker {number}")).stack_size(STACK_BYTES);
        let handle = builder.spawn(move || {
            for (setup, channel) in inbox {
                _ = outbox.send(catch_unwind(AssertUnwindSafe(|| setup.work(channel))));
            }
        })?;
        Ok(Self { setups, endings, handle })
    }
}

impl ThreadPool {
    /// With the coordinator.
    pub(super) fn thread_count(&self) -> usize {
        1 + self.threads.len()
    }

    /// Makes the threads, which have ended their last search, ready for another.
    pub(in crate::schedule) fn begin_search(&mut self) {
        (self.shutdown, self.last_call) = Default::default();
    }

    /// Has threads join the search until there are so many, as far as the memory limit and the system allow.
    pub(super) fn grow_to(&mut self, threads: usize, state: &mut SearchState) -> Vec<Link> {
        let mut links = Vec::new();
        if threads <= 1 + self.busy || self.shutdown.is_triggered() {
            return links;
        }
        let threads = threads.min(*self.capacity.get_or_insert_with(|| capacity(state)));
        for number in 1 + self.busy..threads {
            if !has_room_for(1, state) || !self.provide(number, state.run) {
                break;
            }
            let (clock, mut task) = (WorkClock::default(), state.task.clone());
            clock.charge(state.run.stop.clock.ticks());
            clock.charge(LOADING_WORK_PER_NONZERO * state.problem.rows.nonzero_count() as u64);
            (task.cutoff, task.tuning.restarts) = (state.incumbent.pruning_bound(), false);
            let (own_end, channel) = Channel::between(&state.run.stop.clock, &clock);
            let link = Link::new(own_end, state);
            let setup = Setup {
                job: Job {
                    problem: state.problem.clone(),
                    task,
                    warm_start: WarmStart::for_thread(state),
                },
                options: state.run.options.for_thread(number, self.shutdown.clone()),
                solve: state.solve,
                id: Rank { number, threads },
                clock,
                out_of_memory: link.out_of_memory.clone(),
                last_call: self.last_call.clone(),
            };
            _ = self.threads[number - 1].setups.send((setup, channel));
            self.busy = number;
            links.push(link);
        }
        state.run.count("threads.searches", links.len());
        links
    }

    /// Starts the thread with this number unless it lives, and says whether the system has allowed it.
    fn provide(&mut self, number: usize, run: &mut Run) -> bool {
        if number > self.threads.len() {
            let Ok(thread) = WorkerThread::spawn(number) else {
                self.capacity = Some(number);
                return false;
            };
            self.threads.push(thread);
            run.count("threads.started", 1);
        }
        true
    }

    /// Ends the threads' searches, and passes their warnings and the message of a panic on to the run.
    pub(in crate::schedule) fn end_search(&mut self, run: &mut Run) {
        self.shutdown.trigger();
        let busy = &self.threads[..std::mem::take(&mut self.busy)];
        for ending in busy.iter().filter_map(|thread| thread.endings.recv().ok()) {
            match ending.map_err(|payload| payload.downcast::<String>()) {
                Ok(warnings) => warnings.iter().for_each(|text| run.warn(text)),
                Err(Ok(message)) => run.panic = Some(*message),
                Err(Err(other)) => {
                    run.panic =
                        Some(other.downcast_ref().map_or("no message", |text: &&str| text).into())
                }
            }
        }
    }
}

/// Whether so many more threads fit under the memory limit. The coordinator has yet to grow by about
/// half of one.
fn has_room_for(count: usize, state: &SearchState) -> bool {
    let each = BASE_THREAD_BYTES + Footprint::SEARCH.of(state.problem);
    state.run.stop.has_room(each.saturating_mul(count).saturating_add(each / 2))
}

/// How many of the task's threads fit under the memory limit.
fn capacity(state: &mut SearchState) -> usize {
    let wanted = state.task.threads;
    let threads = 1 + (1..wanted).take_while(|&count| has_room_for(count, state)).count();
    if threads < wanted {
        state.run.note(&format!("the memory limit has room for {threads} of {wanted} threads"));
    }
    threads
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        self.shutdown.trigger();
        for WorkerThread { setups, handle, .. } in self.threads.drain(..) {
            drop(setups);
            _ = handle.join();
        }
    }
}

impl Setup {
    /// Works until the search is ended, the memory runs out or nothing is left. Returns its warnings.
    fn work(mut self, channel: Channel<Update>) -> Vec<String> {
        #[cfg(test)]
        assert!(self.options.seed != super::tests::PANICKING_SEED + 1, "a planted fault");
        let (mut warnings, mut schedule) = (Vec::new(), Schedule::subordinate());
        let caller: &mut dyn Caller =
            if self.job.task.has_lazy_rows { &mut Proxy::default() } else { &mut Nobody };
        if self.id.number > 1 {
            schedule.cp_search.favour(self.id.number);
        }
        let mut observer = |event: Event<'_>| {
            if let Event::Warning(text) = event {
                warnings.push(text.to_owned());
            }
        };
        let mut run = Run::new(&self.options, 1.0, &mut observer);
        (run.stop.clock, run.stop.allows_threads) = (self.clock.clone(), true);
        #[cfg(test)]
        if self.options.seed == super::tests::GREEDY_SEED + 1 {
            _ = run.stop.check_before(usize::MAX);
        }
        let halt = match SearchState::new(&mut self.job, self.solve, caller, &mut run) {
            Err(status) => status.into(),
            Ok(mut state) => {
                (schedule.threads.id, schedule.threads.parent) =
                    (self.id, Some(Link::new(channel, &mut state)));
                let Err(halt) = schedule.search_tree(&mut state);
                state.check_debug_solution();
                if halt == state.exhausted() {
                    state.refute_root();
                    schedule.send_updates(&mut state);
                    // The coordinator will never wait for a clock that is so far ahead.
                    self.clock.charge(u64::MAX);
                } else if self.last_call.is_triggered() {
                    schedule.return_nodes(&mut state);
                }
                halt
            }
        };
        if halt == Halt::Ended(End::Limit(Status::MemoryLimit)) {
            self.out_of_memory.trigger();
        }
        warnings
    }
}
