//! A worker of a cluster: one search that lasts, and runs a task whenever it is given one.

use super::messages::{ClusterTask, Effort, Ending, Setup, Update, decode, encode};
use crate::control::{End, Event, Interrupt, MOST_THREADS, Run, Status};
use crate::node::{Halt, SearchState, Solve, Step};
use crate::pools::Nobody;
use crate::schedule::Schedule;
use crate::schedule::findings::PeerKnowledge;
use crate::tree::{TransferredNodes, Workload};

/// Answers each task with its update, until there are no more or the interrupt is triggered.
pub(crate) fn serve(
    setup: &[u8],
    (threads, interrupt): (usize, Interrupt),
    solve: Solve,
    tasks: impl Iterator<Item = Vec<u8>>,
    mut answer: impl FnMut(Vec<u8>),
) -> Result<(), String> {
    let setup: Setup = decode(setup)?;
    let mut tasks = tasks.map(|task| decode::<ClusterTask>(&task));
    let Some(first) = tasks.next().transpose()? else { return Ok(()) };
    // No two threads of the cluster share a number, so each has its own seed.
    let number = MOST_THREADS * (first.worker + 1);
    let options = setup.options(number as u64)?.threads(threads.max(1)).interrupt(interrupt);

    let (mut job, mut nobody, mut observer) = (setup.job(&options), Nobody, |_: Event<'_>| {});
    let mut run = Run::new(&options, 1.0, &mut observer);
    let stopped = |status: Status| format!("the worker has ended with the status `{status}`");
    let state = &mut SearchState::new(&mut job, solve, &mut nobody, &mut run).map_err(stopped)?;
    let (mut schedule, mut knowledge) = (Schedule::subordinate(), PeerKnowledge::new(state));
    state.tree.root_cuts = setup.root_cuts;
    state.run.stop.clock.charge(setup.main_work);
    setup.cuts.into_iter().for_each(|cuts| schedule.inherit_root(cuts, number, state));

    for task in [Ok(first)].into_iter().chain(tasks) {
        answer(encode(&schedule.run_task(task?, &mut knowledge, state).map_err(stopped)?));
    }
    Ok(())
}

impl Schedule {
    fn run_task(
        &mut self,
        task: ClusterTask,
        knowledge: &mut PeerKnowledge,
        state: &mut SearchState,
    ) -> Result<Update, Status> {
        let before = Effort::of(state);
        let ending = match self.search_below(task, knowledge, state) {
            Ok(open) => Ending::Open(open),
            Err(halt) if halt == state.exhausted() => {
                state.refute_root();
                Ending::Open(TransferredNodes::default())
            }
            Err(Halt::Ended(End::Limit(status))) => return Err(status),
            Err(Halt::Restart) => Ending::Restart,
            Err(Halt::Ended(_) | Halt::ThreadFailed) => Ending::Failed,
        };
        let findings = knowledge.collect_with_solution(state);
        let (effort, main_work) = (Effort::of(state).since(before), state.main_work());
        Ok(Update { findings, ending, effort, main_work })
    }

    /// Returns the nodes that are left. It never stops within a node, so even the shortest task
    /// makes progress.
    fn search_below(
        &mut self,
        task: ClusterTask,
        knowledge: &mut PeerKnowledge,
        state: &mut SearchState,
    ) -> Result<TransferredNodes, Halt> {
        knowledge.absorb(task.findings, state)?;
        state.enter(&[]).map_err(|_| state.exhausted())?;
        state.tree.done = task.tree_done;
        self.tree.elsewhere = Workload::of_coordinator(state.dual_bound());
        self.tree.take_in(task.nodes, state);

        let (end, solutions) = (state.run.stop.clock.now() + task.work, state.incumbent.count);
        let work_left = |state: &SearchState| match state.incumbent.count > solutions {
            true if task.ends_at_solution => 0,
            _ => end.saturating_sub(state.run.stop.clock.now()),
        };
        loop {
            match self.step_tree(state, work_left(state))? {
                Step::Paused => {}
                Step::Finished if self.threads.lent().nodes == 0 => break,
                Step::Finished => self.await_nodes(state)?,
            }
            if work_left(state) == 0 && self.tree.is_between_nodes() {
                break;
            }
        }
        self.recall_nodes(state)?;
        Ok(self.tree.give_all(state))
    }
}
