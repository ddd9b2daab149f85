//! All that surrounds the search of the user's model: the start, a second search after a
//! contradiction, further solutions, the duals and the result.

use super::contradiction::{is_contradicted, widened_for};
use super::start::follow_start;
use super::unbounded::solve_with_lazy_rows;
use crate::control::{
    Activity, Duals, End, Event, Options, Outcome, Run, SolveError, Status, Task,
};
use crate::model::{Model, Variable};
use crate::node::{self, Job, WarmStart};
use crate::pools::{Callbacks, Caller, Incumbent, SolutionChecker, SolutionPool};
use crate::problem::{Footprint, Formulation};

const SEARCHING_AGAIN: &str =
    "a checked solution contradicts the search, which begins again with room for that solution";
const STILL_CONTRADICTED: &str =
    "a checked solution contradicts the search a second time, so nothing is proved about it";

/// What the user brings to one solve besides the model and the options. The values have been checked.
#[derive(Default)]
pub(super) struct Extras<'a> {
    pub(super) start: Option<Vec<(Variable, f64)>>,
    pub(super) known_solution: Option<Vec<f64>>,
    pub(super) callbacks: Callbacks<'a>,
}

pub(super) fn solve(
    model: &Model,
    options: &Options,
    extras: Extras<'_>,
    observer: &mut dyn FnMut(Event<'_>),
) -> Result<Outcome, SolveError> {
    let task = restricted(Task::new(options), &extras);
    let mut run = Run::new(options, model.sign(), observer);
    let (columns, rows) = (model.variable_count(), model.row_count());
    if !run.stop.has_room(Footprint::PROBLEM.of_size(columns, rows, model.nonzero_count())) {
        return Ok(without_search(Status::MemoryLimit, &run));
    }
    let formulation = model.formulate(options.relax);
    let problem = &formulation.problem;
    let mut checker =
        SolutionChecker::new(model, problem, extras.callbacks, SolutionPool::new(model, options));

    let guide = extras.start.map(|start| {
        let point = formulation.point(start.iter().map(|&(variable, x)| (variable.index(), x)));
        let given = (&start[..], model.variable_count());
        run.timed(Activity::Heuristics, |run| {
            follow_start(problem, &task, point, given, &mut checker, run)
        })
    });
    let known = extras.known_solution.and_then(|known| known_point(&formulation, known, &mut run));
    let mut job =
        Job { problem: problem.clone(), task, warm_start: WarmStart::from_points(guide, known) };
    let mut result = search(&formulation, job.clone(), &mut checker, &mut run);
    if let Err(Contradiction(point)) = result {
        run.note(SEARCHING_AGAIN);
        match widened_for(&job.problem, &point) {
            Some(widened) => job.problem = widened,
            None => (job.task.tuning.presolve, job.task.tuning.cuts) = (false, false),
        }
        result = search(&formulation, job.clone(), &mut checker, &mut run);
    }
    let end = result.inspect_err(|_| run.warn(STILL_CONTRADICTED)).unwrap_or(End::Undecided);

    let (mut status, mut duals) = (status_after(end, &run), None);
    if status == Status::Optimal {
        run.raise_bound(f64::INFINITY);
        status = find_other_solutions(job, &mut checker, &mut run);
        duals = find_duals(&formulation, &checker, &mut run);
    }
    conclude(status, duals, checker, run)
}

/// The best solution, as a point of the problem, shows that the search has been wrong.
struct Contradiction(Vec<f64>);

/// Searches for a better solution than the best so far.
fn search(
    formulation: &Formulation<'_>,
    mut job: Job,
    checker: &mut SolutionChecker,
    run: &mut Run,
) -> Result<End, Contradiction> {
    let inherited = run.best_objective();
    job.task.cutoff = Incumbent::cutoff_below(&job.problem, inherited);
    let end = solve_with_lazy_rows(&job, checker, run);
    let Some(best) = run.best.as_ref().filter(|_| end.is_complete()) else { return Ok(end) };
    let point = formulation.point(best.values().iter().copied().enumerate());
    if !is_contradicted(end, (&job.problem, &point), run.best_objective() == inherited, run) {
        return Ok(end);
    }
    run.count("solutions.contradictions", 1);
    run.withdraw_bound();
    Err(Contradiction(point))
}

fn status_after(end: End, run: &Run) -> Status {
    match end {
        End::Exhausted | End::Infeasible if run.best.is_some() => Status::Optimal,
        End::Infeasible => Status::Infeasible,
        End::Unbounded => Status::Unbounded,
        // A point that is refused, or a repair that is stopped, at a limit leaves its node undecided.
        End::Exhausted | End::Undecided => run.stop.reason().unwrap_or(Status::NumericalTrouble),
        End::Limit(status) => status,
    }
}

/// The task without the reductions and the threads that the extras forbid.
fn restricted(mut task: Task, extras: &Extras<'_>) -> Task {
    let (tuning, Callbacks { lazy_rows, user_cuts }) = (&mut task.tuning, &extras.callbacks);
    // These remove solutions because others are as good. A lazy row might refuse the others.
    tuning.presolve_dual &= lazy_rows.is_none() && extras.known_solution.is_none();
    // These leave a variable no linear function of the remaining ones, so a callback's row could
    // not be rewritten in the presolved columns.
    let has_callback = lazy_rows.is_some() || user_cuts.is_some();
    tuning.presolve_slack_columns &= !has_callback;
    tuning.presolve_parallel_columns &= !has_callback;
    // A worker thread cannot ask the callbacks, so it would prune by points that they refuse.
    task.threads = if has_callback { 1 } else { task.threads };
    Task { asks_for_user_cuts: user_cuts.is_some(), ..task }
}

/// The known solution as a point of the problem, or a warning if it is no solution.
fn known_point(formulation: &Formulation<'_>, values: Vec<f64>, run: &mut Run) -> Option<Vec<f64>> {
    let (model, mut point) = (formulation.model, formulation.point(values.into_iter().enumerate()));
    formulation.problem.snap(&mut point);
    let is_solution = model.admits(&point[..model.variable_count()], run.options.relax);
    if !is_solution {
        run.warn("the known solution does not satisfy the model, and is not used");
    }
    is_solution.then_some(point)
}

/// Finds the next best solutions one by one, each by a search without those before it.
fn find_other_solutions(mut job: Job, checker: &mut SolutionChecker, run: &mut Run) -> Status {
    let mut status = Status::Optimal;
    job.warm_start = WarmStart::default();
    while status == Status::Optimal && checker.pool.wants_another() {
        let objective = checker.pool.exclude_best(&mut job.problem);
        job.task.cutoff = Incumbent::cutoff_below(&job.problem, objective);
        status = status_after(solve_with_lazy_rows(&job, checker, run), run);
    }
    status
}

/// The duals at the optimum, if they are wanted and the problem is an LP.
fn find_duals(
    formulation: &Formulation<'_>,
    checker: &SolutionChecker,
    run: &mut Run,
) -> Option<Duals> {
    if !run.options.duals || formulation.problem.has_integers() {
        return None;
    }
    let mut problem = formulation.problem.clone();
    for row in checker.lazy_rows(0) {
        let (lower, entries, upper) = row.ranged();
        problem.add_row(lower, entries.iter(), upper);
    }
    let optimum = run.best.as_ref()?.values().to_vec();
    let duals = node::duals(&problem, &optimum, run);
    if duals.is_none() {
        run.warn("the optimum is proved, but the LP for its duals was stopped or failed");
    }
    duals.map(|duals| formulation.in_users_terms(duals))
}

fn without_search(status: Status, run: &Run) -> Outcome {
    Outcome {
        status,
        bound: None,
        statistics: run.final_statistics(),
        solution: None,
        other_solutions: Vec::new(),
        duals: None,
    }
}

fn conclude(
    status: Status,
    duals: Option<Duals>,
    checker: SolutionChecker<'_, '_>,
    run: Run<'_>,
) -> Result<Outcome, SolveError> {
    let status = if checker.fault.is_some() { Status::Interrupted } else { status };
    let has_values = !matches!(status, Status::Infeasible | Status::Unbounded);
    let outcome = Outcome {
        status,
        bound: run.bound().filter(|_| has_values),
        statistics: run.final_statistics(),
        solution: run.best.filter(|_| has_values),
        other_solutions: if has_values { checker.pool.into_others() } else { Vec::new() },
        duals,
    };
    match (checker.fault, run.panic) {
        (Some(cause), _) => Err(SolveError::Callback { cause, outcome: outcome.into() }),
        (None, Some(message)) => Err(SolveError::Panic { message, outcome: outcome.into() }),
        (None, None) => Ok(outcome),
    }
}
