//! All that surrounds the search of the user's model: the start, a second search after a
//! contradiction, further solutions, the duals and the result.

use super::contradiction::{is_contradicted, widened_for};
use super::final_lp;
use super::memory::Memory;
use super::resume::{Checkpoints, resume};
use super::start::{follow_proposal, follow_start};
use super::unbounded::solve_with_lazy_rows;
use crate::checkpoint::{Checkpoint, Writer};
use crate::control::{Activity, Basis, End, Event, LpMethod, Options, Outcome, Run, Status, Task};
use crate::lp::{Lp, LpStatus};
use crate::model::{Model, Variable};
use crate::node::{Job, WarmStart};
use crate::pools::{Callbacks, Caller, Incumbent, SolutionChecker};
use crate::presolve::Optimum;
use crate::problem::{Footprint, Formulation};
use crate::solve::{History, solve_lp};

const SEARCHING_AGAIN: &str =
    "a checked solution contradicts the search, which begins again with room for that solution";
const STILL_CONTRADICTED: &str =
    "a checked solution contradicts the search a second time, so nothing is proved about it";

/// What the user brings to one solve besides the model and the options. The values have been checked.
#[derive(Default)]
pub(super) struct Extras<'a> {
    pub(super) start: Option<Vec<(Variable, f64)>>,
    pub(super) known_solution: Option<Vec<f64>>,
    pub(super) basis: Option<Basis>,
    pub(super) priorities: Vec<(Variable, i32)>,
    pub(super) callbacks: Callbacks<'a>,
    /// They serve the first search of the solve.
    pub(super) checkpoints: Checkpoints,
    pub(super) memory: Option<&'a mut Memory>,
    /// The message of a worker thread's panic, which has ended the solve.
    pub(super) panic: Option<String>,
}

/// One solve, from the formulated model to the outcome.
struct Session<'a, 'callbacks> {
    formulation: &'a Formulation<'a>,
    job: Job,
    checker: SolutionChecker<'a, 'callbacks>,
    run: Run<'a>,
    history: History,
    /// The checkpoint that the search has yet to go on from.
    resumed: Option<Checkpoint>,
    /// The LP as the user gave it, if it has decided the solve.
    lp: Option<Lp>,
}

/// Solves for the model's costs. The extras keep what the callbacks return, and any failure.
pub(super) fn solve(
    model: &Model,
    options: &Options,
    extras: &mut Extras<'_>,
    observer: &mut dyn FnMut(Event<'_>),
) -> Outcome {
    let task = restricted(Task::new(options), extras);
    let Checkpoints { resumed, writer } = std::mem::take(&mut extras.checkpoints);
    let run = Run::new(options, model.sign(), observer);
    let (columns, rows) = (model.variable_count(), model.row_count());
    if !run.stop.has_room(Footprint::PROBLEM.of_size(columns, rows, model.nonzero_count())) {
        return Outcome::new(Status::MemoryLimit, run.final_statistics());
    }
    let formulation = &model.formulate(options.relax, options.checked_tolerance());
    let problem = &formulation.problem;
    let complete = |values: &[(Variable, f64)], caller: &mut dyn Caller, run: &mut Run| {
        follow_proposal(formulation, &task, values, caller, run)
    };
    let mut session = Session {
        formulation,
        job: Job { problem: problem.clone(), task: task.clone(), warm_start: WarmStart::default() },
        checker: SolutionChecker::new(model, problem, &mut extras.callbacks, &complete, options),
        run,
        history: History::default(),
        resumed,
        lp: None,
    };
    session.checker.checkpoints = writer;
    let (is_incremental, mut forgotten) = (extras.memory.is_some(), Memory::default());
    let memory = extras.memory.as_deref_mut().unwrap_or(&mut forgotten);

    session.start(extras.start.clone(), extras.known_solution.take(), memory);
    session.prioritise(&extras.priorities);
    let end =
        session.solve_warm(extras.basis.take(), memory).unwrap_or_else(|| session.search_twice());
    let mut outcome = Outcome::new(status_after(end, &session.run), Default::default());
    if let Some(writer) = session.checker.checkpoints.take() {
        writer.conclude(outcome.status, &mut session.run);
    }
    if matches!(outcome.status, Status::Optimal | Status::Cutoff) {
        session.run.raise_bound(f64::INFINITY);
    }
    if outcome.status == Status::Optimal {
        outcome.status = session.find_other_solutions();
    }
    session.run.stop.forget_goal();
    if options.duals || options.ranging {
        let needs_factors = options.ranging || is_incremental;
        if needs_factors || !session.add_postsolved_duals(&mut outcome) {
            session.add_duals(&mut outcome);
        }
    }
    if is_incremental {
        session.remember(outcome.status, memory);
    }
    extras.panic = session.run.panic.take();
    session.conclude(outcome)
}

/// The best solution, as a point of the problem, shows that the search has been wrong.
struct Contradiction(Vec<f64>);

impl Session<'_, '_> {
    fn is_lp(&self) -> bool {
        !self.formulation.problem.has_integers()
    }

    /// Follows the user's start, or else a MIP's last solution, and gives the job its warm start.
    fn start(
        &mut self,
        start: Option<Vec<(Variable, f64)>>,
        known: Option<Vec<f64>>,
        memory: &Memory,
    ) {
        let (formulation, is_given) = (self.formulation, start.is_some());
        let count = formulation.model.variable_count();
        let last = memory.values.as_ref().filter(|_| !self.is_lp());
        let last = last.map(|values| {
            (0..count).map(Variable::from_index).zip(values.iter().copied()).collect()
        });
        let guide = start.or(last).map(|start: Vec<_>| {
            let point = formulation.point(start.iter().map(|&(variable, x)| (variable.index(), x)));
            let (problem, given) = (&formulation.problem, (&start[..], count, is_given));
            self.run.timed(Activity::Heuristics, |run| {
                follow_start(problem, &self.job.task, point, given, &mut self.checker, run)
            })
        });
        let guide = self.checker.take_proposals(None, &mut self.run).or(guide);
        let known = known.and_then(|known| known_point(formulation, known, &mut self.run));
        self.job.warm_start = WarmStart::from_points(guide, known);
        let origins =
            (0..self.job.problem.column_count()).map(|column| (column < count).then_some(column));
        self.job.warm_start.pseudocosts =
            memory.pseudocosts.as_ref().map(|last| last.carried_over(origins));
    }

    fn prioritise(&mut self, priorities: &[(Variable, i32)]) {
        let by_column = &mut self.job.warm_start.priorities;
        for &(variable, priority) in priorities {
            by_column.resize(self.job.problem.column_count(), 0);
            by_column[variable.index()] = priority;
        }
    }

    /// Solves an LP from the user's basis or the last one, if there is either. What that leaves in
    /// doubt is left to the search.
    fn solve_warm(&mut self, basis: Option<Basis>, memory: &mut Memory) -> Option<End> {
        if !self.is_lp() {
            basis.inspect(|_| self.run.warn("the basis is not used, since the model is not an LP"));
            return None;
        }
        let problem = &self.job.problem;
        let mut lp = memory.lp.take();
        lp.iter_mut().for_each(|lp| lp.change_to(problem));
        if let Some(basis) = basis {
            lp.get_or_insert_with(|| Lp::new(problem)).set_basis(&self.formulation.packed(&basis));
        }
        let mut lp = lp?;
        let is_primal = match self.job.task.lp_method {
            LpMethod::Auto => memory.simplex.takes_primal(),
            method => method != LpMethod::Dual,
        };
        if is_primal {
            lp.keep_basis();
        } else {
            lp.prefer_dual();
        }
        let task = Task { cutoff: self.checker.cutoff, ..self.job.task.started_warm() };
        let job = Job { problem: problem.clone(), task, warm_start: WarmStart::default() };
        let (start, has_start) = (self.run.stop.clock.now(), self.run.best.is_some());
        let end = solve_lp(&mut lp, &job, &mut self.checker, &mut self.run);
        if self.job.task.lp_method == LpMethod::Auto {
            memory.simplex.record(is_primal, self.run.stop.clock.now() - start);
        }
        let is_in_doubt = match end {
            End::Undecided => true,
            End::Unbounded => self.checker.lazy_row_count().is_some(),
            End::Infeasible => self.run.best.is_some(),
            End::Exhausted | End::Limit(_) => false,
        };
        if end == End::Exhausted && lp.is_optimal() && has_start {
            // A start that is as good would not be the basis's solution.
            self.checker.exchange_best(lp.values(), &mut self.run);
        }
        self.lp = (!is_in_doubt).then_some(lp);
        (!is_in_doubt).then_some(end)
    }

    /// Searches, and once more with room for a solution that contradicts the first search. A better one
    /// that the user hands in meanwhile gets its own room and its own search.
    fn search_twice(&mut self) -> End {
        let (mut result, mut may_repeat) = (self.search(), true);
        while let (Err(Contradiction(point)), true) = (&result, may_repeat) {
            self.run.note(SEARCHING_AGAIN);
            let Job { problem, task, .. } = &mut self.job;
            match widened_for(problem, point) {
                Some(widened) => *problem = widened,
                None => (task.tuning.presolve, task.tuning.cuts) = (false, false),
            }
            let proposed = self.checker.proposed;
            result = self.search();
            may_repeat = self.checker.proposed != proposed;
        }
        result.inspect_err(|_| self.run.warn(STILL_CONTRADICTED)).unwrap_or(End::Undecided)
    }

    /// Searches for a better solution than the best so far.
    fn search(&mut self) -> Result<End, Contradiction> {
        let (inherited, job, run) = (self.run.best_objective(), &mut self.job, &mut self.run);
        job.task.cutoff = Incumbent::cutoff_below(&job.problem, inherited).min(self.checker.cutoff);
        let (formulation, checker) = (self.formulation, &mut self.checker);
        let end = (self.resumed.take())
            .and_then(|checkpoint| resume(checkpoint, formulation, job, checker, run))
            .unwrap_or_else(|| solve_with_lazy_rows(job, checker, &mut self.history, run));
        self.checker.take_proposals(None, run);
        let Some(best) = run.best.as_ref().filter(|_| end.is_complete()) else { return Ok(end) };
        let point = self.formulation.point(best.values().iter().copied().enumerate());
        let is_inherited =
            run.best_objective() == self.checker.proposed.unwrap_or(inherited).min(inherited);
        if !is_contradicted(end, (&job.problem, &point), is_inherited, run) {
            return Ok(end);
        }
        run.count("solutions.contradictions", 1);
        run.withdraw_bound();
        self.checker.checkpoints.iter_mut().for_each(Writer::forget_search);
        Err(Contradiction(point))
    }

    /// Finds the next best solutions one by one, each by a search without those before it.
    fn find_other_solutions(&mut self) -> Status {
        let mut job = Job { warm_start: WarmStart::default(), ..self.job.clone() };
        job.warm_start.priorities.clone_from(&self.job.warm_start.priorities);
        job.task.takes_proposals = false;
        let mut status = Status::Optimal;
        while status == Status::Optimal && self.checker.pool.wants_another() {
            let objective = self.checker.pool.exclude_best(&mut job.problem);
            job.task.cutoff =
                Incumbent::cutoff_below(&job.problem, objective).min(self.checker.cutoff);
            let end = solve_with_lazy_rows(
                &job,
                &mut self.checker,
                &mut History::default(),
                &mut self.run,
            );
            status = status_after(end, &self.run);
        }
        status
    }

    /// Solves the LP with its lazy rows, and with its integers fixed if it has any, unless that has
    /// been done. Says whether it agrees with the search.
    fn solve_final_lp(&mut self, status: Status) -> bool {
        if self.lp.is_some() {
            return true;
        }
        let (point, task) =
            (self.run.best.as_ref().map(|best| best.values().to_vec()), &self.job.task);
        let mut problem = match &point {
            Some(values) if !self.is_lp() => self.formulation.fixed_at(values),
            _ => self.formulation.problem.clone(),
        };
        for row in self.checker.lazy_rows(0) {
            let (lower, entries, upper) = row.ranged();
            problem.add_row(lower, entries.iter(), upper);
        }
        let (lp, end) = match self.is_lp() {
            true => {
                final_lp::solve(&problem, task, self.history.optimum.take(), point, &mut self.run)
            }
            false => final_lp::solve_fixed(problem, task, &mut self.run),
        };
        if self.is_lp() && status == Status::Optimal && end == LpStatus::Optimal {
            self.checker.exchange_best(lp.values(), &mut self.run);
        }
        let agrees = end
            == if status == Status::Infeasible { LpStatus::Infeasible } else { LpStatus::Optimal };
        self.lp = agrees.then_some(lp);
        agrees
    }

    /// Adds the duals and the basis that postsolve has restored, if they prove their solution optimal.
    fn add_postsolved_duals(&mut self, outcome: &mut Outcome) -> bool {
        let is_plain = self.is_lp() && self.checker.lazy_row_count().is_none();
        let restored = self.history.optimum.as_ref();
        let restored = restored.filter(|_| is_plain && outcome.status == Status::Optimal);
        let optimum = restored.and_then(|it| Optimum::checked(it, &self.formulation.problem));
        let optimum = optimum.filter(|it| self.checker.exchange_best(&it.values, &mut self.run));
        let Some(optimum) = optimum else { return false };
        self.run.count("lp.duals_from_postsolve", 1);
        self.formulation.describe_optimum(&optimum, outcome);
        true
    }

    /// Adds the duals, and all that an LP has to say besides.
    fn add_duals(&mut self, outcome: &mut Outcome) {
        let has_duals = match outcome.status {
            Status::Unbounded => false,
            status if self.is_lp() => matches!(status, Status::Optimal | Status::Infeasible),
            _ => self.run.best.is_some(),
        };
        if has_duals && !self.solve_final_lp(outcome.status) {
            return self.run.warn("the LP for the duals was stopped or failed");
        }
        let is_plain = self.is_lp() && self.checker.lazy_rows(0).is_empty();
        let Some(lp) = self.lp.as_mut().filter(|_| has_duals) else { return };
        outcome.duals = lp.is_optimal().then(|| self.formulation.duals(lp));
        if is_plain {
            self.formulation.describe(lp, outcome, &mut self.run);
        }
        if self.run.options.ranging && outcome.duals.is_some() && outcome.ranging.is_none() {
            self.run
                .warn("there is no ranging: it takes an LP with no lazy rows, and time to finish");
        }
    }

    fn remember(&mut self, status: Status, memory: &mut Memory) {
        if self.is_lp() && status == Status::Optimal {
            self.solve_final_lp(status);
        }
        if self.is_lp() {
            memory.lp = self.lp.take();
        }
        let values = self.run.best.as_ref().map(|best| best.values().to_vec());
        memory.values = values.or(memory.values.take());
        memory.pseudocosts = self.history.pseudocosts.take().or(memory.pseudocosts.take());
    }

    fn conclude(self, mut outcome: Outcome) -> Outcome {
        let Self { checker, run, .. } = self;
        outcome.statistics = run.final_statistics();
        if !matches!(outcome.status, Status::Infeasible | Status::Unbounded) {
            (outcome.bound, outcome.other_solutions) = (run.bound(), checker.pool.into_others());
            outcome.solution = run.best;
        }
        outcome
    }
}

fn status_after(end: End, run: &Run) -> Status {
    match end {
        End::Exhausted | End::Infeasible if run.best.is_some() => Status::Optimal,
        End::Infeasible => Status::Infeasible,
        End::Exhausted if run.options.cutoff.is_some() => Status::Cutoff,
        End::Unbounded => Status::Unbounded,
        // A point that is refused, or a repair that is stopped, at a limit leaves its node undecided.
        End::Exhausted | End::Undecided => run.stop.reason().unwrap_or(Status::NumericalTrouble),
        End::Limit(status) => status,
    }
}

/// The task without the reductions and the cluster that the extras forbid.
fn restricted(mut task: Task, extras: &Extras<'_>) -> Task {
    let (tuning, Callbacks { lazy_rows, user_cuts, heuristic, proposals, cluster, .. }) =
        (&mut task.tuning, &extras.callbacks);
    // These remove solutions because others are as good. A lazy row might refuse the others.
    tuning.presolve_dual &= lazy_rows.is_none() && extras.known_solution.is_none();
    // These leave a variable no linear function of the remaining ones, so a callback's row could
    // not be rewritten in the presolved columns.
    let has_callback = lazy_rows.is_some() || user_cuts.is_some();
    tuning.presolve_slack_columns &= !has_callback;
    tuning.presolve_parallel_columns &= !has_callback;
    // A checkpoint has no definition for a merged column, and searching for its value can be hard.
    tuning.presolve_parallel_columns &= extras.checkpoints.writer.is_none();
    // A cluster's worker cannot ask the callbacks, so it would prune by points that they refuse. Nor
    // does it count its nodes against a limit.
    task.uses_cluster = cluster.is_some() && !has_callback && task.nodes == u64::MAX;
    task.has_lazy_rows = lazy_rows.is_some();
    let takes_proposals = heuristic.is_some() || proposals.is_some();
    Task { asks_for_user_cuts: user_cuts.is_some(), takes_proposals, ..task }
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
