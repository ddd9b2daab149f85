//! The limit on the memory that the process holds.
//!
//! Only the system knows how much that is, and what it costs to ask depends on the system. So the
//! time spent on asking is rationed, and a slow answer makes the readings rarer and never the run
//! much slower.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// A reading serves for this long. A thread can fill only a few megabytes of new pages meanwhile.
const READING_LIFE: Duration = Duration::from_millis(1);

/// A [`Ration`] is one part in this many of the run's time.
const RATION_PARTS: u32 = 25;

/// A [`Ration`] starts with this, so that one reading that the scheduler delays holds up no other.
const FIRST_RATION: Duration = Duration::from_millis(20);

/// The time that a chore has taken, which may be only a small share of the run's.
#[derive(Clone, Debug, Default)]
struct Ration(Cell<Duration>);

impl Ration {
    /// Does the chore, unless it has used up its share of the `elapsed` time.
    fn spend<T>(&self, elapsed: Duration, chore: impl FnOnce() -> T) -> Option<T> {
        (self.0.get() <= FIRST_RATION + elapsed / RATION_PARTS).then(|| {
            let start = Instant::now();
            let result = chore();
            self.0.set(self.0.get() + start.elapsed());
            result
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct MemoryLimit {
    /// In bytes of resident memory, for the whole process.
    limit: usize,
    /// The last reading. It stays zero on a system that gives none.
    resident: Cell<usize>,
    /// The run's time at which that reading is out of date.
    expiry: Cell<Duration>,
    reading: Ration,
    releasing: Ration,
}

impl MemoryLimit {
    pub(super) fn new(limit: usize) -> Self {
        let (resident, expiry, reading, releasing) = Default::default();
        Self { limit, resident, expiry, reading, releasing }
    }

    /// Whether the process can take so many more bytes, at this time of the run.
    pub(super) fn has_room(&self, bytes: usize, elapsed: Duration) -> bool {
        if elapsed >= self.expiry.get() {
            self.expiry.set(elapsed + READING_LIFE);
            self.reading.spend(elapsed, || self.read());
        }
        let fits = || self.resident.get().saturating_add(bytes) <= self.limit;
        if !fits() {
            self.releasing.spend(elapsed, || {
                release_freed_memory();
                self.read();
            });
        }
        fits()
    }

    fn read(&self) {
        self.resident.set(memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem));
    }
}

/// The GNU allocator keeps freed pages resident, where they would count as taken.
fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: this is the function's signature in `malloc.h`. Any thread may call it at any
        // time, with any argument.
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chore_that_has_used_up_its_share_waits_until_the_run_has_caught_up() {
        let ration = Ration(Cell::new(FIRST_RATION + Duration::from_secs(1)));
        assert_eq!(ration.spend(Duration::from_secs(24), || ()), None);
        assert_eq!(ration.spend(Duration::from_secs(25), || ()), Some(()));
    }

    #[test]
    fn what_the_process_holds_counts_against_the_limit() {
        let limit = usize::MAX / 2;
        let memory = MemoryLimit::new(limit);
        assert!(memory.has_room(limit / 2, Duration::ZERO));
        assert!(!memory.has_room(limit, Duration::ZERO));
        assert!(!memory.has_room(usize::MAX, Duration::ZERO));
    }
}
