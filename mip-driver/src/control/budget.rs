//! A deterministic limit on the work of presolve or of separation, in matrix entries visited.
//! What has been spent goes on the run's clock bit by bit, since other threads wait for that.

use std::cell::Cell;

use super::Stop;

/// Work between two looks at the clock: well under a millisecond.
const POLL_INTERVAL: u64 = 20_000;

/// Visiting an entry takes about this much of the run's work.
const WORK_PER_ENTRY: u64 = 7;

pub(crate) struct Budget<'a> {
    stop: &'a Stop,
    limit: Cell<u64>,
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    /// The part of what has been spent that is on the clock.
    charged: Cell<u64>,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(limit: u64, stop: &'a Stop) -> Self {
        let [limit, spent, next_poll, charged] = [limit, 0, 0, 0].map(Cell::new);
        Self { stop, limit, spent, next_poll, charged }
    }

    pub(crate) fn stop(&self) -> &'a Stop {
        self.stop
    }

    /// Allows this much more. What is left of the last limit lapses.
    pub(crate) fn grant(&self, work: u64) {
        self.limit.set(self.spent.get() + work);
    }

    pub(crate) fn spend(&self, work: usize) {
        self.spent.set(self.spent.get() + work as u64);
    }

    /// The reading at which a pass that may do `work` more must end.
    pub(crate) fn after(&self, work: usize) -> u64 {
        self.spent.get() + work as u64
    }

    pub(crate) fn has_reached(&self, reading: u64) -> bool {
        self.spent.get() >= reading || self.is_exhausted()
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        if self.spent.get() >= self.next_poll.get() {
            self.charge();
            if self.stop.is_due() {
                return true;
            }
            self.next_poll.set(self.spent.get() + POLL_INTERVAL);
        }
        self.spent.get() >= self.limit.get()
    }

    fn charge(&self) {
        let entries = self.spent.get() - self.charged.replace(self.spent.get());
        self.stop.clock.charge(WORK_PER_ENTRY * entries);
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        self.charge();
    }
}
