//! The time of one thread, counted in work, so that threads can meet at points that never vary.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A reading that only its own thread advances. Clones let other threads read it.
#[derive(Clone, Debug, Default)]
pub(crate) struct WorkClock {
    /// The reading at which the search in hand had done no work.
    pub(crate) origin: u64,
    now: Arc<AtomicU64>,
}

impl WorkClock {
    pub(crate) fn starting_at(origin: u64) -> Self {
        Self { origin, now: Arc::new(origin.into()) }
    }

    /// Notes that the search in hand has done this much work, and returns the reading.
    pub(crate) fn advance(&self, work: u64) -> u64 {
        let now = self.now().max(self.origin + work);
        self.now.store(now, Ordering::Release);
        now
    }

    /// Moves on by work that the search in hand does not count. Doing so before a long step spares
    /// the other threads from waiting for its end.
    pub(crate) fn skip(&mut self, work: u64) {
        self.origin += work;
        self.advance(0);
    }

    /// The same clock, for a part of the search that counts only its own work, after `other_work`.
    pub(crate) fn after(&self, other_work: u64) -> Self {
        Self { origin: self.origin + other_work, now: Arc::clone(&self.now) }
    }

    pub(crate) fn now(&self) -> u64 {
        self.now.load(Ordering::Acquire)
    }
}
