//! Independent components. One tree over all of them would search the product of their trees, so
//! the small ones are solved apart, within a limit, and fixed at their optima.

use crate::control::{End, Run, Task};
use crate::node::{Job, Solve, WarmStart};
use crate::pools::{Forwarder, Incumbent, Nobody};
use crate::presolve::components;
use crate::problem::{Footprint, Margin, Problem};

/// The work that one component may take, and that all may.
const WORK_EACH: u64 = 300_000_000;
const WORK_IN_ALL: u64 = 3_000_000_000;

/// Fixes the components that can be solved, apart from the largest, and says whether there were any.
/// One with no solution gets a row that nothing satisfies.
pub(super) fn fix_small_components(
    problem: &mut Problem,
    task: &Task,
    solve: Solve,
    run: &mut Run,
) -> bool {
    let is_wanted =
        task.tuning.presolve && task.tuning.presolve_dual && task.tuning.presolve_components;
    if !is_wanted
        || !problem.has_integers()
        || run.stop.is_due()
        || !run.stop.has_room(2 * Footprint::PROBLEM.of(problem))
    {
        return false;
    }
    let mut parts = components(problem);
    parts.pop();
    let task = Task {
        may_reformulate: task.may_reformulate,
        ..task.sub_mip(f64::INFINITY, u64::MAX, WORK_EACH)
    };
    let (last_work, mut is_solved) =
        (run.stop.clock.now() + WORK_IN_ALL, vec![false; problem.column_count()]);
    for part in parts {
        if run.stop.clock.now() > last_work || run.stop.is_due() {
            break;
        }
        let (mut incumbent, mut nobody) = (Incumbent::new(&part.problem, f64::INFINITY), Nobody);
        let mut keeper = Forwarder::new(&mut nobody, |point, finder, caller, run| {
            incumbent.offer(point, Margin::Reported, finder, caller, run)
        });
        let job = Job {
            problem: part.problem.clone(),
            task: task.clone(),
            warm_start: WarmStart::default(),
        };
        let end = solve(job, &mut keeper, run);
        if end == End::Infeasible {
            run.count("presolve.components", 1);
            problem.add_row(1.0, [], 1.0);
            return true;
        }
        // Nothing can mend the point once it is fixed, so it must not lean on the tolerance.
        let is_optimum = |point: &Vec<f64>| {
            end == End::Exhausted && part.problem.admits(point, Margin::Absolute)
        };
        let Some(point) = incumbent.guide.filter(is_optimum) else { continue };
        run.count("presolve.components", 1);
        for (&column, value) in part.columns.iter().zip(point) {
            (problem.lower[column], problem.upper[column]) = (value, value);
            is_solved[column] = true;
        }
    }
    let has_solved = is_solved.contains(&true);
    if has_solved {
        release(problem, &is_solved);
    }
    has_solved
}

/// Frees the constraints on solved columns. They hold only to a tolerance at the fixed values, and
/// presolve might judge them more strictly.
fn release(problem: &mut Problem, is_solved: &[bool]) {
    for (row, entries) in problem.rows.lines().enumerate() {
        if entries.iter().any(|(column, _)| is_solved[column]) {
            (problem.row_lower[row], problem.row_upper[row]) = (f64::NEG_INFINITY, f64::INFINITY);
        }
    }
    problem.implications.retain(|implication| !is_solved[implication.column]);
}
