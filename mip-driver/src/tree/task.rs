//! What a search is asked to do, and how it ended.

use crate::control::Status;

/// Neighbourhoods nest at most this deep.
const MOST_NESTING: u32 = 2;

/// What the problem of a search stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// All that is left of the user's model: its bounds and nodes are the solve's.
    Whole,
    /// A part that must be decided, such as a component. Its nodes are the solve's.
    Part,
    /// A heuristic's neighbourhood, inside this many others and itself.
    Neighbourhood(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(super) role: Role,
    /// Only solutions with at most this objective are wanted.
    pub(super) cutoff: f64,
    pub(super) nodes: u64,
    pub(super) work: u64,
    pub(super) restarts: u32,
    /// Whether components and symmetry have been dealt with.
    pub(super) is_reduced: bool,
    /// Whether the wide integers may get a reduced basis. That does not pay in a neighbourhood.
    pub(super) may_reformulate: bool,
}

impl Task {
    pub(crate) fn whole(cutoff: f64) -> Self {
        Self {
            role: Role::Whole,
            cutoff,
            nodes: u64::MAX,
            work: u64::MAX,
            restarts: 0,
            is_reduced: false,
            may_reformulate: true,
        }
    }

    /// A search after that of the whole model, which must leave the solve's bound alone.
    pub(crate) fn beside_whole(cutoff: f64) -> Self {
        Self { role: Role::Part, ..Self::whole(cutoff) }
    }

    /// A part of this task's problem, with no cutoff.
    pub(super) fn part(self) -> Self {
        let role = if self.role == Role::Whole { Role::Part } else { self.role };
        Self { role, cutoff: f64::INFINITY, ..self }
    }

    pub(super) fn neighbourhood(self, cutoff: f64, nodes: u64, work: u64) -> Self {
        Self {
            role: Role::Neighbourhood(self.nesting() + 1),
            cutoff,
            nodes,
            work,
            restarts: 0,
            is_reduced: false,
            may_reformulate: false,
        }
    }

    pub(super) fn nesting(self) -> u32 {
        if let Role::Neighbourhood(nesting) = self.role { nesting } else { 0 }
    }

    pub(super) fn is_whole_model(self) -> bool {
        self.role == Role::Whole
    }

    /// Whether this is the whole model, just after its first presolve.
    pub(super) fn is_fresh(self) -> bool {
        self.is_whole_model() && self.restarts == 0 && !self.is_reduced
    }

    pub(super) fn may_nest(self) -> bool {
        self.nesting() < MOST_NESTING
    }
}

/// Why a search is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// Nothing is left below the cutoff. Only a solution with that cutoff makes this an optimum.
    Exhausted,
    /// The problem has no solution, whatever the cutoff.
    Infeasible,
    Unbounded,
    /// Floating point could not decide a part of the problem.
    Undecided,
    /// A limit of the task or of the whole solve was reached.
    Limit(Status),
}

impl End {
    /// The end of a search in which nothing is left below `cutoff`.
    pub(super) fn below(cutoff: f64) -> Self {
        if cutoff == f64::INFINITY { Self::Infeasible } else { Self::Exhausted }
    }

    /// Whether nothing is left to find.
    pub(crate) fn is_complete(self) -> bool {
        matches!(self, Self::Exhausted | Self::Infeasible)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ending {
    pub(crate) end: End,
    pub(super) work: u64,
}
