//! The pivots and factors that the sparse and the dense elimination both produce.

use super::Interrupted;
use crate::control::Stop;
use crate::lp::sparse::{Lines, Links};

/// A column with nothing larger left in it depends on the others.
pub(super) const SINGULAR: f64 = 1e-11;

/// About a millisecond of work.
const POLL_INTERVAL: usize = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pivot {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) value: f64,
}

/// What the elimination has produced so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    pub(super) pivots: Vec<Pivot>,
    /// The multipliers of each pivot, by row.
    pub(super) lower: Lines,
    /// For each column, its entries in the rows that were pivoted before it.
    pub(super) upper: Links,
    pub(super) work: usize,
    next_poll: usize,
}

impl Record {
    pub(super) fn reset_work(&mut self) {
        (self.work, self.next_poll) = (0, POLL_INTERVAL);
    }

    pub(super) fn poll(&mut self, stop: &Stop) -> Result<(), Interrupted> {
        if self.work < self.next_poll {
            return Ok(());
        }
        self.next_poll = self.work + POLL_INTERVAL;
        if stop.is_due() { Err(Interrupted) } else { Ok(()) }
    }
}
