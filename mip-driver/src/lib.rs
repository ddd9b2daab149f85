#![doc = include_str!("tutorial.md")]

mod bridge;
mod cuts;
mod explain;
mod heuristics;
mod io;
mod lp;
mod model;
mod numerics;
mod presolve;
mod rapid;
mod site;
mod solve;
mod solver;
mod tree;

pub use explain::{Explanation, Member, Ray, Subsystem};
pub use io::{Destination, Format, Loaded, ReadError, Reader, WriteError};
pub use model::{
    Assignment, Duals, Event, Expression, Indicator, Interrupt, Model, ModelError, OptionError,
    Options, Outcome, Point, Progress, Rapid, RapidStatistics, Relation, Row, RowView, Sense,
    Solution, SolveError, Sos, SosKind, Statistics, Status, Times, TuningOption, Variable,
    VariableKind, VariableView, Verdict, Violation,
};
pub use solver::Solver;
