//! What a solve reports, while it runs and when it ends. Objective values are in the user's sense.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

use super::Variable;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The solution is proved optimal.
    Optimal,
    /// The model has no solution.
    Infeasible,
    /// The model has solutions whose objective is better than any bound.
    Unbounded,
    /// The time limit was reached.
    TimeLimit,
    /// The node limit was reached.
    NodeLimit,
    /// The solution is within the requested gap of the bound.
    GapLimit,
    /// The memory limit was reached.
    MemoryLimit,
    /// An [`Interrupt`](super::Interrupt) was triggered.
    Interrupted,
    /// Part of the search could not be decided in floating point. The solution and bound hold.
    NumericalTrouble,
}

impl fmt::Display for Status {
    /// The name in `snake_case`, as the command line prints it.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::TimeLimit => "time_limit",
            Self::NodeLimit => "node_limit",
            Self::GapLimit => "gap_limit",
            Self::MemoryLimit => "memory_limit",
            Self::Interrupted => "interrupted",
            Self::NumericalTrouble => "numerical_trouble",
        })
    }
}

/// A point that has passed the check against the user's model.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(crate) objective: f64,
    pub(crate) values: Vec<f64>,
}

impl Solution {
    /// The objective value.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The value of each variable, by [`Variable::index`]. Integers are exact.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value of one variable, or `None` if the solved model did not have it.
    pub fn value(&self, variable: Variable) -> Option<f64> {
        self.values.get(variable.index()).copied()
    }
}

/// What Rapid Learning cost and gave.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RapidStatistics {
    /// CP searches started.
    pub calls: u64,
    /// Time spent in them.
    pub time: Duration,
    /// Conflicts that they handed to the tree.
    pub conflicts: u64,
    /// Bounds that they tightened, at their node or globally.
    pub bounds: u64,
    /// Improving solutions that they found.
    pub solutions: u64,
    /// Nodes that they solved outright.
    pub solved_nodes: u64,
}

/// The effort of a solve.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Nodes of the branch-and-bound tree that were evaluated.
    pub nodes: u64,
    /// Simplex iterations of every kind.
    pub lp_iterations: u64,
    /// Wall-clock time of the solve.
    pub time: Duration,
    /// Time spent moving from one node to the next.
    pub switch_time: Duration,
    /// The share of Rapid Learning.
    pub rapid: RapidStatistics,
    /// How often each technique took effect, by name. The names are for people and may change.
    pub counters: BTreeMap<&'static str, u64>,
}

/// The result of a solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How the solve ended.
    pub status: Status,
    /// The best solution found.
    pub solution: Option<Solution>,
    /// No solution is better than this.
    pub bound: Option<f64>,
    /// The effort that it took.
    pub statistics: Statistics,
}

impl Outcome {
    /// The objective value of the best solution.
    pub fn objective(&self) -> Option<f64> {
        self.solution.as_ref().map(Solution::objective)
    }

    /// The distance between objective and bound, relative to the larger of the two in magnitude.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective()?, self.bound?))
    }
}

/// The state of a running solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Time since the solve began.
    pub time: Duration,
    /// Nodes evaluated.
    pub nodes: u64,
    /// Nodes waiting.
    pub open_nodes: u64,
    /// Simplex iterations.
    pub lp_iterations: u64,
    /// The objective value of the best solution.
    pub objective: Option<f64>,
    /// No solution is better than this.
    pub bound: Option<f64>,
}

impl Progress {
    /// The gap, as [`Outcome::gap`] defines it.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }
}

/// Something that a running solve tells its observer.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A line for the log, such as what presolve achieved.
    Note(&'a str),
    /// Something about the model or the run that the user should know.
    Warning(&'a str),
    /// The state of the search, about once a second.
    Progress(&'a Progress),
    /// A better solution was found.
    #[non_exhaustive]
    Incumbent {
        /// The solution.
        solution: &'a Solution,
        /// The name of the technique that found it.
        finder: &'a str,
        /// The state of the search.
        progress: &'a Progress,
    },
}

pub(crate) fn relative_gap(objective: f64, bound: f64) -> f64 {
    if objective == bound {
        return 0.0;
    }
    (objective - bound).abs() / objective.abs().max(bound.abs())
}
