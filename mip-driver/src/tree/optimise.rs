//! One search from start to end: presolve, branch and cut, and both again after each restart.
//!
//! Only the input and the newest problem are kept. The postsolves lead from one to the other.

use std::borrow::Cow;
use std::convert::Infallible;
use std::mem::take;
use std::ops::ControlFlow::{self, Break, Continue};

use super::components::fix_small_components;
use super::restore::Restorer;
use super::{End, Ending, FOOTPRINT, Halt, Task, Tree, WarmStart, linear};
use crate::control::{Activity, Run, Status, Tuning, WorkClock};
use crate::node::{SearchState, known};
use crate::pools::{Incumbent, SolutionSink};
use crate::presolve::symmetry::break_symmetry;
use crate::presolve::{Merging, Postsolve, Presolved, presolve, reformulate};
use crate::problem::{Footprint, Problem};

/// Presolve counts no work of its own. This much for each nonzero is about what it takes.
const PRESOLVE_WORK_PER_NONZERO: u64 = 600;

/// What lasts from one restart to the next.
struct Search<'a> {
    task: Task,
    /// In the columns of the newest problem.
    warm_start: WarmStart,
    restorer: Restorer<'a>,
    work: u64,
}

/// Searches the problem, and hands each improving solution to the sink.
pub(crate) fn optimise(
    input: &Problem,
    task: Task,
    warm_start: WarmStart,
    sink: &mut dyn SolutionSink,
    run: &mut Run<'_>,
) -> Ending {
    let mut search = Search { task, warm_start, restorer: Restorer::new(input, sink), work: 0 };
    let Break(mut end) = search.run(input, run);
    // A restarted problem has bounds that rest on the cutoff.
    if end == End::Infeasible && search.task.restarts > task.restarts {
        end = End::below(search.task.cutoff);
    }
    Ending { end, work: search.work }
}

impl Search<'_> {
    fn run(&mut self, input: &Problem, run: &mut Run<'_>) -> ControlFlow<End, Infallible> {
        let mut problem = Cow::Borrowed(input);
        loop {
            let presolved = self.presolve(problem, run)?;
            let restarted = self.branch_and_cut(&presolved, run)?;
            problem = Cow::Owned(restarted);
        }
    }

    /// Presolves, and does so again after a reformulation or a reduction of the whole model.
    fn presolve(
        &mut self,
        mut input: Cow<'_, Problem>,
        run: &mut Run<'_>,
    ) -> ControlFlow<End, Problem> {
        let tuning = &run.options.tuning;
        // A neighbourhood is too small and too short-lived for probing to pay.
        let presolve_probing = tuning.presolve_probing && self.task.nesting() == 0;
        let tuning = Tuning { presolve_probing, ..tuning.clone() };
        loop {
            let task = self.task;
            let (mut problem, merging) = self.presolve_once(&input, &tuning, run)?;
            if task.may_reformulate
                && task.restarts == 0
                && let Some((reformulated, postsolve)) = run.timed(Activity::Presolve, |run| {
                    reformulate(&problem, &tuning, &run.stop, &mut run.statistics.counters)
                })
            {
                self.move_to(&reformulated, postsolve, run);
                (input, self.task.may_reformulate) = (Cow::Owned(reformulated), false);
                continue;
            }
            let has_changed = task.is_fresh()
                && !run.stop.is_due()
                && run.timed(Activity::Presolve, |run| reduce_further(&mut problem, task, run));
            // On a large problem, even setting up the search takes seconds.
            if let Some(status) = run.stop.reason().filter(|_| problem.column_count() > 0) {
                return Break(End::Limit(status));
            }
            if !has_changed && merging != Merging::Deferred {
                return Continue(problem);
            }
            (input, self.task.is_reduced) = (Cow::Owned(problem), true);
        }
    }

    fn presolve_once(
        &mut self,
        input: &Problem,
        tuning: &Tuning,
        run: &mut Run<'_>,
    ) -> ControlFlow<End, (Problem, Merging)> {
        let work = PRESOLVE_WORK_PER_NONZERO * input.rows.nonzero_count() as u64;
        run.clock.skip(work);
        self.work += work;
        let merging = if self.task.is_fresh() { Merging::UnlessSymmetric } else { Merging::Now };
        let presolved = run.timed(Activity::Presolve, |run| {
            presolve(input, tuning, merging, &run.stop, &mut run.statistics.counters)
        });
        match presolved {
            Presolved::Reduced { problem, postsolve, merging } => {
                self.move_to(&problem, postsolve, run);
                Continue((problem, merging))
            }
            Presolved::Stopped(status) => Break(End::Limit(status)),
            Presolved::Infeasible => {
                if self.warm_start.has_known_solution() {
                    known::report_lost("presolve", run);
                }
                Break(End::Infeasible)
            }
        }
    }

    /// Makes `reduced` the newest problem.
    fn move_to(&mut self, reduced: &Problem, postsolve: Postsolve, run: &mut Run<'_>) {
        self.warm_start = take(&mut self.warm_start).projected(reduced, &postsolve, run);
        self.restorer.push(postsolve);
    }

    /// Ends the search, or continues with the problem to restart from.
    fn branch_and_cut(
        &mut self,
        problem: &Problem,
        run: &mut Run<'_>,
    ) -> ControlFlow<End, Problem> {
        let task = self.task;
        if task.is_whole_model() {
            run.note(&describe(problem, task));
        }
        // A neighbourhood that does not fit is given up, and the run goes on.
        if task.nesting() > 0 && !run.stop.has_room(Footprint::SEARCH.of(problem)) {
            return Break(End::Limit(Status::MemoryLimit));
        }
        let incumbent = Incumbent::new(problem, task.cutoff, &mut self.restorer);
        if !problem.is_integer.contains(&true) {
            let ending = linear::solve(problem, incumbent, run);
            self.work += ending.work;
            return Break(ending.end);
        }
        if task.is_whole_model() {
            run.clock = WorkClock::default();
        }
        let mut state = within_limits(SearchState::new(problem, incumbent, run))?;
        within_limits(state.run.stop.check_before(FOOTPRINT.of(problem)))?;
        state.is_nested = task.nesting() > 0;
        take(&mut self.warm_start).apply_to(&mut state);
        let mut tree = Tree::new(state, task);
        let halt = tree.run();
        tree.state.check_expectation();
        self.work += tree.state.work();
        if let Halt::Ended(end) = halt {
            return Break(end);
        }
        let copy = tree.state.relaxation.lp.bytes_for(Footprint::PROBLEM);
        within_limits(tree.state.run.stop.check_before(copy))?;
        let (restarted, state) = (tree.problem_for_restart(), &mut tree.state);
        state.run.count("tree.restarts", 1);
        self.warm_start = WarmStart::for_restart(state);
        self.task = Task { cutoff: state.incumbent.cutoff(), restarts: task.restarts + 1, ..task };
        Continue(restarted)
    }
}

fn within_limits<T>(result: Result<T, Status>) -> ControlFlow<End, T> {
    result.map_or_else(|status| Break(End::Limit(status)), Continue)
}

/// The reductions that are tried once, on the whole model. Says whether to presolve again.
fn reduce_further(problem: &mut Problem, task: Task, run: &mut Run<'_>) -> bool {
    let tuning = &run.options.tuning;
    let may_split = tuning.presolve && tuning.presolve_dual && tuning.presolve_components;
    let has_split = may_split
        && problem.is_integer.contains(&true)
        && fix_small_components(problem, task, solve_afresh, run);
    break_symmetry(problem, tuning, &run.stop, &mut run.statistics.counters) || has_split
}

fn solve_afresh(
    part: &Problem,
    task: Task,
    sink: &mut dyn SolutionSink,
    run: &mut Run<'_>,
) -> Ending {
    optimise(part, task, WarmStart::default(), sink, run)
}

fn describe(problem: &Problem, task: Task) -> String {
    format!(
        "{}: {} rows, {} columns ({} integer) and {} nonzeros",
        if task.restarts == 0 { "presolved" } else { "restarted" },
        problem.row_count(),
        problem.column_count(),
        problem.is_integer.iter().filter(|&&is_integer| is_integer).count(),
        problem.rows.nonzero_count(),
    )
}
