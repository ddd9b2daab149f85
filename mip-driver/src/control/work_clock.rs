//! The time of one thread, counted in work, so that budgets and the points at which threads meet
//! are the same in every run. One unit of work takes about a nanosecond.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A reading that only its own thread advances. Clones let other threads read it.
#[derive(Clone, Debug, Default)]
pub(crate) struct WorkClock(Arc<AtomicU64>);

impl WorkClock {
    pub(crate) fn charge(&self, work: u64) {
        self.0.store(self.now().saturating_add(work), Ordering::Release);
    }

    pub(crate) fn now(&self) -> u64 {
        self.0.load(Ordering::Acquire)
    }
}
