//! The user's problem, the options, the results, and the plain data that the solver shares.

mod check;
mod coefficient_range;
mod criteria;
pub(crate) mod decimal;
mod definition;
mod exact_check;
mod formulate;
mod incumbent;
mod matrix;
mod options;
mod outcome;
mod problem;
mod run;
mod scaling;
mod stop;
pub(crate) mod tolerance;
mod tuning;

pub(crate) use criteria::{Criteria, Criterion};
pub(crate) use definition::{Column, Indicator, Sos};
pub use definition::{Model, ModelError, Row, Sense, SosKind, Variable, VariableKind};
pub use exact_check::{Assignment, Verdict, Violation};
pub(crate) use incumbent::{Incumbent, Offer, Recipient};
pub(crate) use matrix::{SparseMatrix, SparseView};
pub use options::{OptionError, Options, Rapid};
pub use outcome::{Event, Outcome, Progress, RapidStatistics, Solution, Statistics, Status};
pub(crate) use problem::{Implication, Problem, Side};
pub(crate) use run::Run;
pub(crate) use scaling::{denominator, gcd, integral_scale};
pub use stop::Interrupt;
pub(crate) use stop::Stop;
pub(crate) use tuning::Tuning;
