//! A branch-and-cut solver for integer programs, with Local Rapid Learning.

mod bridge;
mod cuts;
mod heuristics;
mod io;
mod lp;
mod model;
mod presolve;
mod rapid;
mod site;
mod solve;
mod tree;

pub use io::{Destination, Format, Loaded, ReadError, Reader, WriteError};
pub use model::{
    Assignment, Event, Interrupt, Model, ModelError, OptionError, Options, Outcome, Progress,
    Rapid, RapidStatistics, Row, Sense, Solution, SosKind, Statistics, Status, Variable,
    VariableKind, Verdict, Violation,
};
pub use solve::solve;
