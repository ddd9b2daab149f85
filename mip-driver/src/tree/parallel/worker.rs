//! A worker thread: a tree of its own on the coordinator's problem, with no root.
//!
//! Until the coordinator has its root LP, a worker runs CP searches. From then on it also runs
//! heuristics there, and then it works on the nodes that it is given.

use std::sync::Arc;

use super::ThreadRole;
use super::channel::Channel;
use super::updates::{Link, Update};
use crate::control::{Event, Interrupt, Options, Run, Status, WorkClock};
use crate::node::SearchState;
use crate::pools::{Incumbent, Keeper};
use crate::problem::Problem;
use crate::rapid::WorkerId;
use crate::tree::{End, FOOTPRINT, Halt, Task, Tree, WarmStart};

/// All that a worker starts with.
pub(super) struct WorkerSetup {
    pub(super) problem: Arc<Problem>,
    pub(super) options: Options,
    pub(super) task: Task,
    pub(super) warm_start: WarmStart,
    pub(super) worker_id: WorkerId,
    pub(super) clock: WorkClock,
    pub(super) channel: Channel<Update>,
    /// To be triggered before the channel closes, if the memory limit is why it does.
    pub(super) out_of_memory: Interrupt,
}

/// Works until the interrupt in the options is triggered, or until their memory limit. Returns its
/// warnings.
pub(super) fn work(setup: WorkerSetup) -> Vec<String> {
    let WorkerSetup {
        problem,
        options,
        task,
        warm_start,
        worker_id,
        clock,
        channel,
        out_of_memory,
    } = setup;
    #[cfg(test)]
    assert!(options.seed != super::tests::PANICKING_SEED + 1, "a planted fault");
    let (mut warnings, mut keeper) = (Vec::new(), Keeper::default());
    let mut observer = |event: Event<'_>| {
        if let Event::Warning(text) = event {
            warnings.push(text.to_owned());
        }
    };
    let mut run = Run::new(&options, 1.0, &mut observer);
    (run.clock, run.stop.allows_threads) = (clock, true);
    #[cfg(test)]
    if options.seed == super::tests::GREEDY_SEED + 1 {
        _ = run.stop.check_before(usize::MAX);
    }
    let end = |status| {
        if status == Status::MemoryLimit {
            out_of_memory.trigger();
        }
    };
    let incumbent = Incumbent::new(&problem, task.cutoff, &mut keeper);
    let mut state = match SearchState::new(&problem, incumbent, &mut run) {
        Ok(state) => state,
        Err(status) => {
            end(status);
            return Vec::new();
        }
    };
    if let Err(status) = state.run.stop.check_before(FOOTPRINT.of(&problem)) {
        end(status);
        return Vec::new();
    }
    warm_start.apply_to(&mut state);
    let link = Link::new(channel, &state, task.cutoff);
    let mut tree = Tree::new(state, task);
    tree.rapid.set_worker_id(worker_id);
    (tree.workers.role, tree.workers.links) = (ThreadRole::Worker(worker_id.number), vec![link]);
    if let Halt::Ended(End::Limit(status)) = tree.grow(None) {
        end(status);
    }
    tree.state.check_expectation();
    drop(tree);
    warnings
}
