//! A branch-and-cut solver for integer programs, with Local Rapid Learning.

mod model;

pub use model::{
    Event, Interrupt, Model, ModelError, OptionError, Options, Outcome, Progress, Rapid,
    RapidStatistics, Row, Sense, Solution, SosKind, Statistics, Status, Variable, VariableKind,
};
