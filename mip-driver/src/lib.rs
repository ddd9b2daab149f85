//! A branch-and-cut solver for integer programs, with Local Rapid Learning.

mod io;
mod model;

pub use io::{Loaded, ReadError, Reader};
pub use model::{
    Event, Interrupt, Model, ModelError, OptionError, Options, Outcome, Progress, Rapid,
    RapidStatistics, Row, Sense, Solution, SosKind, Statistics, Status, Variable, VariableKind,
};
