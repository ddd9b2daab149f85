//! The thread that ends a run which is late for a limit or an interrupt.
//!
//! The reader and the solver stop by themselves. They cannot while they wait for input, and one step
//! on a huge model can take long, or take more memory than was estimated. So a second thread watches,
//! and if they are late it ends the run with the best that they have announced.

use std::thread;
use std::time::{Duration, Instant};

use crate::Status;

use super::clock::Clock;

/// How long the solver has to stop by itself. It leaves time to write the result within 0.5 s.
pub(crate) const GRACE: Duration = Duration::from_millis(300);

/// The same if it has a checkpoint to write, which is worth more than punctuality.
pub(crate) const CHECKPOINT_GRACE: Duration = Duration::from_secs(30);

/// The system takes about this long to free each GiB of a process that ends. It comes off the grace,
/// so a process of several GiB is ended a little before its time limit.
const EXIT_TIME_PER_GIB: Duration = Duration::from_millis(200);

/// The solver may pass the memory limit by one part in this many before it has stopped by itself.
const MEMORY_GRACE_PARTS: usize = 25;

/// The pause between two looks, without a memory limit and with one.
const CLOCK_INTERVAL: Duration = Duration::from_millis(10);
const MEMORY_INTERVAL: Duration = Duration::from_millis(1);

/// Where reading the memory is slow, the pause lasts as long as this many readings.
const PAUSE_IN_READINGS: u32 = 25;

/// Calls `conclude` on another thread if the run is late. The memory limit is in bytes.
pub(crate) fn watch(
    clock: &'static Clock,
    memory_limit: Option<usize>,
    grace: Duration,
    conclude: impl FnOnce(Status) + Send + 'static,
) {
    // Without a watcher the limits still hold, only less tightly.
    thread::Builder::new()
        .spawn(move || conclude(wait_until_late(clock, memory_limit, grace)))
        .ok();
}

fn wait_until_late(clock: &Clock, memory_limit: Option<usize>, grace: Duration) -> Status {
    let interval = if memory_limit.is_some() { MEMORY_INTERVAL } else { CLOCK_INTERVAL };
    let most_bytes = memory_limit.map(|limit| limit.saturating_add(limit / MEMORY_GRACE_PARTS));
    let (mut due, mut last_reading) = (None, Duration::ZERO);
    loop {
        let now = Instant::now();
        let bytes = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
        let reading = now.elapsed();
        if most_bytes.is_some_and(|most| bytes > most) {
            return Status::MemoryLimit;
        }
        let exit = EXIT_TIME_PER_GIB.mul_f64(bytes as f64 / f64::from(1 << 30));
        due = due.or_else(|| Some((clock.reason_to_end(exit.saturating_sub(grace))?, now)));
        if let Some((status, since)) = due
            && since.elapsed() + exit >= grace
        {
            return status;
        }
        // One slow reading is more likely the scheduler's doing.
        thread::sleep(interval.max(PAUSE_IN_READINGS * reading.min(last_reading)));
        last_reading = reading;
    }
}
