//! Keeping a checkpoint's file up to date.
//!
//! The writer holds the last search that it was given. That stays true while the solve goes on, so it
//! is written again, with the newest solution, if the solve ends where no newer one can be had.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::file::{encode, error_in};
use super::{Checkpoint, Remainder, SavedSearch};
use crate::control::{Run, SolveError, Status};
use crate::io::Destination;
use crate::model::Model;

pub(crate) struct Writer {
    destination: Destination,
    content: Checkpoint,
    /// The objective of the content's solution, as the solver minimises it.
    objective: f64,
    /// In counted work, so that the same nodes are saved in every run.
    interval: u64,
    next_write: u64,
}

impl Writer {
    /// Checks that the path can be written, and leaves the file as it is.
    pub(crate) fn new(
        path: &Path,
        interval: Duration,
        model: &Model,
        content: Checkpoint,
    ) -> Result<Self, SolveError> {
        let destination = Destination::new(path).map_err(|error| error_in(path, error.cause))?;
        let objective = |values: &Vec<f64>| model.sign() * model.objective_at(values);
        let objective = content.solution.as_ref().map_or(f64::INFINITY, objective);
        let interval = interval.as_nanos().try_into().unwrap_or(u64::MAX);
        Ok(Self { destination, content, objective, interval, next_write: interval })
    }

    pub(crate) fn is_due(&self, run: &Run) -> bool {
        run.stop.clock.now() > self.next_write
    }

    /// Takes the search for the next write.
    pub(crate) fn keep(&mut self, search: SavedSearch) {
        self.content.remainder = Remainder::Search(Arc::new(search));
    }

    /// Drops all that rests on a search which has been wrong.
    pub(crate) fn forget_search(&mut self) {
        (self.content.remainder, self.content.bound) = (Remainder::Everything, f64::NEG_INFINITY);
    }

    /// A failure is only a warning, since the solve is worth more than its checkpoint.
    pub(crate) fn write(&mut self, run: &mut Run) {
        self.next_write = run.stop.clock.now().saturating_add(self.interval);
        self.content.bound = self.content.bound.max(run.proved_bound());
        if let Some(best) = run.best.as_ref().filter(|_| run.best_objective() < self.objective) {
            self.content.solution = Some(best.values().to_vec());
            self.objective = run.best_objective();
        }
        match self.destination.write_bytes(|| encode(&self.content)) {
            Ok(()) => run.count("checkpoints.written", 1),
            Err(error) => run.warn(&error.to_string()),
        }
    }

    /// Writes for the last time, after the search has ended with this status.
    pub(crate) fn conclude(mut self, status: Status, run: &mut Run) {
        if matches!(status, Status::Optimal | Status::Infeasible | Status::Cutoff) {
            self.content.remainder = Remainder::Nothing;
        }
        self.write(run);
    }
}
