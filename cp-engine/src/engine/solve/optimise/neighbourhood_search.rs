//! Large neighbourhood search: most of the best solution is kept, as steps of the path, and a short
//! search tries to improve the rest. What it learns names those steps, so it holds everywhere.
//!
//! Each kind of neighbourhood grows when its search is exhausted and shrinks when that runs out of
//! conflicts, so it settles at the size that is just hard enough.

use std::ops::ControlFlow::Continue;

use rand::seq::IndexedRandom;

use super::neighbourhood::{Kind, Neighbourhoods};
use super::{Flow, Optimisation, Share, Shares, Tactic, WIDEST};
use crate::domain::Bound;
use crate::search::{Kernel, Phase, Search, SearchResult, Strategy};

/// The conflicts of one search: this many, and one more for each neighbourhood that failed lately.
const LEAST_CONFLICTS: u64 = 20;
const MOST_CONFLICTS: u64 = 1_000;

/// A neighbourhood counts as exhausted once this many of its literals have failed.
const MOST_FAILED_LITERALS: usize = 4;

/// How the kinds divide the work.
const SHARE_OF_KIND: Share = Share { most: 1.0, least: 0.15 };

/// The share of a solution that a kind frees at first.
const FIRST_SIZE: f64 = 0.3;

/// A size changes by at least this part of itself, so that it can follow a search that gets harder.
const LEAST_CHANGE: f64 = 0.05;

/// The share of a solution that one kind of neighbourhood frees.
struct Size {
    share: f64,
    changes: u32,
}

impl Size {
    /// Multiplies or divides the odds of being freed, by less each time.
    fn adapt(&mut self, grows: bool) {
        self.changes += 1;
        let factor = 1.0 + f64::from(self.changes).sqrt().recip().max(LEAST_CHANGE);
        let odds = self.share / (1.0 - self.share) * if grows { factor } else { factor.recip() };
        self.share = (odds / (1.0 + odds)).clamp(0.001, 0.99);
    }
}

pub(super) struct NeighbourhoodSearch {
    neighbourhoods: Neighbourhoods,
    kinds: Vec<(Kind, Size)>,
    shares: Shares,
    conflicts: u64,
}

impl NeighbourhoodSearch {
    pub(super) fn new(optimisation: &Optimisation<'_>) -> Self {
        let (neighbourhoods, domains) =
            (Neighbourhoods::new(optimisation), &optimisation.run.solver.engine.kernel.domains);
        let kinds = neighbourhoods.kinds(domains);
        Self {
            neighbourhoods,
            shares: Shares::new(kinds.len(), domains.var_count()),
            kinds: kinds.into_iter().map(|k| (k, Size { share: FIRST_SIZE, changes: 0 })).collect(),
            conflicts: LEAST_CONFLICTS,
        }
    }

    /// Searches one neighbourhood, and again with a doubling stride while it has better solutions.
    /// Gives the result of the first search.
    fn explore(
        &mut self,
        kept: &[Bound],
        optimisation: &mut Optimisation<'_>,
    ) -> Flow<SearchResult> {
        let phase = [Phase::Hint, Phase::Saved].choose(&mut self.neighbourhoods.random);
        let mut search = Search::new(Strategy::new().phase(phase.copied().unwrap_or(Phase::Hint)));
        let mut stride = 0;
        loop {
            let depth = optimisation.enter()?;
            let Optimisation { run, objective } = optimisation;
            let aim = objective.cutoff.map(|cutoff| (i128::from(cutoff) - stride).max(-WIDEST));
            run.kernel()
                .path
                .extend(aim.filter(|_| stride > 0).map(|aim| objective.var.at_most(aim as i64)));
            keep(kept, run.kernel());
            match run.search_with(&mut search, self.conflicts) {
                SearchResult::Solution => optimisation.accept()?,
                SearchResult::Refuted(refuted) if refuted.depth <= depth => {
                    return optimisation.exhaustion();
                }
                _ if stride > 0 => return Continue(SearchResult::Solution),
                result => return Continue(result),
            };
            stride = 2 * stride + 1;
        }
    }
}

/// Extends the path by those of the literals that propagation allows. The path is left refuted if
/// too many of them fail, or if it was so before.
fn keep(literals: &[Bound], kernel: &mut Kernel) {
    let (depth, mut failures) = (kernel.path.len(), 0);
    kernel.domains.work += 20 * literals.len() as u64;
    for &literal in literals {
        while let Err(refuted) = kernel.reach_node() {
            failures += 1;
            if refuted.depth <= depth || failures >= MOST_FAILED_LITERALS {
                return;
            }
            kernel.shorten_path(refuted.depth - 1);
        }
        if !kernel.domains.is_true(literal) && !kernel.domains.is_false(literal) {
            kernel.path.push(literal);
        }
    }
}

impl Tactic for NeighbourhoodSearch {
    fn share(&self) -> Share {
        Share { most: 2.0, least: 0.15 }
    }

    fn is_ready(&self, optimisation: &Optimisation<'_>) -> bool {
        !self.kinds.is_empty() && optimisation.run.solution.is_some()
    }

    fn step(&mut self, optimisation: &mut Optimisation<'_>) -> Flow<bool> {
        optimisation.enter()?;
        let (run, index) = (&optimisation.run, self.shares.next(|_| true));
        let Some(best) = &run.solution else { return Continue(false) };
        let (start, domains) = (run.work(), &run.solver.engine.kernel.domains);
        let (kind, size) = &self.kinds[index];
        let kept = self.neighbourhoods.draw(*kind, size.share, best, domains);
        let result = self.explore(&kept, optimisation)?;
        let has_improved = result == SearchResult::Solution;
        if has_improved {
            self.conflicts = (self.conflicts / 2).max(LEAST_CONFLICTS);
        } else {
            self.conflicts = (self.conflicts + 1).min(MOST_CONFLICTS);
            self.kinds[index].1.adapt(result != SearchResult::Limit);
        }
        self.shares.charge(index, SHARE_OF_KIND, optimisation.run.work() - start, has_improved);
        Continue(has_improved)
    }
}
