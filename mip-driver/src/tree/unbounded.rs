//! A relaxation that is unbounded while lazy rows may be missing.
//!
//! The callback judges points, and cannot be asked about a ray. So the problem is solved in ever
//! wider boxes around a solution, which shows the callback the far points that the ray leads to. If
//! that brings new rows, the search begins again. If not, the callback has accepted the best point
//! of the widest box, and that is all that can be known.

use super::{End, Task, WarmStart, optimise};
use crate::control::Run;
use crate::pools::SolutionChecker;
use crate::problem::Problem;

/// How far the boxes reach. Beyond the last, the tolerances are lost in the rounding of a value.
const RADII: [f64; 3] = [1e3, 1e6, 1e9];

/// Wider boxes decide nothing, but a short search of them may still bring a row.
const FAR_RADII: [f64; 2] = [1e12, 1e15];
const FAR_NODES: u64 = 100;
const FAR_WORK: u64 = 1_000_000_000;

/// Like [`optimise`], but takes a verdict of `Unbounded` only once it brings no more lazy rows.
pub(crate) fn optimise_with_lazy_rows(
    problem: &Problem,
    task: Task,
    warm_start: &WarmStart,
    checker: &mut SolutionChecker<'_, '_>,
    run: &mut Run<'_>,
) -> End {
    'search: loop {
        let known = checker.lazy_row_count();
        let mut end = optimise(problem, task, warm_start.clone(), checker, run).end;
        if end != End::Unbounded || known.is_none() {
            return end;
        }
        if checker.lazy_row_count() != known {
            continue;
        }
        for radius in RADII {
            end = search_box(problem, radius, task.part(), checker, run);
            if checker.lazy_row_count() != known {
                continue 'search;
            }
        }
        if !end.is_complete() {
            return end;
        }
        let far_task = task.neighbourhood(f64::INFINITY, FAR_NODES, FAR_WORK);
        for radius in FAR_RADII {
            search_box(problem, radius, far_task, checker, run);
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

fn search_box(
    problem: &Problem,
    radius: f64,
    task: Task,
    checker: &mut SolutionChecker<'_, '_>,
    run: &mut Run<'_>,
) -> End {
    let boxed = around_best(problem, radius, run);
    // The user's cuts would keep the far points from the callback that has to see them.
    let has_user_cuts = std::mem::take(&mut run.has_user_cuts);
    let end = optimise(&boxed, task, WarmStart::default(), checker, run).end;
    run.has_user_cuts = has_user_cuts;
    end
}

/// The problem with each missing bound of the user's variables at `radius` from the best solution.
fn around_best(problem: &Problem, radius: f64, run: &Run<'_>) -> Problem {
    let mut boxed = problem.clone();
    for (column, value) in run.best.iter().flat_map(|best| best.values().iter().enumerate()) {
        if boxed.lower[column].is_infinite() {
            boxed.lower[column] = value - radius;
        }
        if boxed.upper[column].is_infinite() {
            boxed.upper[column] = value + radius;
        }
    }
    boxed
}
