//! Probing from below: asking for a sum just above the floor, which is often refuted at once.
//!
//! The stride doubles while probes are refuted, and halves when one runs out of conflicts. Probes
//! get more conflicts only when a stride of 1 fails too, so the cheap part of the gap closes first.

use std::ops::ControlFlow::Continue;

use super::objective::Milestone;
use super::{Flow, Objective, Optimisation, Share, Tactic, WIDEST};
use crate::search::{Search, SearchResult, Strategy};

/// The most conflicts of one probe. What it learns stays for the next.
const MOST_PATIENCE: u64 = 1_000;

pub(super) struct Ascent {
    search: Search,
    /// How many sums the next probe covers.
    stride: i128,
    patience: u64,
    milestone: Milestone,
}

impl Ascent {
    pub(super) fn new() -> Self {
        let search = Search::new(Strategy::new());
        Self { search, stride: 1, patience: 1, milestone: Milestone::every(8) }
    }

    /// The sum to probe for, at most halfway up to the cutoff.
    fn probe(&self, objective: &Objective) -> Option<i64> {
        let aim =
            (objective.floor? + self.stride - 1).min(objective.halfway().unwrap_or(i128::MAX));
        let is_useful = (-WIDEST..objective.cutoff.map_or(WIDEST, i128::from)).contains(&aim);
        is_useful.then_some(aim as i64)
    }
}

impl Tactic for Ascent {
    fn share(&self) -> Share {
        Share { most: 0.3, least: 0.03 }
    }

    fn is_ready(&self, optimisation: &Optimisation<'_>) -> bool {
        self.probe(&optimisation.objective).is_some()
    }

    fn step(&mut self, optimisation: &mut Optimisation<'_>) -> Flow<bool> {
        let depth = optimisation.enter()?;
        let Optimisation { run, objective } = optimisation;
        let Some(probe) = self.probe(objective) else { return Continue(false) };
        run.kernel().path.push(objective.var.at_most(probe));
        match run.search_with(&mut self.search, self.patience) {
            SearchResult::Solution => return optimisation.accept(),
            SearchResult::Refuted(refuted) if refuted.depth <= depth => {
                return optimisation.exhaustion();
            }
            SearchResult::Refuted(_) => {
                let floor = i128::from(probe) + 1;
                self.stride = 2 * (floor - objective.floor.replace(floor).unwrap_or(floor - 1));
                return Continue(self.milestone.is_passed(floor, objective.cutoff));
            }
            SearchResult::Limit if self.stride > 1 => self.stride /= 2,
            SearchResult::Limit => self.patience = (2 * self.patience).min(MOST_PATIENCE),
        }
        Continue(false)
    }
}
