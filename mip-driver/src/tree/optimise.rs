//! One search from start to end: presolve, the tree, and again after each restart.

use super::components::fix_small_components;
use super::restore::Restorer;
use super::{End, Ending, FOOTPRINT, Halt, Seed, Task, Tree, linear};
use crate::control::{Activity, Run, Status, Tuning, WorkClock};
use crate::pools::{Incumbent, Recipient};
use crate::presolve::symmetry::break_symmetry;
use crate::presolve::{Merging, Presolved, presolve, reformulate};
use crate::problem::{Footprint, Problem};
use crate::site::{Site, known};

/// Presolve counts no work of its own. This much for each nonzero is about what it takes.
const PRESOLVE_WORK_PER_NONZERO: u64 = 600;

/// Searches the problem, and hands each improving solution to the recipient.
pub(crate) fn optimise(
    input: &Problem,
    task: Task,
    seed: Seed,
    recipient: &mut dyn Recipient,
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
        if seed.has_known_solution() {
            known::report_lost("presolve", run);
        }
        return Ending { end: End::Infeasible, work: presolve_work };
    };
    let seed = seed.projected(&problem, &postsolve, run);
    let recipient = &mut Restorer { input, postsolve: &postsolve, recipient };
    if task.may_reformulate
        && task.restarts == 0
        && let Some((reformulated, postsolve)) = run.timed(Activity::Presolve, |run| {
            reformulate(&problem, &tuning, &run.stop, &mut run.statistics.counters)
        })
    {
        let seed = seed.projected(&reformulated, &postsolve, run);
        let recipient = &mut Restorer { input: &problem, postsolve: &postsolve, recipient };
        let task = Task { may_reformulate: false, ..task };
        let ending = optimise(&reformulated, task, seed, recipient, run);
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
        optimise(&problem, Task { is_reduced: true, ..task }, seed, recipient, run)
    } else {
        if task.is_whole_model() {
            run.note(&describe(&problem, task));
        }
        search(&problem, task, seed, recipient, run)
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
    seed: Seed,
    recipient: &mut dyn Recipient,
    run: &mut Run<'_>,
) -> Ending {
    // A neighbourhood that does not fit is given up, and the run goes on.
    if task.nesting() > 0 && !run.stop.has_room(Footprint::SEARCH.of(problem)) {
        return Ending { end: End::Limit(Status::MemoryLimit), work: 0 };
    }
    let incumbent = Incumbent::new(problem, task.cutoff, recipient);
    if !problem.is_integer.contains(&true) {
        return linear::solve(problem, incumbent, run);
    }
    if task.is_whole_model() {
        run.clock = WorkClock::default();
    }
    let mut site = match Site::new(problem, incumbent, run) {
        Ok(site) => site,
        Err(status) => return Ending { end: End::Limit(status), work: 0 },
    };
    if let Err(status) = site.run.stop.check_before(FOOTPRINT.of(problem)) {
        return Ending { end: End::Limit(status), work: site.work() };
    }
    site.is_nested = task.nesting() > 0;
    seed.plant(&mut site);
    let mut tree = Tree::new(site, task);
    let halt = tree.run();
    tree.site.check_expectation();
    let work = tree.site.work();
    if let Halt::Ended(end) = halt {
        return Ending { end, work };
    }
    let copy = tree.site.relaxation.lp.bytes_for(Footprint::PROBLEM);
    if let Err(status) = tree.site.run.stop.check_before(copy) {
        return Ending { end: End::Limit(status), work };
    }
    let (restarted, seed) = (tree.problem_for_restart(), Seed::for_restart(&mut tree.site));
    let (mut incumbent, run) = tree.dismantle();
    run.count("tree.restarts", 1);
    let task = Task { cutoff: incumbent.cutoff(), restarts: task.restarts + 1, ..task };
    let ending = optimise(&restarted, task, seed, &mut incumbent, run);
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
