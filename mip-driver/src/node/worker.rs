//! What the schedule runs.

use super::SearchState;
use crate::control::{End, Status};

/// Anything that makes progress in steps of counted work: the first LP, the rounds of cuts, the
/// tree, the CP search or a heuristic.
///
/// Workers meet only in the state's pools, and share its engine and LP. A worker with a node of its
/// own begins each step by moving them there, and may leave them anywhere. A heuristic starts from
/// the node that it finds, and puts it back by [`SearchState::tentatively`].
pub(crate) trait Worker {
    /// Goes on for about `work`, or to an earlier point that suits a pause.
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt>;
}

/// How a step has left its worker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Paused,
    /// It has nothing left to do.
    Finished,
}

/// Why all the workers on a problem stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Ended(End),
    /// So much is fixed at the root that presolve should see the problem again.
    Restart,
    /// Another thread or machine has failed and its nodes are lost,
    /// so the search restarts on one thread.
    ThreadFailed,
}

impl From<Status> for Halt {
    fn from(limit: Status) -> Self {
        Self::Ended(End::Limit(limit))
    }
}
