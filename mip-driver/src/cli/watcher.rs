//! The thread that ends a run which is late for a limit or an interrupt.
//!
//! The reader and the solver stop by themselves. They cannot while they wait for input, and one step
//! on a huge model can take long, or take more memory than was estimated. So a second thread watches,
//! and if they are late it ends the run with the best that they have announced.

use std::thread;
use std::time::{Duration, Instant};

use mip_driver::Status;

use crate::clock::Clock;

/// How long the solver has to stop by itself. It leaves time to write the result within 0.5 s.
const GRACE: Duration = Duration::from_millis(300);

/// The system takes about this long to free each GiB of a process that ends. It comes off the grace.
const EXIT_SECONDS_PER_GIB: f64 = 0.15;

/// The solver may pass the memory limit by one part in this many before it has stopped by itself.
const MEMORY_GRACE_PARTS: usize = 25;

/// The pause between two looks at the clock, and between two at the memory.
const CLOCK_INTERVAL: Duration = Duration::from_millis(10);
const MEMORY_INTERVAL: Duration = Duration::from_millis(1);

/// Where reading the memory is slow, the pause lasts as long as this many readings.
const PAUSE_IN_READINGS: u32 = 25;

/// Calls `conclude` on another thread if the run is late. The memory limit is in bytes.
pub(crate) fn watch(
    clock: &'static Clock,
    memory_limit: Option<usize>,
    conclude: impl FnOnce(Status) + Send + 'static,
) {
    // Without a watcher the limits still hold, only less tightly.
    thread::Builder::new().spawn(move || conclude(wait_until_late(clock, memory_limit))).ok();
}

fn wait_until_late(clock: &Clock, memory_limit: Option<usize>) -> Status {
    let (mut deadline, mut last_reading) = (None, Duration::ZERO);
    loop {
        deadline = deadline.or_else(|| Some((clock.reason_to_end()?, Instant::now() + grace())));
        if let Some((status, _)) = deadline.filter(|deadline| Instant::now() >= deadline.1) {
            return status;
        }
        let Some(limit) = memory_limit else {
            thread::sleep(CLOCK_INTERVAL);
            continue;
        };
        let start = Instant::now();
        if resident_bytes() > limit.saturating_add(limit / MEMORY_GRACE_PARTS) {
            return Status::MemoryLimit;
        }
        // One slow reading is more likely the scheduler's doing.
        let reading = std::mem::replace(&mut last_reading, start.elapsed()).min(last_reading);
        thread::sleep(MEMORY_INTERVAL.max(PAUSE_IN_READINGS * reading));
    }
}

fn grace() -> Duration {
    let gibibytes = resident_bytes() as f64 / f64::from(1 << 30);
    GRACE.saturating_sub(Duration::from_secs_f64(EXIT_SECONDS_PER_GIB * gibibytes))
}

fn resident_bytes() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}
