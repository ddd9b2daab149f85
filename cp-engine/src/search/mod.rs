//! The search: deciding, learning from failures, restarting, and stopping at limits.

mod branching;
mod cores;
mod debug_solution;
mod depth_first;
mod kernel;
mod limits;
mod order;
mod path;
mod portfolio;
mod pseudo_solution;
mod restart;
mod strategy;
mod vivify;

pub(crate) use debug_solution::DebugSolution;
pub(crate) use depth_first::Search;
pub use depth_first::SearchResult;
pub(crate) use kernel::Kernel;
pub use kernel::Statistics;
pub(crate) use limits::Budget;
pub use limits::{Interrupt, Limits};
pub use order::Node;
pub(crate) use order::{HintOrder, Order};
pub use path::Refuted;
pub(crate) use portfolio::Portfolio;
pub use strategy::{Branching, Phase, Restarts, Strategy};
