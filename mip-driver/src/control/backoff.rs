//! Pauses between the trials of a technique that may not pay.

/// The pause doubles after each failure, up to `LONGEST` occasions, and halves after a success.
#[derive(Clone, Default)]
pub(crate) struct Backoff<const LONGEST: u32> {
    pause: u32,
    wait: u32,
}

impl<const LONGEST: u32> Backoff<LONGEST> {
    /// Counts an occasion, and says whether the pause was over.
    pub(crate) fn is_due(&mut self) -> bool {
        let is_due = self.wait == 0;
        self.wait = self.wait.saturating_sub(1);
        is_due
    }

    pub(crate) fn record(&mut self, has_paid: bool) {
        self.pause = if has_paid { self.pause / 2 } else { (2 * self.pause + 1).min(LONGEST) };
        self.wait = self.pause;
    }
}
