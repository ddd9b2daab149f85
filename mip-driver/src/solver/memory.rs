//! What one solve of an incremental solver leaves for the next.

use crate::control::Backoff;
use crate::lp::Lp;
use crate::node::Pseudocosts;

/// The re-solves between two trials of the simplex that is not preferred, at most.
const LONGEST_PAUSE: u32 = 63;

/// A trial wins with less than this share of the usual work, which varies widely between re-solves.
const WINNING_SHARE: f64 = 0.75;

#[derive(Clone, Default)]
pub(super) struct Memory {
    /// As the user gave it, with no presolve.
    pub(super) lp: Option<Lp>,
    /// The last solution that was found, by variable.
    pub(super) values: Option<Vec<f64>>,
    pub(super) pseudocosts: Option<Pseudocosts>,
    pub(super) simplex: SimplexChoice,
}

/// Whether a re-solve keeps a feasible basis for the primal simplex, or uses the dual simplex alone.
/// After new costs or columns either can be several times faster, and only trying tells which.
#[derive(Clone, Default)]
pub(super) struct SimplexChoice {
    prefers_dual: bool,
    /// The recent work of the preferred one.
    usual_work: Option<u64>,
    trials: Backoff<LONGEST_PAUSE>,
}

impl SimplexChoice {
    /// Whether the next re-solve is to be by the primal simplex.
    pub(super) fn takes_primal(&mut self) -> bool {
        let is_trial = self.usual_work.is_some() && self.trials.is_due();
        if is_trial { self.prefers_dual } else { !self.prefers_dual }
    }

    pub(super) fn record(&mut self, was_primal: bool, work: u64) {
        let usual = self.usual_work.get_or_insert(work);
        if was_primal != self.prefers_dual {
            *usual = usual.midpoint(work);
            return;
        }
        let has_won = (work as f64) < WINNING_SHARE * *usual as f64;
        if has_won {
            (self.prefers_dual, *usual) = (!was_primal, work);
        }
        self.trials.record(has_won);
    }
}

#[cfg(test)]
mod tests {
    use super::SimplexChoice;

    #[test]
    fn the_slower_simplex_is_tried_ever_more_rarely() {
        let slow_solves = |primal_is_slow: bool| {
            let mut choice = SimplexChoice::default();
            let is_slow = |_: &u32| {
                let is_primal = choice.takes_primal();
                choice.record(is_primal, if is_primal == primal_is_slow { 200 } else { 100 });
                is_primal == primal_is_slow
            };
            (0..40).filter(is_slow).collect::<Vec<_>>()
        };
        assert_eq!(slow_solves(false), [1, 3, 7, 15, 31]);
        assert_eq!(slow_solves(true), [0, 2, 4, 8, 16, 32]);
    }
}
