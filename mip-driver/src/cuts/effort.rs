//! How much work each search may do in a round.
//!
//! On most problems one or two searches find all the cuts that matter. So a search none of whose
//! cuts was selected gets less in the next round, and one success restores its budget.

use super::cut::Family;

/// A search's full budget: this much, and so many passes over the matrix on top.
const BASE_BUDGET: u64 = 60_000;
const BUDGET_PASSES: u64 = 20;

/// Each failure in a row halves the budget, this many times at most.
const MAX_HALVINGS: u32 = 4;

/// The techniques whose work is not bounded by a single pass over the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Search {
    Clique,
    Path,
    ZeroHalf,
    Gomory,
}

impl Search {
    const ALL: [Self; 4] = [Self::Clique, Self::Path, Self::ZeroHalf, Self::Gomory];

    fn of(family: Family) -> Option<Self> {
        match family {
            Family::Clique => Some(Self::Clique),
            Family::Mir | Family::Cover | Family::FlowCover | Family::Mixing => Some(Self::Path),
            Family::ZeroHalf => Some(Self::ZeroHalf),
            Family::Gomory => Some(Self::Gomory),
            Family::ImpliedBound | Family::Returned => None,
        }
    }
}

#[derive(Debug)]
pub(super) struct Effort {
    full_budget: u64,
    halvings: [u32; Search::ALL.len()],
}

impl Effort {
    pub(super) fn new(nonzero_count: usize) -> Self {
        let full_budget = BASE_BUDGET + BUDGET_PASSES * nonzero_count as u64;
        Self { full_budget, halvings: Default::default() }
    }

    pub(super) fn budget(&self, search: Search) -> u64 {
        self.full_budget >> self.halvings[search as usize]
    }

    /// Takes note of the cuts that a round selected.
    pub(super) fn record(&mut self, selected: impl Iterator<Item = Family> + Clone) {
        for (search, halvings) in Search::ALL.into_iter().zip(&mut self.halvings) {
            let has_paid = selected.clone().any(|family| Search::of(family) == Some(search));
            *halvings = if has_paid { 0 } else { MAX_HALVINGS.min(*halvings + 1) };
        }
    }
}
