//! One tree on several machines.
//!
//! The *coordinator* presolves and solves the root as usual. It then only keeps the open nodes, and
//! lends them out in *tasks*. A *worker* searches below a task's nodes for a limited work, on all its
//! threads, and returns an *update* with those that are still open.
//!
//! A worker keeps its engine and its LP from one task to the next, but no node. So any worker can run
//! any task, once or again, and one that dies takes nothing with it but speed.

mod coordinator;
mod messages;
mod worker;

pub(crate) use self::worker::serve;
