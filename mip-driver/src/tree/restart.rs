//! Restarts. Once many integers are fixed at the root, presolve can shrink the problem far beyond
//! those columns, and the smaller problem gets stronger cuts. Likewise, once the cutoff bounds the
//! reals, presolve can cut down a big M that leaks through the LP's tolerances.

use super::Tree;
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

impl<'a> Tree<'a, '_> {
    pub(super) fn is_restart_due(&self) -> bool {
        let (state, tuning) = (&self.state, &self.state.run.options.tuning);
        let is_possible = tuning.restarts
            && tuning.presolve
            && self.task.nesting() == 0
            && !self.workers.is_worker()
            && self.task.restarts < MOST_RESTARTS
            && self.evaluated % PERIOD == 1
            && self.evidence.tree_done < MOST_TREE_DONE;
        is_possible && {
            let integers = state.bridge.integers();
            let bounds = integers.iter().map(|&(_, var)| state.engine.root_bounds(var));
            let fixed = bounds.filter(|(lower, upper)| lower == upper).count();
            let needed = if self.evaluated == 1 { FIXED_AT_ROOT } else { FIXED_IN_TREE };
            fixed as f64 > needed * integers.len() as f64
                || ((self.evaluated / PERIOD + 1).is_power_of_two()
                    && self.bounds_behind_big_ms().next().is_some())
        }
    }

    /// The reals in rows with an oversized big M, with the bounds that show it. Those are the
    /// engine's, with room to spare, and only if they are far tighter than the problem's.
    fn bounds_behind_big_ms(&self) -> impl Iterator<Item = (usize, (f64, f64))> {
        let (state, problem) = (&self.state, self.state.problem);
        let bounds = move |column: usize| {
            let (lower, upper) = state.engine.root_bounds(state.bridge.var(column));
            let spare = (upper - lower).max(1.0);
            ((lower - spare).max(problem.lower[column]), (upper + spare).min(problem.upper[column]))
        };
        let reals =
            move |row: SparseView<'a>| row.iter().filter(|&(at, _)| !problem.is_integer[at]);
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

    /// The problem with the root's bounds, and with the LP's cuts as rows.
    pub(super) fn problem_for_restart(&self) -> Problem {
        let (state, lp) = (&self.state, &self.state.relaxation.lp);
        let (lower, upper) = state.bounds(|var| state.engine.root_bounds(var));
        let mut problem = Problem { lower, upper, ..state.problem.clone() };
        for (column, bounds) in self.bounds_behind_big_ms() {
            (problem.lower[column], problem.upper[column]) = bounds;
        }
        for (lower, entries, upper) in (problem.row_count()..lp.row_count()).map(|row| lp.row(row))
        {
            problem.add_row(lower, entries.iter(), upper);
        }
        problem
    }
}
