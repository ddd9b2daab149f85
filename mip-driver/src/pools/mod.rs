//! What the workers of a search share, and the way of a solution from there to the user.
//!
//! A worker offers a point to the [`Incumbent`], which checks it and hands it to the search's
//! [`Caller`]. That is the postsolver, whose own caller is either the incumbent of the search around
//! a sub-MIP or, at last, the [`SolutionChecker`].

mod caller;
mod checker;
mod incumbent;
mod near_miss;
mod proxy;
mod solutions;
mod tree_statistics;

pub(crate) use caller::{Caller, Forwarder, Nobody};
pub(crate) use checker::{Callbacks, SolutionChecker, USER_FINDER};
pub(crate) use incumbent::Incumbent;
pub(crate) use near_miss::NearMiss;
pub(crate) use proxy::{Candidate, Proxy};
pub(crate) use solutions::SolutionPool;
pub(crate) use tree_statistics::{RootCuts, TreeStatistics};
