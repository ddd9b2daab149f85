//! What steers a solve and what it reports: options, limits, counted work, statistics and results.

mod backoff;
mod budget;
mod cluster;
mod criteria;
mod error;
mod lp_results;
mod memory;
mod options;
mod outcome;
mod proposals;
mod run;
mod statistics;
mod stop;
mod task;
mod tuning;
mod work_clock;

pub(crate) use backoff::Backoff;
pub(crate) use budget::Budget;
pub use cluster::Cluster;
pub(crate) use criteria::{Criteria, Criterion};
pub use error::{CallbackError, SolveError};
pub use lp_results::{Basis, BasisStatus, Duals, Ranging};
pub(crate) use options::MOST_THREADS;
pub use options::{LpMethod, OptionError, Options, Rapid, TuningOption};
pub use outcome::{Event, Outcome, Point, Progress, Status};
pub use proposals::Proposals;
pub(crate) use run::{Offer, Run};
pub(crate) use statistics::Activity;
pub use statistics::{RapidStatistics, Statistics, Times};
pub use stop::Interrupt;
pub(crate) use stop::Stop;
pub(crate) use task::{End, Task};
pub(crate) use tuning::Tuning;
pub(crate) use work_clock::WorkClock;
