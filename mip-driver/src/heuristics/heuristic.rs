//! What a heuristic tells the scheduler about itself, and what it is given for a call.

use super::locks::Locks;
use crate::control::Tuning;
use crate::node::SearchState;

/// Each is a `static` in the file that implements it.
pub(crate) struct Heuristic {
    /// Counts its calls.
    pub(super) counter: &'static str,
    pub(super) is_enabled: fn(&Tuning) -> bool,
    /// Whether it runs only with a good point to search near, or only without one.
    pub(super) needs_guide: Option<bool>,
    /// Whether it is too costly for the innermost neighbourhoods.
    pub(super) is_costly: bool,
    /// Offers its solutions to the search state, or returns a neighbourhood for the tree to solve.
    pub(super) run: fn(&mut SearchState<'_, '_>, &Call<'_>) -> Option<Neighbourhood>,
}

pub(super) struct Call<'a> {
    pub(super) locks: &'a Locks,
    /// The work of the search at which the call should end.
    pub(super) end: u64,
    /// The share of the integers that a neighbourhood should fix.
    pub(super) fixed_share: f64,
}

/// Bounds within the problem's.
pub(crate) struct Neighbourhood {
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
}

impl Heuristic {
    /// The name that the log gives for the solutions of its neighbourhood.
    pub(crate) fn finder(&self) -> &'static str {
        self.counter.trim_start_matches("heuristics.")
    }
}

impl PartialEq for Heuristic {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
