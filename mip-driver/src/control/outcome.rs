//! What a solve reports, while it runs and when it ends. Objective values are in the user's sense.

use std::fmt;
use std::ops::Index;
use std::time::Duration;

use super::{Basis, Duals, Ranging, Statistics};
use crate::model::{Solution, Variable};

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
    /// The solution is within the requested gap of the bound, relative or absolute.
    GapLimit,
    /// The memory limit was reached.
    MemoryLimit,
    /// An [`Interrupt`](super::Interrupt) was triggered.
    Interrupted,
    /// Part of the search could not be decided in floating point. The solution and bound hold.
    NumericalTrouble,
    /// No solution is as good as the [cutoff](super::Options::cutoff). There may be none at all.
    Cutoff,
    /// The solution is as good as the [target](super::Options::target).
    TargetReached,
    /// The [limit on solutions](super::Options::solution_limit) was reached.
    SolutionLimit,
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
            Self::Cutoff => "cutoff",
            Self::TargetReached => "target_reached",
            Self::SolutionLimit => "solution_limit",
        })
    }
}

/// The result of a solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How the solve ended.
    pub status: Status,
    /// The best solution found.
    pub solution: Option<Solution>,
    /// The next best solutions, best first. See
    /// [`Options::kept_solutions`](super::Options::kept_solutions).
    pub other_solutions: Vec<Solution>,
    /// The dual solution, if [`Options::duals`](super::Options::duals) asks for it.
    pub duals: Option<Duals>,
    /// The basis of an LP's optimal solution, if the duals are asked for and it has no lazy rows.
    pub basis: Option<Basis>,
    /// Why an LP is infeasible, if the duals are asked for: a multiplier for each row.
    ///
    /// Take each row as `activity ≥ lower` where its multiplier is positive, and as
    /// `activity ≤ upper` where that is negative. The sum of the multiples is a row `a·x ≥ b` that
    /// no point within the bounds satisfies. There is no such ray if the cause is a lazy row, or a
    /// lower bound or side above its own upper one.
    pub farkas_ray: Option<Vec<f64>>,
    /// How far the basis stays optimal, if [`Options::ranging`](super::Options::ranging) asks.
    pub ranging: Option<Ranging>,
    /// No solution is better than this.
    pub bound: Option<f64>,
    /// The effort that it took.
    pub statistics: Statistics,
}

impl Outcome {
    /// An outcome with no values.
    pub(crate) fn new(status: Status, statistics: Statistics) -> Self {
        let (solution, other_solutions, duals, basis, farkas_ray, ranging, bound) =
            Default::default();
        Self {
            status,
            solution,
            other_solutions,
            duals,
            basis,
            farkas_ray,
            ranging,
            bound,
            statistics,
        }
    }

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

/// A point that a callback is asked about, in the model's own variables.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Point<'a> {
    /// The value of each variable, by [`Variable::index`].
    pub values: &'a [f64],
    /// The objective value.
    pub objective: f64,
    /// The state of the search.
    pub progress: &'a Progress,
}

impl Index<Variable> for Point<'_> {
    type Output = f64;

    /// Like a slice, this panics if the variable lies beyond those of the model.
    fn index(&self, variable: Variable) -> &f64 {
        &self.values[variable.index()]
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
