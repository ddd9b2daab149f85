//! The choices that make one depth-first search differ from another.

/// How the next variable is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Branching {
    /// The variable that took part in the most recent conflicts (VSIDS).
    Activity,
    /// The variable and value whose decisions have led to the most inferences. At each node the
    /// pseudo-solution, which has every variable at its best bound, is tried first.
    Inference,
}

/// Which value [`Branching::Activity`] tries first. Where a choice knows no value, the saved one
/// is used, and failing that the bound that is best for the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// The value that the variable last had.
    Saved,
    /// Its value in the longest assignment without a conflict. Good at finding a first solution.
    Target,
    /// Its [hint](crate::Engine::set_phase_hint). Good at improving a solution that is given as the hint.
    Hint,
}

/// When the search drops its decisions and starts again with what it has learned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Restarts {
    /// Never.
    Never,
    /// Whenever recent conflicts are worse than usual. Good at proofs.
    Frequent,
    /// After runs of conflicts that follow the Luby sequence. Good at finding solutions.
    Rare,
}

/// How to search. The default is activity branching with saved phases and frequent restarts.
#[derive(Clone, Copy, Debug)]
pub struct Strategy {
    pub(super) branching: Branching,
    pub(super) phase: Phase,
    pub(super) restarts: Restarts,
    pub(crate) propagates_objective: bool,
    pub(crate) longest_conflict: usize,
    pub(super) seed: u64,
}

impl Default for Strategy {
    fn default() -> Self {
        Self {
            branching: Branching::Activity,
            phase: Phase::Saved,
            restarts: Restarts::Frequent,
            propagates_objective: true,
            longest_conflict: usize::MAX,
            seed: 0,
        }
    }
}

impl Strategy {
    /// The default strategy.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the variables.
    #[must_use]
    pub fn branching(self, branching: Branching) -> Self {
        Self { branching, ..self }
    }

    /// Chooses the values.
    #[must_use]
    pub fn phase(self, phase: Phase) -> Self {
        Self { phase, ..self }
    }

    /// Chooses when to restart.
    #[must_use]
    pub fn restarts(self, restarts: Restarts) -> Self {
        Self { restarts, ..self }
    }

    /// With `false`, the objective only prunes a node whose pseudo-solution is too costly, and
    /// tightens no variable.
    #[must_use]
    pub fn propagate_objective(self, propagates_objective: bool) -> Self {
        Self { propagates_objective, ..self }
    }

    /// Keeps only conflicts of at most this many bounds. A longer one still makes its backjump.
    #[must_use]
    pub fn longest_conflict(self, longest_conflict: usize) -> Self {
        Self { longest_conflict, ..self }
    }

    /// Seeds the breaking of ties.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}
