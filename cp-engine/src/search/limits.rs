//! When a search gives up.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
#[cfg(feature = "clock")]
use std::time::{Duration, Instant};

use super::{Kernel, Statistics};

/// The clock is read once in this much work, some tens of microseconds.
#[cfg(feature = "clock")]
const WORK_BETWEEN_CLOCK_READINGS: u64 = 50_000;

/// Limits on one search, counted from its start. The default has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    nodes: Option<u64>,
    conflicts: Option<u64>,
    work: Option<u64>,
    #[cfg(feature = "clock")]
    time: Option<Duration>,
}

impl Limits {
    /// No limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// At most this many decisions.
    #[must_use]
    pub fn nodes(self, nodes: u64) -> Self {
        Self { nodes: Some(nodes), ..self }
    }

    /// Stops soon after this many conflicts.
    #[must_use]
    pub fn conflicts(self, conflicts: u64) -> Self {
        Self { conflicts: Some(conflicts), ..self }
    }

    /// Stops soon after this much [work](Statistics::work).
    #[must_use]
    pub fn work(self, work: u64) -> Self {
        Self { work: Some(work), ..self }
    }

    /// Stops soon after this much wall-clock time. It needs the default feature `clock`, and a
    /// target that has one: `wasm32-unknown-unknown` does not.
    #[cfg(feature = "clock")]
    #[must_use]
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    pub(crate) fn starting_from(&self, start: &Statistics) -> Budget {
        let end =
            |limit: Option<u64>, from: u64| limit.map_or(u64::MAX, |n| n.saturating_add(from));
        Budget {
            nodes: end(self.nodes, start.nodes),
            conflicts: end(self.conflicts, start.conflicts),
            work: end(self.work, start.work),
            #[cfg(feature = "clock")]
            deadline: self.time.and_then(Deadline::after),
            interrupt: None,
            has_uncounted_work: false,
        }
    }
}

/// A request to stop, which any thread can make. Clones share it, and it is never taken back.
///
/// Give it to a solve with [`Solver::interrupt`](crate::Solver::interrupt).
///
/// ```
/// use cp_engine::{Engine, Interrupt, Status};
///
/// let (mut engine, interrupt) = (Engine::new(), Interrupt::new());
/// engine.new_integers(40, 0..=9)?;
/// let outcome = std::thread::scope(|scope| {
///     scope.spawn(|| interrupt.trigger());
///     engine.solver().interrupt(&interrupt).enumerate()
/// })?;
/// assert_eq!(outcome.status, Status::Interrupted);
/// # Ok::<(), cp_engine::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A handle that has not been triggered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends each solve that has this handle, at its next decision or conflict.
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether any clone has been triggered.
    pub fn is_triggered(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[cfg(feature = "clock")]
#[derive(Clone, Copy)]
struct Deadline {
    instant: Instant,
    /// The work at which the clock is read again.
    next_reading: u64,
}

#[cfg(feature = "clock")]
impl Deadline {
    fn after(time: Duration) -> Option<Self> {
        Some(Self { instant: Instant::now().checked_add(time)?, next_reading: 0 })
    }

    fn has_passed(&mut self, work: u64, is_urgent: bool) -> bool {
        if is_urgent || work >= self.next_reading {
            if Instant::now() >= self.instant {
                return true;
            }
            self.next_reading = work + WORK_BETWEEN_CLOCK_READINGS;
        }
        false
    }
}

/// [`Limits`] as the counts at which they are reached.
#[derive(Clone)]
pub(crate) struct Budget {
    nodes: u64,
    conflicts: u64,
    work: u64,
    #[cfg(feature = "clock")]
    deadline: Option<Deadline>,
    pub(crate) interrupt: Option<Interrupt>,
    /// Whether the user's code runs at each node, so that the work says nothing about the time.
    pub(crate) has_uncounted_work: bool,
}

impl Budget {
    /// The part of this budget that ends after `conflicts` more conflicts.
    pub(crate) fn part(&self, conflicts: u64, kernel: &Kernel) -> Self {
        let end = kernel.statistics.conflicts.saturating_add(conflicts);
        Self { conflicts: self.conflicts.min(end), ..self.clone() }
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(Interrupt::is_triggered)
    }

    /// For a budget that is searched with only in [parts](Self::part). It always reads the clock.
    pub(crate) fn is_used_up(&self, kernel: &Kernel) -> bool {
        self.clone().is_spent(&kernel.statistics, kernel.domains.work)
    }

    pub(super) fn is_spent(&mut self, statistics: &Statistics, work: u64) -> bool {
        #[cfg(feature = "clock")]
        if self
            .deadline
            .as_mut()
            .is_some_and(|deadline| deadline.has_passed(work, self.has_uncounted_work))
        {
            return true;
        }
        statistics.nodes >= self.nodes
            || statistics.conflicts >= self.conflicts
            || work >= self.work
            || self.is_interrupted()
    }
}
