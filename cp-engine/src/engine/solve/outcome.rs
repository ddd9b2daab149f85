//! What a solve gives back.

use crate::domain::{Bound, Var};
use crate::search::Statistics;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It found what it was asked for: a solution, a proven optimum, or every solution.
    Solved,
    /// There is no solution in which the assumptions hold.
    Infeasible,
    /// The objective has no known bound, and solutions improved all the way to
    /// [`MAX_VALUE`](crate::MAX_VALUE).
    Unbounded,
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit,
    /// The callback or an [`Interrupt`](crate::Interrupt) ended it.
    Interrupted,
}

/// A value for each integer variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(super) values: Vec<i64>,
    pub(super) objective: i64,
}

impl Solution {
    /// The value of a variable.
    ///
    /// # Panics
    ///
    /// If the engine did not have the variable at the time of the solve.
    pub fn value(&self, var: Var) -> i64 {
        if var.is_negated() { -self.values[var.index()] } else { self.values[var.index()] }
    }

    /// Whether a literal holds. It panics where [`value`](Self::value) does.
    pub fn is_true(&self, literal: Bound) -> bool {
        self.value(literal.var) >= literal.value
    }

    /// The value of the objective; 0 if there is none.
    pub fn objective(&self) -> i64 {
        self.objective
    }
}

/// Assumptions that cannot all hold in a solution: an unsatisfiable core.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Core {
    /// In the order in which they were assumed. If there are none, the model itself is infeasible.
    pub assumptions: Vec<Bound>,
    /// Whether leaving out any one of them is proved to allow a solution. It is `false` if a limit
    /// cut [`minimal_core`](crate::Solver::minimal_core) short.
    pub is_minimal: bool,
}

/// The result of a solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How the solve ended.
    pub status: Status,
    /// The last solution found, which in an optimisation is the best.
    pub solution: Option<Solution>,
    /// How many solutions were found.
    pub solution_count: u64,
    /// In an optimisation, a value of the objective that no solution beats, if one is known. It
    /// equals the best solution's once that is proved optimal.
    pub bound: Option<i64>,
    /// Why there is no solution, if the status is [`Status::Infeasible`].
    pub core: Option<Core>,
    /// The effort of this solve.
    pub statistics: Statistics,
}
