//! The solutions that searches share, and the checker that admits them.

mod checker;
mod incumbent;
mod solutions;

pub(crate) use checker::{Callbacks, SolutionChecker};
pub(crate) use incumbent::{Incumbent, Keeper, SolutionSink};
pub(crate) use solutions::SolutionPool;
