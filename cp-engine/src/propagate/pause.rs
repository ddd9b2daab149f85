//! Pacing a costly propagator that others make redundant: each run that finds nothing doubles the
//! pause before the next, and a failure ends it.

use crate::domain::Failure;

/// Pauses are counted in wakings that are passed over.
pub(crate) struct Pause {
    longest: u32,
    length: u32,
    left: u32,
}

impl Pause {
    pub(crate) fn up_to(longest: u32) -> Self {
        Self { longest, length: 0, left: 0 }
    }

    /// Whether to pass over this waking.
    pub(crate) fn skips(&mut self) -> bool {
        let skips = self.left > 0;
        self.left -= u32::from(skips);
        skips
    }

    /// Starts the pause after a run, whose result says whether it found anything.
    pub(crate) fn follow(&mut self, result: Result<bool, Failure>) -> Result<(), Failure> {
        self.length = match result {
            Ok(false) => (2 * self.length + 1).min(self.longest),
            Ok(true) => self.length / 2,
            Err(_) => 0,
        };
        self.left = self.length;
        result.map(drop)
    }
}
