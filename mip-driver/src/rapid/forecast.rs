//! Where a CP search finishes a subtree for less work than the tree would.
//!
//! The forecast is one threshold on a node's [`Freedom`]. Each search moves it by its gain or loss,
//! the more so the less that was expected, so it settles where a search just pays for itself. Gains
//! are counted in *branchings*: the tree's work for a node that branches and for the leaves beside it.
//!
//! What the tree would have needed for a refuted subtree is not known. Its mean over similar nodes is
//! far too high, since a search finishes the small ones. So it is put a little below the search's own
//! work, plus the first branching.

use crate::node::SearchState;

/// The mean work of a branching follows about this many of the latest, and the mean gain that many.
const BRANCHING_MEMORY: u32 = 20;
const GAIN_MEMORY: f64 = 10.0;

/// A search gets this many branchings. If it is expected to pay, it gets that many more for each that
/// such searches have lately gained.
const LEAST_ALLOWANCE: f64 = 2.0;
const ALLOWANCE_PER_GAIN: f64 = 4.0;

/// A refutation saves the tree this many branchings, and that share of the search's work.
const SAVED_BRANCHINGS: f64 = 1.3;
const SAVED_SHARE: f64 = 0.8;

/// A search that refutes nothing loses this share of its work. Its conflicts repay the rest.
const LOST_SHARE: f64 = 0.5;

/// An outcome moves the threshold unless the node was further than this on the expected side of it.
const MARGIN: f64 = 0.3;
const LEARNING_RATE: f64 = 0.3;
const LARGEST_LOSS: f64 = 2.0;

/// The least freedom seen rises by this at each node, so that the past is forgotten.
const DRIFT: f64 = 0.03;

/// The binary logarithm of the number of integers that can still move at a node. Each counts for the
/// share of the gap that one step from its LP value would leave.
#[derive(Clone, Copy)]
pub(super) struct Freedom(pub(super) f64);

#[derive(Default)]
pub(super) struct Forecast {
    /// The mean work of a branching, and the number of samples in it.
    branching: f64,
    branchings: u32,
    /// The tree's work up to the last branching.
    tree_work: Option<u64>,
    /// Searches are expected to pay up to this freedom.
    threshold: f64,
    /// The mean gain of those searches.
    gain: f64,
    least_freedom: Option<f64>,
}

impl Freedom {
    /// The node's LP is solved.
    pub(super) fn at_node(state: &mut SearchState) -> Self {
        state.charge(2 * state.bridge.integers().len());
        let lp = &state.relaxation.lp;
        let gap = state.incumbent.pruning_bound() - state.relaxation.objective();
        let columns = state.bridge.integers().iter().map(|&(column, _)| column);
        let free = columns.filter(|&column| lp.bounds(column).0 < lp.bounds(column).1);
        let share = |column| (1.0 - lp.reduced_cost(column).abs() / gap.abs()).max(0.0);
        Self((1.0 + free.map(share).sum::<f64>()).log2())
    }
}

impl Forecast {
    /// Notes that the tree is about to branch, after this much work in all.
    pub(super) fn observe_branching(&mut self, tree_work: u64) {
        if let Some(before) = self.tree_work.replace(tree_work) {
            self.branchings = (self.branchings + 1).min(BRANCHING_MEMORY);
            let work = tree_work.saturating_sub(before) as f64;
            self.branching += (work - self.branching) / f64::from(self.branchings);
        }
    }

    pub(super) fn pays(&self, Freedom(freedom): Freedom) -> bool {
        freedom <= self.threshold
    }

    /// Whether the node has less freedom than those that were lately asked about.
    pub(super) fn is_promising(&mut self, Freedom(freedom): Freedom) -> bool {
        let least = self.least_freedom.map_or(freedom, |least| freedom.min(least + DRIFT));
        self.least_freedom = Some(least);
        freedom <= least
    }

    /// The work for a search at such a node. It is 0 until the tree has branched.
    pub(super) fn allowed_work(&self, freedom: Freedom) -> u64 {
        let gain = if self.pays(freedom) { self.gain.max(0.0) } else { 0.0 };
        ((LEAST_ALLOWANCE + ALLOWANCE_PER_GAIN * gain) * self.branching) as u64
    }

    pub(super) fn observe_search(&mut self, freedom: Freedom, work: u64, has_refuted: bool) {
        let cost = work as f64 / self.branching;
        let gain = match has_refuted {
            true => SAVED_BRANCHINGS - (1.0 - SAVED_SHARE) * cost,
            false => -LOST_SHARE * cost,
        };
        let gain = gain.max(-LARGEST_LOSS);
        if self.pays(freedom) {
            self.gain += (gain - self.gain) / GAIN_MEMORY;
        }
        let surprise = (MARGIN + gain.signum() * (freedom.0 - self.threshold)).max(0.0);
        self.threshold += LEARNING_RATE * gain * surprise;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After searches at nodes of every freedom up to 10, of which those below `limit` are refuted.
    fn trained(mut forecast: Forecast, limit: f64) -> Forecast {
        [0, 1000].into_iter().for_each(|work| forecast.observe_branching(work));
        for freedom in (0..2000).map(|index| Freedom(f64::from(index * 37 % 100) / 10.0)) {
            let has_refuted = freedom.0 < limit;
            let work = if has_refuted { 500 } else { forecast.allowed_work(freedom) };
            forecast.observe_search(freedom, work, has_refuted);
        }
        forecast
    }

    #[test]
    fn the_threshold_follows_the_freedom_at_which_searches_stop_succeeding() {
        let mut forecast = Forecast::default();
        for limit in [7.0, 3.0, 5.0] {
            forecast = trained(forecast, limit);
            assert!(forecast.pays(Freedom(limit - 0.5)), "{limit}");
            assert!(!forecast.pays(Freedom(limit + 0.5)), "{limit}");
        }
    }

    #[test]
    fn searches_that_succeed_are_allowed_more_work() {
        assert_eq!(Forecast::default().allowed_work(Freedom(0.0)), 0);
        let forecast = trained(Forecast::default(), 5.0);
        assert_eq!(forecast.allowed_work(Freedom(9.0)), 2000);
        assert!(forecast.allowed_work(Freedom(1.0)) > 4000);
    }
}
