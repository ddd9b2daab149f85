//! Restarts. Once many integers are fixed at the root, presolve can shrink the problem far beyond
//! those columns, and the smaller problem gets stronger cuts. Likewise, once the cutoff bounds the
//! reals, presolve can cut down a big M that leaks through the LP's tolerances.

use crate::control::Task;
use crate::node::{Job, SearchState, WarmStart};
use crate::numerics::SparseView;
use crate::problem::Problem;

/// The share of the integers that must be fixed, at the root and later, when a tree is given up.
const FIXED_AT_ROOT: f64 = 0.2;
const FIXED_IN_TREE: f64 = 0.25;

/// A tree that has come this far is finished instead.
const MOST_TREE_DONE: f64 = 0.3;

/// The share is measured once in this many nodes.
const PERIOD: u64 = 20;

/// A big M is oversized if it is this many times the range of the reals in its row.
const OVERSIZE: f64 = 1e3;

const MOST_RESTARTS: u32 = 8;

pub(super) fn is_due(state: &SearchState) -> bool {
    let (task, nodes) = (state.task, state.tree.nodes);
    let is_possible = task.tuning.restarts
        && task.tuning.presolve
        && task.restarts < MOST_RESTARTS
        && nodes % PERIOD == 1
        && state.tree.done < MOST_TREE_DONE;
    is_possible && {
        let integers = state.bridge.integers();
        let bounds = integers.iter().map(|&(_, var)| state.engine.root_bounds(var));
        let fixed = bounds.filter(|(lower, upper)| lower == upper).count();
        let needed = if nodes == 1 { FIXED_AT_ROOT } else { FIXED_IN_TREE };
        fixed as f64 > needed * integers.len() as f64
            || ((nodes / PERIOD + 1).is_power_of_two()
                && bounds_behind_big_ms(state).next().is_some())
    }
}

/// The reals in rows with an oversized big M, with the bounds that show it. Those are the engine's,
/// with room to spare, and only if they are far tighter than the problem's.
fn bounds_behind_big_ms<'a>(
    state: &'a SearchState<'_, '_>,
) -> impl Iterator<Item = (usize, (f64, f64))> {
    let problem = state.problem;
    let bounds = move |column: usize| {
        let (lower, upper) = state.engine.root_bounds(state.bridge.var(column));
        let spare = (upper - lower).max(1.0);
        ((lower - spare).max(problem.lower[column]), (upper + spare).min(problem.upper[column]))
    };
    let reals = move |row: SparseView<'a>| row.iter().filter(|&(at, _)| !problem.is_integer[at]);
    let is_oversized = move |row: SparseView<'a>| {
        let range = |width: &dyn Fn(usize) -> f64| -> f64 {
            reals(row).map(|(column, value)| value.abs() * width(column)).sum()
        };
        let needed = OVERSIZE * range(&|at| bounds(at).1 - bounds(at).0);
        row.iter().any(|(column, value)| problem.is_integer[column] && value.abs() > needed)
            && range(&|at| problem.upper[at] - problem.lower[at]) > needed
    };
    let rows = problem.ranged_rows().filter(|_| state.bridge.has_reals());
    let one_sided = rows.filter(|(lower, _, upper)| (upper - lower).is_infinite());
    let oversized = one_sided.map(|row| row.1).filter(move |&row| is_oversized(row));
    oversized.flat_map(reals).map(move |(column, _)| (column, bounds(column)))
}

/// What is left of the search: the problem with the root's bounds and with the LP's cuts as rows,
/// and all that has been learned about it.
pub(crate) fn remaining_job(state: &mut SearchState, threads: usize) -> Job {
    state.run.count("tree.restarts", 1);
    let (lower, upper) = state.bounds(|var| state.engine.root_bounds(var));
    let (mut problem, lp) =
        (Problem { lower, upper, ..state.problem.clone() }, &state.relaxation.lp);
    for (column, bounds) in bounds_behind_big_ms(state) {
        (problem.lower[column], problem.upper[column]) = bounds;
    }
    for (lower, entries, upper) in (problem.row_count()..lp.row_count()).map(|row| lp.row(row)) {
        problem.add_row(lower, entries.iter(), upper);
    }
    let task = Task {
        cutoff: state.incumbent.pruning_bound(),
        nodes: state.task.nodes - state.tree.nodes,
        restarts: state.task.restarts + 1,
        threads,
        may_reformulate: false,
        ..state.task.started_warm()
    };
    Job { problem, task, warm_start: WarmStart::for_restart(state) }
}
