//! When a search gives up.

use std::time::{Duration, Instant};

use super::Statistics;

/// The clock is read once in this much work, some tens of microseconds.
const WORK_BETWEEN_CLOCK_READINGS: u64 = 50_000;

/// Limits on one search, counted from its start. The default has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    nodes: Option<u64>,
    conflicts: Option<u64>,
    work: Option<u64>,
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

    /// Stops soon after this much wall-clock time.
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
            deadline: self.time.and_then(|time| Instant::now().checked_add(time)),
            next_clock_reading: 0,
        }
    }
}

/// [`Limits`] as the counts at which they are reached.
pub(crate) struct Budget {
    nodes: u64,
    conflicts: u64,
    work: u64,
    deadline: Option<Instant>,
    next_clock_reading: u64,
}

impl Budget {
    pub(super) fn is_spent(&mut self, statistics: &Statistics, work: u64) -> bool {
        if let Some(deadline) = self.deadline.filter(|_| work >= self.next_clock_reading) {
            if Instant::now() >= deadline {
                return true;
            }
            self.next_clock_reading = work + WORK_BETWEEN_CLOCK_READINGS;
        }
        statistics.nodes >= self.nodes
            || statistics.conflicts >= self.conflicts
            || work >= self.work
    }
}
