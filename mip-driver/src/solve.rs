//! The algorithm: presolve, root, search, restart, postsolve.
//!
//! It is the same for the user's model and for a sub-MIP. Only the newest problem is kept, and the
//! postsolver takes each of its solutions back through every presolve so far, at once.

mod components;
mod linear;
mod postsolver;
mod presolver;

use std::ops::ControlFlow::{self, Break, Continue};

pub(crate) use self::linear::solve_lp;
use self::postsolver::Postsolver;
pub(crate) use self::postsolver::REPAIR_LOSS;
use self::presolver::presolve;
use crate::control::{End, Run};
use crate::node::{Halt, Job, Pseudocosts, SearchState};
use crate::pools::Caller;
use crate::presolve::BasicSolution;
use crate::problem::Footprint;
use crate::schedule::{Schedule, ThreadPool};
use crate::tree::restart;

/// What a search has learned that the next one can start from, in the terms of the job's problem.
#[derive(Default)]
pub(crate) struct History {
    /// Of an LP that was solved to its optimum.
    pub(crate) optimum: Option<BasicSolution>,
    pub(crate) pseudocosts: Option<Pseudocosts>,
}

/// Searches the job's problem, and hands each improving solution to the caller.
pub(crate) fn solve(job: Job, caller: &mut dyn Caller, run: &mut Run) -> End {
    solve_with_history(job, caller, run).0
}

pub(crate) fn solve_with_history(
    mut job: Job,
    caller: &mut dyn Caller,
    run: &mut Run,
) -> (End, History) {
    let mut postsolver = Postsolver::new(job.problem.clone(), caller);
    let (mut history, mut threads) = (History::default(), ThreadPool::default());
    let end = loop {
        if let Err(end) = presolve(&mut job, &mut postsolver, solve, run) {
            break end;
        }
        if !job.problem.has_integers() {
            break linear::solve(&job, &mut postsolver, &mut history.optimum, run);
        }
        match branch_and_cut(&mut job, &mut postsolver, &mut history, &mut threads, run) {
            Continue(restarted) => job = restarted,
            Break(end) => break end,
        }
    };
    // After a restart, "infeasible" means only that no solution beats the cutoff.
    let rests_on_cutoff = end == End::Infeasible && job.task.restarts > 0;
    history.optimum = history.optimum.and_then(|optimum| postsolver.restore_basis(optimum));
    (if rests_on_cutoff { End::below(job.task.cutoff) } else { end }, history)
}

/// Ends the search, or continues with the job to restart from.
fn branch_and_cut(
    job: &mut Job,
    postsolver: &mut Postsolver,
    history: &mut History,
    threads: &mut ThreadPool,
    run: &mut Run,
) -> ControlFlow<End, Job> {
    let (images, nodes) = (postsolver.images(), job.warm_start.nodes.take());
    let mut state = match SearchState::new(job, solve, postsolver, run) {
        Ok(state) => state,
        Err(limit) => return Break(End::Limit(limit)),
    };
    let mut schedule = Schedule::new(nodes, std::mem::take(threads), &mut state);
    let Err(halt) = schedule.solve_root(&mut state).and_then(|()| schedule.search_tree(&mut state));
    schedule.save_at_limit(halt, &mut state);
    state.check_debug_solution();
    state.charge(0);
    history.pseudocosts = Some(state.pseudocosts.carried_over(images.into_iter()));

    let (halt, pool) = schedule.finish(halt, state.run);
    *threads = pool;
    let has_help = match halt {
        Halt::Ended(end) => return Break(end),
        Halt::Restart => true,
        Halt::ThreadFailed => false,
    };
    state.run.count("threads.abandoned", usize::from(!has_help));
    if let Err(limit) =
        state.run.stop.check_before(state.relaxation.lp.bytes_for(Footprint::PROBLEM))
    {
        return Break(End::Limit(limit));
    }
    let thread_count = if has_help { state.task.threads } else { 1 };
    let mut rest = restart::remaining_job(&mut state, thread_count);
    rest.task.uses_cluster &= has_help;
    Continue(rest)
}
