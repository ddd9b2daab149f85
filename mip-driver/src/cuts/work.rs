//! A deterministic measure of effort, in matrix entries touched, and the budget of one technique.

use std::cell::Cell;

use crate::control::Stop;

pub(super) struct Work<'a> {
    spent: Cell<u64>,
    limit: Cell<u64>,
    stop: &'a Stop,
}

impl<'a> Work<'a> {
    pub(super) fn new(stop: &'a Stop) -> Self {
        Self { spent: Cell::new(0), limit: Cell::new(0), stop }
    }

    /// Starts a new budget. What is left of the last one lapses.
    pub(super) fn grant(&self, budget: u64) {
        self.limit.set(self.spent.get() + budget);
    }

    pub(super) fn spend(&self, entries: usize) {
        self.spent.set(self.spent.get() + entries as u64);
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Whether the budget is used up or the run must end. It reads the clock.
    pub(super) fn is_exhausted(&self) -> bool {
        self.spent.get() >= self.limit.get() || self.stop.is_due()
    }
}
