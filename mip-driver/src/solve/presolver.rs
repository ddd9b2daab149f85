//! All that happens to a problem before its root: presolve, and presolve again after a
//! reformulation, after small components have been solved or after symmetry has been broken.

use super::components::fix_small_components;
use super::postsolver::Postsolver;
use crate::control::{Activity, End, Run};
use crate::node::{Job, Solve, known};
use crate::pools::Caller;
use crate::presolve::symmetry::break_symmetry;
use crate::presolve::{self, Merging, Postsolve, Presolved, reformulate};
use crate::problem::Problem;

/// Replaces the job's problem by a smaller one, and tells the postsolver the way back. Fails if that
/// ends the search.
pub(super) fn presolve(
    job: &mut Job,
    postsolver: &mut Postsolver,
    solve: Solve,
    run: &mut Run,
) -> Result<(), End> {
    // The nodes of a checkpoint speak of the columns as they are.
    if job.warm_start.nodes.is_some() {
        return Ok(());
    }
    while run.timed(Activity::Presolve, |run| round(job, postsolver, solve, run))? {}
    let (problem, has_restarted) = (&job.problem, job.task.restarts > 0);
    postsolver.report(run, &|run| {
        run.note(&format!(
            "{}: {} rows, {} columns ({} integer) and {} nonzeros",
            if has_restarted { "restarted" } else { "presolved" },
            problem.row_count(),
            problem.column_count(),
            problem.is_integer.iter().filter(|&&is_integer| is_integer).count(),
            problem.rows.nonzero_count(),
        ));
    });
    Ok(())
}

/// Says whether another round is needed. The reductions after the first are each tried once.
fn round(
    job: &mut Job,
    postsolver: &mut Postsolver,
    solve: Solve,
    run: &mut Run,
) -> Result<bool, End> {
    let counters = &mut run.statistics.counters;
    let merging = match presolve::presolve(&job.problem, &job.task.tuning, &run.stop, counters) {
        Presolved::Reduced { problem, postsolve, merging } => {
            replace_problem(job, (problem, postsolve), postsolver, run);
            merging
        }
        Presolved::Stopped(status) => return Err(End::Limit(status)),
        Presolved::Infeasible => {
            if job.warm_start.known.is_some() {
                known::report_lost("presolve", run);
            }
            return Err(End::Infeasible);
        }
    };
    if job.task.may_reformulate
        && let Some(reformulated) =
            reformulate(&job.problem, &job.task.tuning, &run.stop, &mut run.statistics.counters)
    {
        replace_problem(job, reformulated, postsolver, run);
        job.task.may_reformulate = false;
        return Ok(true);
    }
    let has_split = fix_small_components(&mut job.problem, &job.task, solve, run);
    let (tuning, start) = (&mut job.task.tuning, job.warm_start.guide.as_deref_mut());
    let has_broken =
        break_symmetry(&mut job.problem, start, tuning, &run.stop, &mut run.statistics.counters);
    (tuning.presolve_components, tuning.presolve_symmetry) = (false, false);
    // On a large problem, even setting up the search takes seconds.
    match run.stop.reason().filter(|_| job.problem.column_count() > 0) {
        Some(status) => Err(End::Limit(status)),
        None => Ok(has_split || has_broken || merging == Merging::Deferred),
    }
}

fn replace_problem(
    job: &mut Job,
    (problem, postsolve): (Problem, Postsolve),
    postsolver: &mut Postsolver,
    run: &mut Run,
) {
    job.warm_start = std::mem::take(&mut job.warm_start).projected(&problem, &postsolve, run);
    job.problem = problem;
    postsolver.push(postsolve);
}
