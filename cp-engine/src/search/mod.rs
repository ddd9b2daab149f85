//! The search: deciding, learning from failures, restarting, and stopping at limits.

mod branching;
mod depth_first;
mod kernel;
mod limits;
mod path;
mod pseudo_solution;
mod restart;
mod strategy;
mod vivify;
mod witness;

pub(crate) use depth_first::Search;
pub use depth_first::SearchResult;
pub(crate) use kernel::Kernel;
pub use kernel::Statistics;
pub use limits::Limits;
pub use path::Refuted;
pub use strategy::{Branching, Phase, Restarts, Strategy};
pub(crate) use witness::Witness;
