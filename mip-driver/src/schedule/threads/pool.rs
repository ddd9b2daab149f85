//! Starting and ending the worker threads. Each runs the schedule on the coordinator's problem, with
//! a tree that has no root.

use std::thread::{self, JoinHandle};

use super::channel::Channel;
use super::link::{Link, Update};
use super::{Rank, Schedule};
use crate::control::{End, Event, Interrupt, Options, Run, Status, WorkClock};
use crate::node::{Halt, Job, SearchState, Solve, WarmStart};
use crate::pools::Nobody;
use crate::problem::Footprint;

/// What it takes a thread to load the problem, for each nonzero, beyond what its engine counts.
const LOADING_WORK_PER_NONZERO: u64 = 300;

/// Worker threads recurse as deep as the coordinator, whose thread usually has this much.
pub(crate) const STACK_BYTES: usize = 8 << 20;

/// The memory that a thread takes on however small a problem, for its stack and what it learns.
const BASE_THREAD_BYTES: usize = 2 << 20;

/// When it is dropped, its threads end.
#[derive(Default)]
pub(in crate::schedule) struct ThreadPool {
    handles: Vec<JoinHandle<Vec<String>>>,
    /// The most threads that there may be, with the coordinator. It is set when the first starts.
    capacity: Option<usize>,
    shutdown: Interrupt,
    /// Triggered before `shutdown`, it has each thread send its nodes as it ends.
    pub(super) last_call: Interrupt,
}

/// All that a worker thread starts with.
struct Setup {
    job: Job,
    options: Options,
    solve: Solve,
    id: Rank,
    clock: WorkClock,
    out_of_memory: Interrupt,
    last_call: Interrupt,
}

impl ThreadPool {
    /// Starts threads until there are so many, as far as the memory limit and the system allow.
    pub(super) fn grow_to(&mut self, threads: usize, state: &mut SearchState) -> Vec<Link> {
        let mut links = Vec::new();
        if threads <= 1 + self.handles.len() || self.shutdown.is_triggered() {
            return links;
        }
        let threads = threads.min(*self.capacity.get_or_insert_with(|| capacity(state)));
        for number in 1 + self.handles.len()..threads {
            if !has_room_for(1, state) {
                break;
            }
            let (clock, mut task) = (WorkClock::default(), state.task.clone());
            clock.charge(state.run.stop.clock.now());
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
            let builder =
                thread::Builder::new().name(format!("worker {number}")).stack_size(STACK_BYTES);
            let Ok(handle) = builder.spawn(|| setup.work(channel)) else {
                self.capacity = Some(number);
                break;
            };
            self.handles.push(handle);
            links.push(link);
        }
        state.run.count("threads.started", links.len());
        links
    }

    /// Ends the threads, and passes their warnings and the message of a panic on to the run.
    pub(in crate::schedule) fn shut_down(&mut self, run: &mut Run) {
        self.shutdown.trigger();
        for ending in self.handles.drain(..).map(JoinHandle::join) {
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
    }
}

impl Setup {
    /// Works until the pool shuts down, the memory runs out or nothing is left. Returns its warnings.
    fn work(mut self, channel: Channel<Update>) -> Vec<String> {
        #[cfg(test)]
        assert!(self.options.seed != super::tests::PANICKING_SEED + 1, "a planted fault");
        let (mut warnings, mut nobody, mut schedule) =
            (Vec::new(), Nobody, Schedule::subordinate());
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
        let halt = match SearchState::new(&mut self.job, self.solve, &mut nobody, &mut run) {
            Err(status) => status.into(),
            Ok(mut state) => {
                (schedule.threads.id, schedule.threads.parent) =
                    (self.id, Some(Link::new(channel, &state)));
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
