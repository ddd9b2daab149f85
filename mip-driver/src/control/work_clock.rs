//! The time of one thread, counted in work, so that budgets and the points at which threads meet
//! are the same in every run.
//!
//! Budgets are in units of work, and threads meet by *ticks* of about a nanosecond. A unit takes one
//! tick, but less in the simplex. Without that difference, a thread that solves LPs would spend a third
//! of its time waiting for one that does not.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Ticks are counted in parts, so that a reading does not depend on how the work was split into charges.
const PARTS_PER_TICK: u64 = 20;
const PARTS_PER_SIMPLEX_WORK: u64 = 13;

/// Readings that only its own thread advances. Clones let other threads read them.
#[derive(Clone, Debug, Default)]
pub(crate) struct WorkClock(Arc<Readings>);

#[derive(Debug, Default)]
struct Readings {
    work: AtomicU64,
    parts: AtomicU64,
}

impl WorkClock {
    pub(crate) fn charge(&self, work: u64) {
        self.advance(work, PARTS_PER_TICK);
    }

    pub(crate) fn charge_simplex(&self, work: u64) {
        self.advance(work, PARTS_PER_SIMPLEX_WORK);
    }

    /// The work so far.
    pub(crate) fn now(&self) -> u64 {
        self.0.work.load(Ordering::Acquire)
    }

    pub(crate) fn ticks(&self) -> u64 {
        self.0.parts.load(Ordering::Acquire) / PARTS_PER_TICK
    }

    fn advance(&self, work: u64, parts_per_work: u64) {
        let add = |reading: &AtomicU64, amount| {
            let sum = reading.load(Ordering::Acquire).saturating_add(amount);
            reading.store(sum, Ordering::Release);
        };
        add(&self.0.work, work);
        add(&self.0.parts, work.saturating_mul(parts_per_work));
    }
}

#[cfg(test)]
mod tests {
    use super::WorkClock;

    #[test]
    fn the_simplex_takes_fewer_ticks_however_its_work_is_split() {
        let (whole, split) = (WorkClock::default(), WorkClock::default());
        whole.charge_simplex(100);
        (0..100).for_each(|_| split.charge_simplex(1));
        for clock in [whole, split] {
            clock.charge(10);
            assert_eq!((clock.now(), clock.ticks()), (110, 75));
        }
    }
}
