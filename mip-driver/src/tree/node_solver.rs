//! One node's relaxation: propagation, the LP and the user's callbacks, until they agree.

use std::sync::Arc;

use cp_engine::{Bound, Refuted};

use super::selection::ParentBranching;
use super::{Branch, Closed, no_fractional};
use crate::control::Status;
use crate::lp::{Limits, LpStatus};
use crate::node::{NodeBasis, SearchState, cut_rows};

/// The most rounds of the user's cuts at a node, since a callback may go on finding ever weaker
/// ones. At the root an exact separator should run to its end.
const USER_ROUNDS_AT_ROOT: u32 = 500;
const USER_ROUNDS: u32 = 10;

/// An LP below the root pauses after this work. It is doubled each time, so that a cycling simplex
/// still reaches its rescue. Unit tests have no time to wait for it.
const LONG_LP: u64 = if cfg!(test) { 300 } else { 500_000_000 };

/// The node that a worker is at.
pub(super) struct NodeSolver {
    /// Its branchings, and the bounds that were proved on the way. It is empty at the root.
    pub(super) path: Vec<Bound>,
    pub(super) bound: f64,
    /// The branching whose gain the first LP measures, and the basis that it starts from.
    pub(super) parent: Option<ParentBranching>,
    pub(super) basis: Option<Arc<NodeBasis>>,
    /// Whether its LP has been solved.
    pub(super) is_solved: bool,
    lp_work: u64,
    user_rounds: u32,
    /// The LP's iterations when the callback was last asked for cuts.
    asked_at: Option<u64>,
    /// The same for the user's heuristic.
    shown_at: Option<u64>,
}

impl NodeSolver {
    pub(super) fn root() -> Self {
        Self::new(Vec::new(), f64::NEG_INFINITY)
    }

    pub(super) fn new(path: Vec<Bound>, bound: f64) -> Self {
        let (user_rounds, lp_work) =
            if path.is_empty() { (USER_ROUNDS_AT_ROOT, u64::MAX) } else { (USER_ROUNDS, LONG_LP) };
        Self {
            path,
            bound,
            parent: None,
            basis: None,
            is_solved: false,
            lp_work,
            user_rounds,
            asked_at: None,
            shown_at: None,
        }
    }

    /// Leaves the LP's fractional columns in the state. If there are none although the node is
    /// open, returns a branch that makes progress without them.
    pub(super) fn relax(&mut self, state: &mut SearchState) -> Result<Option<Branch>, Closed> {
        let mut has_fixed = false;
        loop {
            let status = self.solve(state)?;
            if cut_rows::recall_lazy_rows(state, status) {
                continue;
            }
            let now = Some(state.relaxation.lp.iterations());
            if state.take_proposals(std::mem::replace(&mut self.shown_at, now) != now) {
                continue;
            }
            if state.fractionals.is_empty() {
                let branch = no_fractional::branch(state, status);
                let is_open = matches!(branch, Ok(_) | Err(Closed::Undecided));
                if !is_open || !cut_rows::add_new_lazy_rows(state) {
                    return branch.map(Some);
                }
            } else if !self.add_user_cuts(state) {
                if has_fixed || !self.fix_by_reduced_cost(state)? {
                    return Ok(None);
                }
                has_fixed = true;
            }
        }
    }

    /// Makes bounds that were proved at the node part of it.
    pub(super) fn keep(
        &mut self,
        bounds: &[Bound],
        state: &mut SearchState,
    ) -> Result<(), Refuted> {
        if self.path.is_empty() {
            return state.engine.tighten_root(bounds);
        }
        self.path.extend(bounds);
        Ok(())
    }

    /// Enters the node and solves its LP. An optimum sets the bound and the fractional columns.
    fn solve(&mut self, state: &mut SearchState) -> Result<LpStatus, Closed> {
        state.check_limits()?;
        state.fractionals.clear();
        cut_rows::add_new_lazy_rows(state);
        let solved =
            state.enter(&self.path).map_err(Closed::from).and_then(|()| self.solve_lp(state));
        let parent = self.parent.take_if(|_| !matches!(solved, Err(Closed::Unfinished)));
        if let Some(ParentBranching { candidate, direction, parent_objective }) = parent {
            if matches!(solved, Ok(LpStatus::Optimal) | Err(Closed::CutOff)) {
                let gain = state.relaxation.objective() - parent_objective;
                state.pseudocosts.record_gain(candidate, direction, gain);
            } else {
                state.pseudocosts.record_failure(candidate.column, direction);
            }
        }
        if matches!(solved, Ok(LpStatus::Optimal)) {
            self.bound = self.bound.max(state.relaxation.bound());
            state.find_fractionals();
        }
        state.run.report_progress_if_due();
        solved
    }

    fn solve_lp(&mut self, state: &mut SearchState) -> Result<LpStatus, Closed> {
        if let Some(start) = self.basis.take() {
            state.relaxation.follow(state.problem, &state.bridge, &mut state.engine);
            state.cuts.resume(&mut state.relaxation.lp, &start);
        }
        let before = state.relaxation.lp.iterations();
        let status = state.solve_lp_within(Limits { work: self.lp_work, ..Limits::default() });
        if !std::mem::replace(&mut self.is_solved, true) && !self.path.is_empty() {
            state.tree.node_lps += 1;
            state.tree.node_iterations += state.relaxation.lp.iterations() - before;
        }
        match status {
            LpStatus::Infeasible | LpStatus::Cutoff => {
                state.learn_from_lp();
                Err(if status == LpStatus::Cutoff { Closed::CutOff } else { Closed::Infeasible })
            }
            LpStatus::Stopped => Err(state.run.stop.reason().unwrap_or(Status::Interrupted).into()),
            LpStatus::IterationLimit if state.work() < state.task.work && !self.path.is_empty() => {
                self.lp_work *= 2;
                state.run.count("tree.paused_lps", 1);
                Err(Closed::Unfinished)
            }
            LpStatus::IterationLimit => Err(Status::NodeLimit.into()),
            _ => Ok(status),
        }
    }

    /// Asks about the LP's solution, unless it is the same as before. Says whether that gave cuts.
    fn add_user_cuts(&mut self, state: &mut SearchState) -> bool {
        let now = Some(state.relaxation.lp.iterations());
        let has_added = state.task.asks_for_user_cuts
            && self.user_rounds > 0
            && std::mem::replace(&mut self.asked_at, now) != now
            && cut_rows::add_user_cuts(state);
        self.user_rounds -= u32::from(has_added);
        has_added
    }

    /// Says whether the LP's point no longer fits the node.
    fn fix_by_reduced_cost(&self, state: &mut SearchState) -> Result<bool, Closed> {
        let bound = state.incumbent.pruning_bound();
        if !state.task.tuning.reduced_cost_fixing
            || !state.relaxation.fix_by_reduced_cost(bound, &state.bridge, &mut state.engine)
        {
            return Ok(false);
        }
        state.charge(4 * state.problem.column_count());
        state.run.count("tree.reduced_cost_fixings", 1);
        state.enter(&self.path)?;
        Ok(!state.relaxation.is_within_node(&state.bridge, &state.engine))
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use crate::{Expression, Model, Options, Rapid, Sense};

    #[test]
    fn a_tree_whose_lps_pause_finds_the_optimum_of_enumeration() {
        let (mut random, mut pauses) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
        for _ in 0..5 {
            let rows = [(); 25].map(|()| [(); 14].map(|()| f64::from(random.random_range(1..99))));
            let mut model = Model::new();
            let items = [(); 14].map(|()| model.add_binary("").unwrap());
            let sum = |row: &[f64; 14]| (0..14).map(|at| row[at] * items[at]).sum::<Expression>();
            rows[1..]
                .iter()
                .for_each(|row| _ = model.add_row("", sum(row).at_most(400.0)).unwrap());
            model.set_objective(Sense::Maximize, sum(&rows[0])).unwrap();
            let total = |row: &[f64; 14], set: u32| -> f64 {
                (0..14).map(|at| row[at] * f64::from(set >> at & 1)).sum()
            };
            let fitting =
                (0..1 << 14).filter(|&set| rows[1..].iter().all(|row| total(row, set) <= 400.0));
            let best = fitting.map(|set| total(&rows[0], set)).reduce(f64::max);
            let options = ["heuristics", "presolve", "cuts"]
                .into_iter()
                .try_fold(Options::new().threads(1).rapid(Rapid::Off), |all, key| {
                    all.set(key, "off")
                });
            let outcome = model.solve(&options.unwrap()).unwrap();
            assert_eq!(outcome.objective(), best);
            pauses += outcome.statistics.counters.get("tree.paused_lps").unwrap_or(&0);
        }
        assert!(pauses > 0);
    }
}
