#![doc = include_str!("tutorial.md")]

mod bridge;
mod checkpoint;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod control;
mod cuts;
mod explain;
mod heuristics;
mod io;
mod lp;
mod model;
mod node;
mod numerics;
mod pools;
mod presolve;
mod problem;
mod rapid;
mod schedule;
mod solve;
mod solver;
mod tree;

pub use control::{
    Basis, BasisStatus, CallbackError, Duals, Event, Interrupt, LpMethod, OptionError, Options,
    Outcome, Point, Progress, Proposals, Ranging, Rapid, RapidStatistics, SolveError, Statistics,
    Status, Times, TuningOption,
};
pub use explain::{Change, Explanation, Member, Ray, Repair, RepairWeights, Subsystem};
pub use io::{Destination, Format, Loaded, ReadError, Reader, WriteError};
pub use model::{
    Assignment, Expression, Indicator, Model, ModelError, Objective, Relation, Row, RowView, Sense,
    Solution, Sos, SosKind, Variable, VariableKind, VariableView, Verdict, Violation,
};
pub use solver::{IncrementalSolver, Solver};
#[doc(hidden)]
pub use {control::Cluster, solver::ClusterWorker};
