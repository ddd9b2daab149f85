//! A deterministic limit on presolve's work, counted in matrix entries visited.

use std::cell::Cell;

use crate::control::Stop;

/// Work between two looks at the clock: well under a millisecond.
const POLL_INTERVAL: u64 = 20_000;

/// Visiting an entry takes about this much of the run's work.
const WORK_PER_ENTRY: u64 = 12;

pub(in crate::presolve) struct Budget<'a> {
    stop: &'a Stop,
    limit: u64,
    spent: Cell<u64>,
    next_poll: Cell<u64>,
}

impl<'a> Budget<'a> {
    pub(in crate::presolve) fn new(limit: u64, stop: &'a Stop) -> Self {
        Self { stop, limit, spent: Cell::new(0), next_poll: Cell::new(0) }
    }

    pub(in crate::presolve) fn stop(&self) -> &'a Stop {
        self.stop
    }

    pub(in crate::presolve) fn spend(&self, work: usize) {
        self.spent.set(self.spent.get() + work as u64);
    }

    /// The reading at which a pass that may do `work` more must end.
    pub(in crate::presolve) fn after(&self, work: usize) -> u64 {
        self.spent.get() + work as u64
    }

    pub(in crate::presolve) fn has_reached(&self, reading: u64) -> bool {
        self.spent.get() >= reading || self.is_exhausted()
    }

    pub(in crate::presolve) fn is_exhausted(&self) -> bool {
        if self.spent.get() >= self.next_poll.get() {
            if self.stop.is_due() {
                return true;
            }
            self.next_poll.set(self.spent.get() + POLL_INTERVAL);
        }
        self.spent.get() >= self.limit
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        self.stop.clock.charge(WORK_PER_ENTRY * self.spent.get());
    }
}
