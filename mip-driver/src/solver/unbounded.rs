//! A relaxation that is unbounded while lazy rows may be missing.
//!
//! The callback judges points, and cannot be asked about a ray. So the problem is solved in ever
//! wider boxes around a solution, which shows the callback the far points that the ray leads to. If
//! that brings new rows, the search begins again. If not, the callback has accepted the best point
//! of the widest box, and that is all that can be known.

use crate::control::{End, Run, Task};
use crate::node::{Job, WarmStart};
use crate::pools::{Forwarder, SolutionChecker};
use crate::solve::{History, solve, solve_with_history};

/// How far the boxes reach. Beyond the last, the tolerances are lost in the rounding of a value.
const RADII: [f64; 3] = [1e3, 1e6, 1e9];

/// Wider boxes decide nothing, but a short search of them may still bring a row.
const FAR_RADII: [f64; 2] = [1e12, 1e15];
const FAR_NODES: u64 = 100;
const FAR_WORK: u64 = 1_000_000_000;

/// Like [`solve`], with the nodes that the run has left. It takes an end as `Unbounded` only once
/// that brings no more lazy rows.
pub(super) fn solve_with_lazy_rows(
    job: &Job,
    checker: &mut SolutionChecker,
    history: &mut History,
    run: &mut Run,
) -> End {
    'search: loop {
        let known = checker.lazy_row_count();
        let task =
            Task { nodes: job.task.nodes.saturating_sub(run.statistics.nodes), ..job.task.clone() };
        let mut end;
        (end, *history) =
            solve_with_history(Job { task: task.clone(), ..job.clone() }, checker, run);
        if end != End::Unbounded || known.is_none() {
            return end;
        }
        if checker.lazy_row_count() != known {
            continue;
        }
        for radius in RADII {
            end = search_box(job, radius, task.side_search(), checker, run);
            if checker.lazy_row_count() != known {
                continue 'search;
            }
        }
        if !end.is_complete() {
            return end;
        }
        let far_task = task.sub_mip(f64::INFINITY, FAR_NODES, FAR_WORK);
        for radius in FAR_RADII {
            search_box(job, radius, far_task.clone(), checker, run);
            if checker.lazy_row_count() != known {
                continue 'search;
            }
            if let Some(status) = run.stop.reason() {
                return End::Limit(status);
            }
        }
        let reach = RADII[RADII.len() - 1];
        run.warn(&format!(
            "the model is unbounded, unless a lazy row begins to bind more than {reach:e} from the \
             solutions that the callback has seen"
        ));
        return End::Unbounded;
    }
}

/// Searches with each missing bound of the user's variables at `radius` from the best solution. Under
/// a cutoff there may be none, and the box lies around the origin.
fn search_box(
    job: &Job,
    radius: f64,
    task: Task,
    checker: &mut SolutionChecker,
    run: &mut Run,
) -> End {
    let mut problem = job.problem.clone();
    let mut origin = vec![0.0; problem.column_count()];
    problem.snap(&mut origin);
    let centre = run.best.as_ref().map_or(&origin[..], |best| best.values());
    for (column, value) in centre.iter().enumerate() {
        for (bound, step) in
            [(&mut problem.lower[column], -radius), (&mut problem.upper[column], radius)]
        {
            *bound = if bound.is_infinite() { value + step } else { *bound };
        }
    }
    // The box's bound does not hold for the model, so the forwarder keeps it from the user.
    let mut forwarder =
        Forwarder::new(checker, |point, finder, caller, run| caller.accept(point, finder, run));
    solve(Job { problem, task, warm_start: WarmStart::default() }, &mut forwarder, run)
}
