//! What a heuristic tells the schedule about itself.

use crate::control::Tuning;
use crate::node::{SearchState, Worker};

/// Each is a constant in the file that implements it.
pub(crate) struct Heuristic {
    /// Counts its steps.
    pub(crate) counter: &'static str,
    pub(super) is_enabled: fn(&Tuning) -> bool,
    pub(crate) applies: Applies,
    /// Whether it starts from a node whose LP has a fractional solution.
    pub(crate) needs_lp: bool,
    /// A costly one stays out of the innermost sub-MIPs, and at the root goes to another thread.
    pub(crate) is_costly: bool,
    /// The stages at which it is queued, outside the budget.
    pub(crate) at_root: &'static [RootStage],
    /// How much of the heuristics' budget it is due, beside the others.
    pub(crate) share: f64,
    pub(crate) worker: fn() -> Box<dyn Worker>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Applies {
    Always,
    WithoutSolution,
    /// There is a solution, and a point near it to start from.
    WithGuide,
}

/// What the root has just reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RootStage {
    Start,
    FirstLp,
    /// The rounds of cuts have grown costly. A solution may now end them, or allow a restart.
    CostlyCuts,
    LastLp,
    /// The last LP after a restart with an incumbent, which is much like that of the root before.
    LastLpAfterRestart,
}

impl Heuristic {
    /// Whether the task allows it, and the state of the incumbent suits it.
    pub(crate) fn is_allowed(&self, state: &SearchState) -> bool {
        let suits = match self.applies {
            Applies::Always => true,
            Applies::WithoutSolution => !state.has_solution(),
            Applies::WithGuide => state.has_guide(),
        };
        let task = state.task;
        suits
            && task.tuning.heuristics
            && (self.is_enabled)(&task.tuning)
            && (task.sub_mip_levels > 0 || !self.is_costly)
    }
}
