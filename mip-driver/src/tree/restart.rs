//! Restarts. Once many integers are fixed at the root, presolve can shrink the problem far beyond
//! those columns, and the smaller problem gets stronger cuts. Likewise, once the cutoff bounds the
//! reals, presolve can cut down a big M that leaks through the LP's tolerances.
//!
//! The first root cuts in a hurry, since most models are soon solved. If the tree then looks far
//! larger than that, and the cuts have paid, one restart gives them their full effort.

use std::ops::Range;

use crate::control::Task;
use crate::node::{Job, SearchState, WarmStart};
use crate::numerics::SparseView;
use crate::pools::RootCuts;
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

/// A tree is large if less than this share of it is finished.
const DONE_OF_A_LARGE_TREE: f64 = 0.05;

/// That is judged only within this range of work, since a later restart would lose too much. Unit
/// tests have no time to wait for it.
const JUDGED_WORK: Range<u64> = if cfg!(test) { 0 } else { 700_000_000 }..5_000_000_000;

/// Cuts have paid if they have raised the bound by this share of the gap that is left.
const PAYING_GAIN: f64 = 0.35;

/// Rounds that have taken this much work have had their full effort.
const THOROUGH_WORK: u64 = 600_000_000;

const MOST_RESTARTS: u32 = 8;

pub(super) fn is_due(state: &SearchState) -> bool {
    let (task, nodes) = (state.task, state.tree.nodes);
    // Beside other threads, the root's heuristics are still at work during the first nodes.
    let is_at_root = nodes == 1 || (state.tree.is_shared && nodes <= PERIOD);
    let is_possible = task.tuning.restarts
        && task.tuning.presolve
        && task.restarts < MOST_RESTARTS
        && (is_at_root || nodes % PERIOD == 1)
        && state.tree.done < MOST_TREE_DONE;
    is_possible && {
        let integers = state.bridge.integers();
        let bounds = integers.iter().map(|&(_, var)| state.engine.root_bounds(var));
        let fixed = bounds.filter(|(lower, upper)| lower == upper).count();
        let needed = if is_at_root { FIXED_AT_ROOT } else { FIXED_IN_TREE };
        fixed as f64 > needed * integers.len() as f64
            || (!is_at_root && needs_deeper_cuts(state))
            || ((nodes / PERIOD + 1).is_power_of_two()
                && bounds_behind_big_ms(state).next().is_some())
    }
}

fn needs_deeper_cuts(state: &SearchState) -> bool {
    let gap = (state.incumbent.cutoff() - state.dual_bound()).min(state.dual_bound().abs());
    let can_pay = |cuts: RootCuts| cuts.gain > PAYING_GAIN * gap && cuts.work < THOROUGH_WORK;
    !state.task.cuts_deeply
        && JUDGED_WORK.contains(&state.main_work())
        && state.tree.done < DONE_OF_A_LARGE_TREE
        && state.tree.root_cuts.is_some_and(can_pay)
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
    let deepens_cuts = needs_deeper_cuts(state);
    state.run.count("tree.restarts", 1);
    state.run.count("tree.restarts_for_cuts", usize::from(deepens_cuts));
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
        cuts_deeply: state.task.cuts_deeply || deepens_cuts,
        earlier_cut_gain: state.tree.root_cuts.map_or(0.0, |cuts| cuts.gain),
        may_reformulate: false,
        ..state.task.started_warm()
    };
    Job { problem, task, warm_start: WarmStart::for_restart(state) }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use crate::{Expression, Model, Options, Sense, Status, VariableKind};

    /// Five items share one machine over eight periods, with set-up times.
    fn lot_sizing(seed: u64) -> Model {
        let (mut random, mut model) = (Xoshiro256PlusPlus::seed_from_u64(seed), Model::new());
        let (mut cost, mut loads) = (Expression::default(), vec![Expression::default(); 8]);
        for _ in 0..5 {
            let mut carried = Expression::default();
            for (period, load) in loads.iter_mut().enumerate() {
                let mut real = || model.add_variable("", VariableKind::Continuous, 0.0, 1e3);
                let (made, left) = (real().unwrap(), real().unwrap());
                let setup = model.add_binary("").unwrap();
                let demand = f64::from(random.random_range(10..90) * i32::from(period > 0));
                model.add_row("", (carried + made - left).equal_to(demand)).unwrap();
                model.add_row("", (made - 1e3 * setup).at_most(0.0)).unwrap();
                *load += made + 20.0 * setup;
                cost += f64::from(random.random_range(300..900)) * setup + 2.0 * left;
                carried = left.into();
            }
        }
        loads.into_iter().for_each(|load| _ = model.add_row("", load.at_most(330.0)).unwrap());
        model.set_objective(Sense::Minimize, cost).unwrap();
        model
    }

    #[test]
    fn a_restart_for_deeper_cuts_keeps_the_optimum() {
        let mut restarts = 0;
        for model in (0..4).map(lot_sizing) {
            let options = Options::new().threads(1).set("heuristics", "off").unwrap();
            let outcome = model.solve(&options).unwrap();
            let plain = model.solve(&options.set("restarts", "off").unwrap()).unwrap();
            assert_eq!((outcome.status, plain.status), (Status::Optimal, Status::Optimal));
            assert!((outcome.objective().unwrap() - plain.objective().unwrap()).abs() < 1e-4);
            restarts += outcome.statistics.counters.get("tree.restarts_for_cuts").unwrap_or(&0);
        }
        assert!(restarts > 0);
    }
}
