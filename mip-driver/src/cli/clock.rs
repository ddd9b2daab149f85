//! The time limit and the interrupt of one command, from its very start.

use std::time::{Duration, Instant};

use crate::{Interrupt, Options, Reader, Status};

use super::{settings, signals};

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

    /// Why the run must end within this time, if it must.
    pub(crate) fn reason_to_end(&self, within: Duration) -> Option<Status> {
        if self.interrupt.is_triggered() {
            return Some(Status::Interrupted);
        }
        (self.remaining_time()? <= within).then_some(Status::TimeLimit)
    }

    fn remaining_time(&self) -> Option<Duration> {
        Some(self.time_limit?.saturating_sub(self.elapsed()))
    }
}
