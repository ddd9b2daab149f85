//! When to restart. Early decisions are made knowing least, and a restart lets them be made again.

use super::Restarts;

/// The weights of a new glue in the average of recent conflicts and in that of all.
const RECENT_WEIGHT: f64 = 1.0 / 32.0;
const USUAL_WEIGHT: f64 = 1.0 / 8192.0;

/// A frequent restart is due when recent glue exceeds the usual by this factor.
const MARGIN: f64 = 1.1;

/// Between frequent restarts: enough conflicts to pay for rebuilding the trail.
const FEWEST_CONFLICTS: u64 = 10;

/// The conflicts in one unit of the Luby sequence.
const LUBY_UNIT: u64 = 128;

#[derive(Default)]
pub(super) struct Schedule {
    recent_glue: f64,
    usual_glue: f64,
    conflicts: u64,
    conflicts_since_restart: u64,
    restarts: u64,
}

impl Schedule {
    pub(super) fn note_conflict(&mut self, glue: u32) {
        self.conflicts += 1;
        self.conflicts_since_restart += 1;
        // Until an average has had enough samples it is their plain mean.
        let least_weight = 1.0 / self.conflicts as f64;
        self.recent_glue += RECENT_WEIGHT.max(least_weight) * (f64::from(glue) - self.recent_glue);
        self.usual_glue += USUAL_WEIGHT.max(least_weight) * (f64::from(glue) - self.usual_glue);
    }

    /// Whether to restart now. A yes is taken as done.
    pub(super) fn take_restart(&mut self, policy: Restarts) -> bool {
        let is_due = match policy {
            Restarts::Never => false,
            Restarts::Frequent => {
                self.conflicts_since_restart >= FEWEST_CONFLICTS
                    && self.recent_glue > MARGIN * self.usual_glue
            }
            Restarts::Rare => self.conflicts_since_restart >= LUBY_UNIT * luby(self.restarts + 1),
        };
        if is_due {
            self.restarts += 1;
            self.conflicts_since_restart = 0;
        }
        is_due
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, …, counted from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_luby_sequence_doubles_after_repeating_itself() {
        let start: Vec<u64> = (1..=15).map(super::luby).collect();
        assert_eq!(start, [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
