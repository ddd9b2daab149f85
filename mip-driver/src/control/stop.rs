//! The reasons from outside the algorithm to end a run: the clock, an interrupt and memory.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::memory::MemoryLimit;
use super::{Status, WorkClock};

/// A handle that ends a run from another thread or from a signal handler.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    flag: Arc<AtomicBool>,
    /// The flag of a handle that triggers this one too.
    outer: Option<Arc<AtomicBool>>,
}

impl Interrupt {
    /// A handle that has not been triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every run that holds a clone of this handle to end soon.
    pub fn trigger(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether the handle has been triggered.
    pub fn is_triggered(&self) -> bool {
        self.outer.iter().chain([&self.flag]).any(|flag| flag.load(Ordering::Relaxed))
    }

    /// A handle for one solve. It follows the user's handle, and can be triggered without it.
    pub(crate) fn for_one_solve(&self) -> Self {
        Self { flag: Arc::default(), outer: Some(Arc::clone(&self.flag)) }
    }
}

impl From<Arc<AtomicBool>> for Interrupt {
    /// A handle that is triggered when the flag is true.
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self { flag, outer: None }
    }
}

/// What every long loop polls and charges its work to. Once it has given a reason it keeps giving
/// the same one.
#[derive(Clone, Debug)]
pub(crate) struct Stop {
    pub(crate) clock: WorkClock,
    start: Instant,
    time_limit: Option<Duration>,
    memory_limit: Option<MemoryLimit>,
    interrupt: Interrupt,
    /// Whether a step that cannot poll may be left to a thread of its own.
    pub(crate) allows_threads: bool,
    reason: Cell<Option<Status>>,
}

impl Default for Stop {
    fn default() -> Self {
        Self::new(None, None, Interrupt::new())
    }
}

impl Stop {
    /// The memory limit is in bytes.
    pub(crate) fn new(
        time_limit: Option<Duration>,
        memory_limit: Option<usize>,
        interrupt: Interrupt,
    ) -> Self {
        Self {
            clock: WorkClock::default(),
            start: Instant::now(),
            time_limit,
            memory_limit: memory_limit.map(MemoryLimit::new),
            interrupt,
            allows_threads: false,
            reason: Cell::default(),
        }
    }

    /// For a short last step that is worth more than punctuality.
    pub(crate) fn without_time_limit(&self) -> Self {
        Self { time_limit: None, reason: Cell::default(), ..self.clone() }
    }

    pub(crate) fn with_clock(&self, clock: WorkClock) -> Self {
        Self { clock, ..self.clone() }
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
    pub(crate) fn interrupt(&self) {
        self.reason.set(Some(Status::Interrupted));
    }

    /// Ends the search because it has found what was asked for, unless it is ending anyway.
    pub(super) fn reach_goal(&self, goal: Status) {
        self.reason.set(self.reason.get().or(Some(goal)));
    }

    /// Lets the steps after the search run although the search has reached its goal.
    pub(crate) fn forget_goal(&self) {
        if matches!(self.reason.get(), Some(Status::TargetReached | Status::SolutionLimit)) {
            self.reason.set(None);
        }
    }

    pub(crate) fn is_due(&self) -> bool {
        self.reason().is_some()
    }

    pub(crate) fn limits_memory(&self) -> bool {
        self.memory_limit.is_some()
    }

    /// Whether the memory limit leaves room for so many more bytes. It is for a step that the run
    /// can do without.
    pub(crate) fn has_room(&self, bytes: usize) -> bool {
        self.memory_limit.as_ref().is_none_or(|limit| limit.has_room(bytes, self.elapsed()))
    }

    /// Fails if the run must end before a step that it cannot do without, and that takes so many
    /// bytes. If they do not fit, the memory limit counts as reached.
    pub(crate) fn check_before(&self, bytes: usize) -> Result<(), Status> {
        if !self.is_due() && !self.has_room(bytes) {
            self.reason.set(Some(Status::MemoryLimit));
        }
        self.reason.get().map_or(Ok(()), Err)
    }

    fn poll(&self) -> Option<Status> {
        if self.interrupt.is_triggered() {
            return Some(Status::Interrupted);
        }
        if self.time_limit.is_none() && self.memory_limit.is_none() {
            return None;
        }
        let elapsed = self.elapsed();
        if self.time_limit.is_some_and(|limit| elapsed >= limit) {
            return Some(Status::TimeLimit);
        }
        (!self.memory_limit.as_ref()?.has_room(0, elapsed)).then_some(Status::MemoryLimit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_step_that_is_needed_ends_the_run_when_it_does_not_fit() {
        let limit = usize::MAX / 2;
        let stop = Stop::new(None, Some(limit), Interrupt::new());
        assert!(!stop.has_room(limit));
        assert_eq!((stop.check_before(1000), stop.reason()), (Ok(()), None));
        assert_eq!(stop.check_before(limit), Err(Status::MemoryLimit));
        assert_eq!(stop.reason(), Some(Status::MemoryLimit));
    }
}
