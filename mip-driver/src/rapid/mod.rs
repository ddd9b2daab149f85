//! Local Rapid Learning (Berthold, Stuckey and Witzig, "the paper"): a *CP search*, which is a fast
//! search with no LP, below a node of the tree.
//!
//! The search borrows the engine as it stands at the node. It gives the tree five things: conflicts,
//! bounds, solutions, branching statistics, and sometimes the end of the node itself. The conflicts
//! name the branchings that they rest on, so they hold in the whole tree.
//!
//! The tree calls [`RapidLearning`] at its nodes. The [`Portfolio`] runs the same CP search from the
//! root, and is a worker of its own.

mod criteria;
mod forecast;
mod local;
mod paper;
mod portfolio;
mod search;
mod trial;

pub(crate) use local::RapidLearning;
pub(crate) use portfolio::Portfolio;
pub(crate) use search::slice;
pub(crate) use trial::Trial;
