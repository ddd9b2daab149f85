//! The solve, from the user's model to the result.

use std::borrow::Cow;

use crate::control::{Activity, Duals, Event, Options, Outcome, Run, SolveError, Status};
use crate::model::{Model, Variable};
use crate::node;
use crate::pools::{Callbacks, Incumbent, SolutionChecker, SolutionPool, SolutionSink};
use crate::problem::{Footprint, Formulation, Problem};
use crate::tree::contradiction::{cautious, is_contradicted, widened_for};
use crate::tree::{End, Task, WarmStart, follow_start, optimise_with_lazy_rows};

const SEARCHING_AGAIN: &str =
    "a checked solution contradicts the search, which begins again with room for that solution";
const STILL_CONTRADICTED: &str =
    "a checked solution contradicts the search a second time, so nothing is proved about it";

/// What the user brings to one solve besides the model and the options. The values have been checked.
#[derive(Default)]
pub(crate) struct Extras<'a> {
    pub(crate) start: Option<Vec<(Variable, f64)>>,
    pub(crate) known_solution: Option<Vec<f64>>,
    pub(crate) callbacks: Callbacks<'a>,
}

pub(crate) fn solve(
    model: &Model,
    options: Options,
    extras: Extras<'_>,
    observer: &mut dyn FnMut(Event<'_>),
) -> Result<Outcome, SolveError> {
    let options = &restricted(options, &extras);
    let cautious_options = &cautious(options);
    let mut run = Run::new(options, model.sign(), observer);
    run.has_user_cuts = extras.callbacks.user_cuts.is_some();
    // A worker thread cannot ask the callbacks, so it would prune by points that they refuse.
    if run.has_user_cuts || extras.callbacks.lazy_rows.is_some() {
        run.threads = 1;
    }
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
            follow_start(problem, point, given, &mut checker, run)
        })
    });
    let known = extras.known_solution.and_then(|known| known_point(&formulation, known, &mut run));
    let warm_start = WarmStart::from_points(guide, known);
    let mut problem = Cow::Borrowed(problem);
    let mut result = search(&formulation, &problem, &warm_start, &mut checker, &mut run);
    if let Err(Contradiction(point)) = result {
        run.note(SEARCHING_AGAIN);
        match widened_for(&problem, &point) {
            Some(widened) => problem = Cow::Owned(widened),
            None => run.options = cautious_options,
        }
        result = search(&formulation, &problem, &warm_start, &mut checker, &mut run);
    }
    let end = result.inspect_err(|_| run.warn(STILL_CONTRADICTED)).unwrap_or(End::Undecided);

    let (mut status, mut duals) = (status_after(end, &run), None);
    if status == Status::Optimal {
        run.raise_bound(f64::INFINITY);
        status = find_other_solutions(&problem, &mut checker, &mut run);
        duals = find_duals(&formulation, &checker, &mut run);
    }
    conclude(status, duals, checker, run)
}

/// The best solution, as a point of the problem, shows that the search has been wrong.
struct Contradiction(Vec<f64>);

/// Searches for a better solution than the best so far.
fn search(
    formulation: &Formulation<'_>,
    problem: &Problem,
    warm_start: &WarmStart,
    checker: &mut SolutionChecker<'_, '_>,
    run: &mut Run<'_>,
) -> Result<End, Contradiction> {
    let inherited = run.best_objective();
    let task = Task::whole(Incumbent::cutoff_below(problem, inherited));
    let end = optimise_with_lazy_rows(problem, task, warm_start, checker, run);
    let Some(best) = run.best.as_ref().filter(|_| end.is_complete()) else { return Ok(end) };
    let point = formulation.point(best.values().iter().copied().enumerate());
    if !is_contradicted(end, (problem, &point), run.best_objective() == inherited, run) {
        return Ok(end);
    }
    run.count("solutions.contradictions", 1);
    run.withdraw_bound();
    Err(Contradiction(point))
}

fn status_after(end: End, run: &Run<'_>) -> Status {
    match end {
        End::Exhausted | End::Infeasible if run.best.is_some() => Status::Optimal,
        End::Infeasible => Status::Infeasible,
        End::Unbounded => Status::Unbounded,
        End::Exhausted | End::Undecided => Status::NumericalTrouble,
        End::Limit(status) => status,
    }
}

/// The options without the reductions that the extras forbid.
fn restricted(mut options: Options, extras: &Extras<'_>) -> Options {
    let (tuning, Callbacks { lazy_rows, user_cuts }) = (&mut options.tuning, &extras.callbacks);
    // These remove solutions because others are as good. A lazy row might refuse the others.
    tuning.presolve_dual &= lazy_rows.is_none() && extras.known_solution.is_none();
    // These leave a variable no linear function of the remaining ones, so a callback's row could
    // not be rewritten in the presolved columns.
    let has_callback = lazy_rows.is_some() || user_cuts.is_some();
    tuning.presolve_slack_columns &= !has_callback;
    tuning.presolve_parallel_columns &= !has_callback;
    options
}

/// The known solution as a point of the problem, or a warning if it is no solution.
fn known_point(
    formulation: &Formulation<'_>,
    values: Vec<f64>,
    run: &mut Run<'_>,
) -> Option<Vec<f64>> {
    let (model, mut point) = (formulation.model, formulation.point(values.into_iter().enumerate()));
    formulation.problem.snap(&mut point);
    let is_solution = model.admits(&point[..model.variable_count()], run.options.relax);
    if !is_solution {
        run.warn("the known solution does not satisfy the model, and is not used");
    }
    is_solution.then_some(point)
}

/// Finds the next best solutions one by one, each by a search without those before it.
fn find_other_solutions(
    problem: &Problem,
    checker: &mut SolutionChecker<'_, '_>,
    run: &mut Run<'_>,
) -> Status {
    let (mut remaining, mut status) = (None, Status::Optimal);
    while status == Status::Optimal && checker.pool.wants_another() {
        let remaining = remaining.get_or_insert_with(|| problem.clone());
        let objective = checker.pool.exclude_best(remaining);
        let task = Task::beside_whole(Incumbent::cutoff_below(remaining, objective));
        let end = optimise_with_lazy_rows(remaining, task, &WarmStart::default(), checker, run);
        status = status_after(end, run);
    }
    status
}

/// The duals at the optimum, if they are wanted and the problem is an LP.
fn find_duals(
    formulation: &Formulation<'_>,
    checker: &SolutionChecker<'_, '_>,
    run: &mut Run<'_>,
) -> Option<Duals> {
    if !run.options.duals || formulation.problem.is_integer.contains(&true) {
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

fn without_search(status: Status, run: &Run<'_>) -> Outcome {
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
    // A point that is refused because of an interrupt leaves its node undecided.
    let is_cut_short = status == Status::NumericalTrouble && run.options.interrupt.is_triggered();
    let status = if is_cut_short || checker.fault.is_some() { Status::Interrupted } else { status };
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
