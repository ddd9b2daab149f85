//! How much work each search may do in a round.
//!
//! On most problems one or two searches find all the cuts that matter. So a search none of whose
//! cuts was selected gets less in the next round. One success restores its budget, and each further
//! one doubles it, as far as the round allows.

use super::cut::Family;

/// A search's usual budget: this much, and so many passes over the matrix on top.
const BASE_BUDGET: u64 = 60_000;
const BUDGET_PASSES: u64 = 20;

/// Each failure in a row halves the budget, this many times at most.
const MAX_HALVINGS: i32 = 4;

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
            Family::ImpliedBound | Family::Star | Family::Returned => None,
        }
    }
}

#[derive(Debug)]
pub(super) struct Effort {
    usual_budget: f64,
    /// By search. A halving counts as minus one.
    doublings: [i32; Search::ALL.len()],
}

impl Effort {
    pub(super) fn new(nonzero_count: usize, path_doublings: i32) -> Self {
        let usual_budget = (BASE_BUDGET + BUDGET_PASSES * nonzero_count as u64) as f64;
        let doublings = Search::ALL.map(|of| if of == Search::Path { path_doublings } else { 0 });
        Self { usual_budget, doublings }
    }

    pub(super) fn limit(&mut self, most_doublings: i32) {
        self.doublings = self.doublings.map(|doublings| doublings.min(most_doublings));
    }

    /// Whether the search has several times its usual budget.
    pub(super) fn is_raised(&self, search: Search) -> bool {
        self.doublings[search as usize] >= 2
    }

    pub(super) fn budget(&self, search: Search) -> u64 {
        (self.usual_budget * 2.0_f64.powi(self.doublings[search as usize])) as u64
    }

    /// Takes note of the cuts that a round selected.
    pub(super) fn record(&mut self, selected: impl Iterator<Item = Family> + Clone) {
        for (search, doublings) in Search::ALL.into_iter().zip(&mut self.doublings) {
            let has_paid = selected.clone().any(|family| Search::of(family) == Some(search));
            *doublings = if has_paid {
                (*doublings + 1).max(0)
            } else {
                (*doublings - 1).max(-MAX_HALVINGS)
            };
        }
    }
}
