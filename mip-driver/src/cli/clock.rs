//! The time limit and the interrupt of one command, from its very start.
//!
//! The reader and the solver stop by themselves at a time limit or an interrupt. They cannot while
//! they wait for input, and one step on a huge model can take long. So a second thread watches, and
//! if they are late it ends the run with the best that they have announced.

use std::thread;
use std::time::{Duration, Instant};

use mip_driver::{Interrupt, Options, Reader, Status};

use crate::{settings, signals};

/// How long the solver has to stop by itself. It leaves time to write the result within 0.5 s.
const GRACE: Duration = Duration::from_millis(300);

const WATCH_INTERVAL: Duration = Duration::from_millis(20);

pub(crate) struct Clock {
    pub(crate) start: Instant,
    time_limit: Option<Duration>,
    interrupt: Interrupt,
}

impl Clock {
    pub(crate) fn start(time_limit: Option<Duration>) -> Self {
        Self { start: Instant::now(), time_limit, interrupt: signals::interrupt() }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// The options with the interrupt and the time that is left.
    pub(crate) fn limit(&self, options: Options) -> Options {
        self.remaining_time()
            .into_iter()
            .fold(options, Options::time_limit)
            .interrupt(self.interrupt.clone())
    }

    /// A reader with the interrupt, the time that is left, and the memory limit of `options`.
    pub(crate) fn reader(&self, options: &Options) -> Reader {
        let mut reader = Reader::new().interrupt(self.interrupt.clone());
        if let Some(time) = self.remaining_time() {
            reader = reader.time_limit(time);
        }
        if let Some(bytes) = settings::memory_limit(options) {
            reader = reader.memory_limit(bytes);
        }
        reader
    }

    /// Calls `conclude` on another thread if the run outlasts its limit or an interrupt.
    pub(crate) fn watch(&'static self, conclude: impl FnOnce(Status) + Send + 'static) {
        // Without a watcher the limits still hold, only less tightly.
        thread::Builder::new().spawn(|| conclude(self.wait_until_late())).ok();
    }

    fn wait_until_late(&self) -> Status {
        let status = loop {
            if self.interrupt.is_triggered() {
                break Status::Interrupted;
            }
            if self.remaining_time() == Some(Duration::ZERO) {
                break Status::TimeLimit;
            }
            thread::sleep(WATCH_INTERVAL);
        };
        thread::sleep(GRACE);
        status
    }

    fn remaining_time(&self) -> Option<Duration> {
        Some(self.time_limit?.saturating_sub(self.elapsed()))
    }
}
