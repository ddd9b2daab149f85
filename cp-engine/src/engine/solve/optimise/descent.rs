//! Descent: the complete search for any solution within the cutoff.
//!
//! Asking only for one unit less would crawl down a wide objective, so a *probe* asks for more, as
//! a last step of the path and for a few conflicts. Its stride doubles while it succeeds, and a
//! refuted one raises the floor.

use std::ops::ControlFlow::Continue;

use super::{Flow, Objective, Optimisation, Share, Tactic, WIDEST};
use crate::search::SearchResult;

/// The conflicts of a step without a probe, which ends in a restart. It gets one more for this many
/// that the engine has had, so that long runs have their chance.
const STEP_CONFLICTS: u64 = 500;
const CONFLICTS_PER_EXTRA: u64 = 32;

/// A probe may take this many conflicts, and twice as many as the last solution did.
const LEAST_PATIENCE: u64 = 100;

/// A probe that runs out of patience divides the stride by this.
const RETREAT: i128 = 4;

pub(super) struct Descent {
    /// How far below the best solution the next probe aims.
    stride: i128,
    patience: u64,
}

impl Descent {
    pub(super) fn new() -> Self {
        Self { stride: 1, patience: 0 }
    }

    /// The sum to probe for, at most halfway down to the floor.
    fn probe(&self, objective: &Objective) -> Option<i64> {
        let (cutoff, halfway) = (i128::from(objective.cutoff?), objective.halfway());
        let aim = (cutoff + 1 - self.stride).max(halfway.unwrap_or(-WIDEST)).max(-WIDEST);
        (aim < cutoff).then_some(aim as i64)
    }
}

impl Tactic for Descent {
    fn share(&self) -> Share {
        Share::fixed(1.0)
    }

    fn is_ready(&self, _: &Optimisation<'_>) -> bool {
        true
    }

    fn step(&mut self, optimisation: &mut Optimisation<'_>) -> Flow<bool> {
        let depth = optimisation.enter()?;
        let Optimisation { run, objective } = optimisation;
        let (probe, start) = (self.probe(objective), run.kernel().statistics.conflicts);
        run.kernel().path.extend(probe.map(|sum| objective.var.at_most(sum)));
        let plain = STEP_CONFLICTS + start / CONFLICTS_PER_EXTRA;
        match run.search_for(if probe.is_some() { self.patience } else { plain }) {
            SearchResult::Solution => {
                self.patience = LEAST_PATIENCE + 2 * (run.kernel().statistics.conflicts - start);
                self.stride = (2 * self.stride).min(2 * WIDEST);
                return optimisation.accept();
            }
            SearchResult::Refuted(refuted) if refuted.depth <= depth => {
                return optimisation.exhaustion();
            }
            SearchResult::Refuted(_) => objective.floor = probe.map(|sum| i128::from(sum) + 1),
            SearchResult::Limit => {
                let tried = objective.cutoff.zip(probe).map_or(0, |(from, to)| from.abs_diff(to));
                self.stride = (i128::from(tried) / RETREAT).max(1);
            }
        }
        Continue(false)
    }
}
