//! Restarts. Once many integers are fixed at the root, presolve can shrink the problem far beyond
//! those columns, and the smaller problem gets stronger cuts.

use super::Tree;
use crate::model::Problem;

/// The share of the integers that must be fixed, at the root and later, when a tree is given up.
const FIXED_AT_ROOT: f64 = 0.2;
const FIXED_IN_TREE: f64 = 0.25;

/// A tree that has come this far is finished instead.
const MOST_TREE_DONE: f64 = 0.3;

/// The share is measured once in this many nodes.
const PERIOD: u64 = 20;

const MOST_RESTARTS: u32 = 8;

impl Tree<'_, '_> {
    pub(super) fn is_restart_due(&self) -> bool {
        let (site, tuning) = (&self.site, &self.site.run.options.tuning);
        let is_possible = tuning.restarts
            && tuning.presolve
            && self.task.nesting() == 0
            && !self.crew.is_helper()
            && self.task.restarts < MOST_RESTARTS
            && self.evaluated % PERIOD == 1
            && self.evidence.tree_done < MOST_TREE_DONE;
        is_possible && {
            let integers = site.bridge.integers();
            let bounds = integers.iter().map(|&(_, var)| site.engine.root_bounds(var));
            let fixed = bounds.filter(|(lower, upper)| lower == upper).count();
            let needed = if self.evaluated == 1 { FIXED_AT_ROOT } else { FIXED_IN_TREE };
            fixed as f64 > needed * integers.len() as f64
        }
    }

    /// The problem with the root's bounds, and with the LP's cuts as rows.
    pub(super) fn problem_for_restart(&self) -> Problem {
        let (site, lp) = (&self.site, &self.site.relaxation.lp);
        let (lower, upper) = site.bounds(|var| site.engine.root_bounds(var));
        let mut problem = Problem { lower, upper, ..site.problem.clone() };
        for (lower, entries, upper) in (problem.row_count()..lp.row_count()).map(|row| lp.row(row))
        {
            problem.add_row(lower, entries.iter(), upper);
        }
        problem
    }
}
