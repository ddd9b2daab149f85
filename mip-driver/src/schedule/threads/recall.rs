//! Bringing every open node back to the thread that started the others.
//!
//! That takes a few exchanges, and is as deterministic as they are. If the run must stop there is no
//! time for them: the threads are ended instead, and each sends its nodes in a last update.

use super::link::{Demand, Link};
use super::{Schedule, Threads};
use crate::node::{Halt, SearchState};
use crate::tree::Workload;

impl Threads {
    /// The nodes that the threads which this one has started hold, or that are on their way there.
    pub(in crate::schedule) fn lent(&self) -> Workload {
        self.children.iter().map(Link::peer_workload).fold(Workload::default(), Workload::plus)
    }
}

impl Schedule {
    /// Unless it fails, this thread's tree then holds all the nodes.
    pub(in crate::schedule) fn recall_nodes(
        &mut self,
        state: &mut SearchState,
    ) -> Result<(), Halt> {
        self.threads.is_recalling = true;
        while self.threads.lent().nodes > 0 {
            if state.run.stop.is_due() {
                return self.end_threads(state);
            }
            state.idle_for(self.threads.work_until_exchange(state));
            self.exchange(state)?;
        }
        self.threads.is_recalling = false;
        Ok(())
    }

    /// Sends a worker thread's last update, with all its nodes.
    pub(super) fn return_nodes(&mut self, state: &mut SearchState) {
        self.threads.parent.iter_mut().for_each(|parent| parent.peer_demand = Demand::Everything);
        self.send_updates(state);
    }

    fn end_threads(&mut self, state: &mut SearchState) -> Result<(), Halt> {
        self.threads.pool.last_call.trigger();
        self.threads.pool.end_search(state.run);
        self.receive_updates(u64::MAX, state)?;
        self.threads.children.iter_mut().for_each(|link| link.reclaim(&mut self.tree, state));
        if self.threads.lent().nodes > 0 { Err(Halt::ThreadFailed) } else { Ok(()) }
    }
}
