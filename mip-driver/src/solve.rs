//! The algorithm: presolve, root, search, restart, postsolve.
//!
//! It is the same for the user's model and for a sub-MIP. Only the newest problem is kept, and the
//! postsolver takes each of its solutions back through every presolve so far, at once.

mod components;
mod linear;
mod postsolver;
mod presolver;

use std::ops::ControlFlow::{self, Break, Continue};

use self::postsolver::Postsolver;
use self::presolver::presolve;
use crate::control::{End, Run};
use crate::node::{Halt, Job, SearchState};
use crate::pools::Caller;
use crate::problem::Footprint;
use crate::schedule::Schedule;
use crate::tree::restart;

/// Searches the job's problem, and hands each improving solution to the caller.
pub(crate) fn solve(mut job: Job, caller: &mut dyn Caller, run: &mut Run) -> End {
    let mut postsolver = Postsolver::new(job.problem.clone(), caller);
    let end = loop {
        if let Err(end) = presolve(&mut job, &mut postsolver, solve, run) {
            break end;
        }
        if !job.problem.has_integers() {
            break linear::solve(&job, &mut postsolver, run);
        }
        match branch_and_cut(&mut job, &mut postsolver, run) {
            Continue(restarted) => job = restarted,
            Break(end) => break end,
        }
    };
    // A restarted problem has bounds that rest on the cutoff.
    if end == End::Infeasible && job.task.restarts > 0 { End::below(job.task.cutoff) } else { end }
}

/// Ends the search, or continues with the job to restart from.
fn branch_and_cut(
    job: &mut Job,
    postsolver: &mut Postsolver,
    run: &mut Run,
) -> ControlFlow<End, Job> {
    let mut state = match SearchState::new(job, solve, postsolver, run) {
        Ok(state) => state,
        Err(limit) => return Break(End::Limit(limit)),
    };
    let mut schedule = Schedule::default();
    let Err(halt) = schedule.solve_root(&mut state).and_then(|()| schedule.search_tree(&mut state));
    state.check_debug_solution();
    state.charge(0);

    let threads = match schedule.finish(halt, state.run) {
        Halt::Ended(end) => return Break(end),
        Halt::Restart => state.task.threads,
        Halt::ThreadFailed => {
            state.run.count("threads.abandoned", 1);
            1
        }
    };
    match state.run.stop.check_before(state.relaxation.lp.bytes_for(Footprint::PROBLEM)) {
        Ok(()) => Continue(restart::remaining_job(&mut state, threads)),
        Err(limit) => Break(End::Limit(limit)),
    }
}
