//! When to stop cutting at the root.
//!
//! The first rounds close most of the gap, and later ones mostly make the LP larger. So a round has
//! stalled if it adds little to what the earlier ones gained. On a degenerate LP the bound can stand
//! still while the point improves, so a round that leaves fewer integers fractional has not stalled.

/// Rounds in a row that may stall.
const MAX_STALLS: u32 = 3;

const MAX_ROUNDS: u32 = 100;

/// A round must add this share of the gain so far.
const MIN_RELATIVE_GAIN: f64 = 0.002;

/// After a restart, a round that closes less than this share of the gap counts as two stalls.
const CLOSED_AFTER_RESTART: f64 = 0.02;

/// Once the rounds are costly, one that closes less than this share of the gap has stalled.
const CLOSED_WHEN_COSTLY: f64 = 0.005;

/// A branching closes about one part of the gap for each fractional integer, and a costly round must
/// also close this share of that.
const SHARE_OF_A_BRANCHING: f64 = 0.3;

/// A gain below this share of the objective is noise.
const NOISE: f64 = 1e-8;

/// A round must bring the count of fractional integers to this share of its least so far.
const FRACTIONAL_SHARE: f64 = 0.9;

/// The progress of a loop of cutting rounds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rounds {
    count: u32,
    stalls: u32,
    first_objective: f64,
    /// The objective after the last round that did not stall.
    objective: f64,
    least_fractional: usize,
    /// The objective that the bound has to reach, if progress is also measured by that.
    cutoff: Option<f64>,
    is_after_restart: bool,
}

impl Rounds {
    /// For a root whose rows hold the cuts of an earlier one. What is left to gain is then often
    /// tiny, so a round is judged by how much it closes of the gap to the `cutoff`.
    pub(crate) fn after_restart(cutoff: f64) -> Self {
        let mut rounds = Self { is_after_restart: true, ..Self::default() };
        rounds.aim_at(cutoff);
        rounds
    }

    /// From now on a round must also close a fair share of the gap to the `cutoff`, if it is finite.
    pub(crate) fn aim_at(&mut self, cutoff: f64) {
        self.cutoff = cutoff.is_finite().then_some(cutoff);
    }

    /// Call it with the LP's objective and its count of fractional integers before each round, the
    /// first one included. The loop also ends when a round finds no cut.
    pub(crate) fn should_continue(&mut self, objective: f64, fractional: usize) -> bool {
        if self.count == 0 {
            (self.first_objective, self.objective) = (objective, objective);
            self.least_fractional = fractional;
        } else {
            let needed = MIN_RELATIVE_GAIN * (objective - self.first_objective)
                + NOISE * objective.abs().max(1.0);
            let has_progressed = objective - self.objective > needed
                || (fractional as f64) < FRACTIONAL_SHARE * self.least_fractional as f64;
            self.stalls = match self.cutoff.map(|cutoff| self.closed_share(objective, cutoff)) {
                Some(share) if self.is_after_restart && share < CLOSED_AFTER_RESTART => {
                    self.stalls + 2
                }
                Some(share)
                    if share < CLOSED_WHEN_COSTLY.max(SHARE_OF_A_BRANCHING / fractional as f64) =>
                {
                    self.stalls + 1
                }
                _ if has_progressed => 0,
                _ => self.stalls + 1,
            };
            self.objective = objective;
            self.least_fractional = self.least_fractional.min(fractional);
        }
        self.count += 1;
        fractional > 0 && self.stalls < MAX_STALLS && self.count <= MAX_ROUNDS
    }

    /// The share of the gap that a round has closed by reaching this objective. An incumbent at the
    /// root is seldom optimal. The more the cuts have closed, the more of the rest is its fault, so
    /// only a part of the gap counts.
    fn closed_share(&self, objective: f64, cutoff: f64) -> f64 {
        let gap = cutoff - self.objective;
        let open_share =
            if self.is_after_restart { 1.0 } else { gap / (cutoff - self.first_objective) };
        (objective - self.objective) / (gap * open_share.powi(2))
    }
}

#[cfg(test)]
mod tests {
    use super::Rounds;

    /// How many rounds run if each raises the bound by one.
    fn steady_rounds(mut rounds: Rounds) -> usize {
        (0..).take_while(|&round| rounds.should_continue(f64::from(round), 100)).count()
    }

    #[test]
    fn steady_gains_end_the_rounds_only_if_they_are_tiny_beside_the_gap() {
        let aiming_at = |cutoff| {
            let mut rounds = Rounds::default();
            rounds.aim_at(cutoff);
            rounds
        };
        let counts = [f64::INFINITY, 150.0, 1000.0].map(|cutoff| steady_rounds(aiming_at(cutoff)));
        assert_eq!(counts, [100, 100, 3]);
        assert_eq!(steady_rounds(Rounds::after_restart(150.0)), 2);
    }

    #[test]
    fn with_few_fractional_integers_a_round_must_close_more() {
        let rounds_with = |fractional| {
            let mut rounds = Rounds::default();
            rounds.aim_at(150.0);
            (0..).take_while(|&round| rounds.should_continue(f64::from(round), fractional)).count()
        };
        assert_eq!([10, 100].map(rounds_with), [3, 100]);
    }

    #[test]
    fn small_gains_count_for_more_after_a_large_one() {
        let rounds_after = |first_gain: f64| {
            let mut rounds = Rounds::default();
            rounds.should_continue(-first_gain, 100);
            rounds.aim_at(300.0);
            steady_rounds(rounds)
        };
        assert_eq!([10.0, 300.0].map(rounds_after), [3, 99]);
    }
}
