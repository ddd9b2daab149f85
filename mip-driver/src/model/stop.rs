//! The reasons from outside the algorithm to end a run: the clock, an interrupt and memory.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::Status;

/// Asking the system for the memory in use takes a system call, so it is done only this often.
const MEMORY_POLL_INTERVAL: Duration = Duration::from_millis(10);

/// A handle that ends a run from another thread or from a signal handler.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A handle that has not been triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every run that holds a clone of this handle to end soon.
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the handle has been triggered.
    pub fn is_triggered(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl From<Arc<AtomicBool>> for Interrupt {
    /// A handle that is triggered when the flag is true.
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

/// What every long loop polls. Once it has given a reason it keeps giving the same one.
#[derive(Clone, Debug)]
pub(crate) struct Stop {
    start: Instant,
    time_limit: Option<Duration>,
    /// In bytes of resident memory, for the whole process.
    memory_limit: Option<usize>,
    interrupt: Interrupt,
    /// Whether a step that cannot poll may be left to a thread of its own.
    pub(crate) allows_threads: bool,
    next_memory_poll: Cell<Duration>,
    reason: Cell<Option<Status>>,
}

impl Default for Stop {
    fn default() -> Self {
        Self::new(None, None, Interrupt::new())
    }
}

impl Stop {
    pub(crate) fn new(
        time_limit: Option<Duration>,
        memory_limit: Option<usize>,
        interrupt: Interrupt,
    ) -> Self {
        Self {
            start: Instant::now(),
            time_limit,
            memory_limit,
            interrupt,
            allows_threads: false,
            next_memory_poll: Cell::default(),
            reason: Cell::default(),
        }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// Why the run must end now, if it must. A call costs about as much as reading the clock.
    pub(crate) fn reason(&self) -> Option<Status> {
        if self.reason.get().is_none() {
            self.reason.set(self.poll());
        }
        self.reason.get()
    }

    /// Ends this run, and leaves the user's handle alone.
    pub(super) fn interrupt(&self) {
        self.reason.set(Some(Status::Interrupted));
    }

    pub(crate) fn is_due(&self) -> bool {
        self.reason().is_some()
    }

    fn poll(&self) -> Option<Status> {
        if self.interrupt.is_triggered() {
            return Some(Status::Interrupted);
        }
        let elapsed = self.elapsed();
        if self.time_limit.is_some_and(|limit| elapsed >= limit) {
            return Some(Status::TimeLimit);
        }
        let limit = self.memory_limit.filter(|_| elapsed >= self.next_memory_poll.get())?;
        self.next_memory_poll.set(elapsed + MEMORY_POLL_INTERVAL);
        (memory_stats::memory_stats()?.physical_mem > limit).then_some(Status::MemoryLimit)
    }
}
