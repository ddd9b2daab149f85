//! One search from start to end: presolve, the tree, and again after each restart.

use super::components::fix_small_components;
use super::restore::Restorer;
use super::{End, Ending, FOOTPRINT, Halt, Task, Tree, WarmStart, linear};
use crate::control::{Activity, Run, Status, Tuning, WorkClock};
use crate::node::{SearchState, known};
use crate::pools::{Incumbent, SolutionSink};
use crate::presolve::symmetry::break_symmetry;
use crate::presolve::{Merging, Presolved, presolve, reformulate};
use crate::problem::{Footprint, Problem};

/// Presolve counts no work of its own. This much for each nonzero is about what it takes.
const PRESOLVE_WORK_PER_NONZERO: u64 = 600;

/// Searches the problem, and hands each improving solution to the sink.
pub(crate) fn optimise(
    input: &Problem,
    task: Task,
    warm_start: WarmStart,
    sink: &mut dyn SolutionSink,
    run: &mut Run<'_>,
) -> Ending {
    let presolve_work = PRESOLVE_WORK_PER_NONZERO * input.rows.nonzero_count() as u64;
    run.clock.skip(presolve_work);
    let tuning = &run.options.tuning;
    // A neighbourhood is too small and too short-lived for probing to pay.
    let tuning = Tuning {
        presolve_probing: tuning.presolve_probing && task.nesting() == 0,
        ..tuning.clone()
    };
    let merging = if task.is_fresh() { Merging::UnlessSymmetric } else { Merging::Now };
    let presolved = run.timed(Activity::Presolve, |run| {
        presolve(input, &tuning, merging, &run.stop, &mut run.statistics.counters)
    });
    if let Presolved::Stopped(status) = presolved {
        return Ending { end: End::Limit(status), work: presolve_work };
    }
    let Presolved::Reduced { mut problem, postsolve, merging } = presolved else {
        if warm_start.has_known_solution() {
            known::report_lost("presolve", run);
        }
        return Ending { end: End::Infeasible, work: presolve_work };
    };
    let warm_start = warm_start.projected(&problem, &postsolve, run);
    let sink = &mut Restorer { input, postsolve: &postsolve, sink };
    if task.may_reformulate
        && task.restarts == 0
        && let Some((reformulated, postsolve)) = run.timed(Activity::Presolve, |run| {
            reformulate(&problem, &tuning, &run.stop, &mut run.statistics.counters)
        })
    {
        let warm_start = warm_start.projected(&reformulated, &postsolve, run);
        let sink = &mut Restorer { input: &problem, postsolve: &postsolve, sink };
        let task = Task { may_reformulate: false, ..task };
        let ending = optimise(&reformulated, task, warm_start, sink, run);
        return Ending { work: ending.work + presolve_work, ..ending };
    }
    let has_changed = task.is_fresh()
        && !run.stop.is_due()
        && run.timed(Activity::Presolve, |run| reduce_further(&mut problem, task, run));
    // On a large problem, even setting up the search takes seconds.
    let stopped = run.stop.reason().filter(|_| problem.column_count() > 0);
    let ending = if let Some(status) = stopped {
        Ending { end: End::Limit(status), work: 0 }
    } else if has_changed || merging == Merging::Deferred {
        optimise(&problem, Task { is_reduced: true, ..task }, warm_start, sink, run)
    } else {
        if task.is_whole_model() {
            run.note(&describe(&problem, task));
        }
        search(&problem, task, warm_start, sink, run)
    };
    Ending { work: ending.work + presolve_work, ..ending }
}

/// The reductions that are tried once, on the whole model. Says whether to presolve again.
fn reduce_further(problem: &mut Problem, task: Task, run: &mut Run<'_>) -> bool {
    let tuning = &run.options.tuning;
    let may_split = tuning.presolve && tuning.presolve_dual && tuning.presolve_components;
    let has_split =
        may_split && problem.is_integer.contains(&true) && fix_small_components(problem, task, run);
    break_symmetry(problem, tuning, &run.stop, &mut run.statistics.counters) || has_split
}

fn search(
    problem: &Problem,
    task: Task,
    warm_start: WarmStart,
    sink: &mut dyn SolutionSink,
    run: &mut Run<'_>,
) -> Ending {
    // A neighbourhood that does not fit is given up, and the run goes on.
    if task.nesting() > 0 && !run.stop.has_room(Footprint::SEARCH.of(problem)) {
        return Ending { end: End::Limit(Status::MemoryLimit), work: 0 };
    }
    let incumbent = Incumbent::new(problem, task.cutoff, sink);
    if !problem.is_integer.contains(&true) {
        return linear::solve(problem, incumbent, run);
    }
    if task.is_whole_model() {
        run.clock = WorkClock::default();
    }
    let mut state = match SearchState::new(problem, incumbent, run) {
        Ok(state) => state,
        Err(status) => return Ending { end: End::Limit(status), work: 0 },
    };
    if let Err(status) = state.run.stop.check_before(FOOTPRINT.of(problem)) {
        return Ending { end: End::Limit(status), work: state.work() };
    }
    state.is_nested = task.nesting() > 0;
    warm_start.apply_to(&mut state);
    let mut tree = Tree::new(state, task);
    let halt = tree.run();
    tree.state.check_expectation();
    let work = tree.state.work();
    if let Halt::Ended(end) = halt {
        return Ending { end, work };
    }
    let copy = tree.state.relaxation.lp.bytes_for(Footprint::PROBLEM);
    if let Err(status) = tree.state.run.stop.check_before(copy) {
        return Ending { end: End::Limit(status), work };
    }
    let (restarted, warm_start) =
        (tree.problem_for_restart(), WarmStart::for_restart(&mut tree.state));
    let (mut incumbent, run) = tree.dismantle();
    run.count("tree.restarts", 1);
    let task = Task { cutoff: incumbent.cutoff(), restarts: task.restarts + 1, ..task };
    let ending = optimise(&restarted, task, warm_start, &mut incumbent, run);
    // The restarted problem has bounds that rest on the cutoff.
    let end = if ending.end == End::Infeasible { End::below(task.cutoff) } else { ending.end };
    Ending { end, work: ending.work + work }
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
