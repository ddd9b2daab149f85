//! Fixing integers one by one in the engine, with propagation after each.
//!
//! A fixing that fails is learned from and taken back, together with the later steps that the
//! engine says it depends on. So the next attempt does not fail in the same way.

use cp_engine::{Bound, Var};

use crate::lp::{Limits, LpStatus};
use crate::node::SearchState;

/// The fixings below a node.
pub(super) struct Fixer {
    node_depth: usize,
    /// The depth at which the LP last had an optimum.
    solved_depth: usize,
    failures_left: u32,
    end: u64,
}

/// The node is refuted, or the failures or the work have run out.
pub(super) struct GaveUp;

impl Fixer {
    /// Gives up after `failures` failures, or when the search's work reaches `end`.
    pub(super) fn new(state: &SearchState, failures: u32, end: u64) -> Self {
        let depth = state.engine.path().len();
        Self { node_depth: depth, solved_depth: depth, failures_left: failures, end }
    }

    /// Says whether the step held.
    pub(super) fn assume(&mut self, state: &mut SearchState, step: Bound) -> Result<bool, GaveUp> {
        if state.work() > self.end || state.run.stop.is_due() {
            return Err(GaveUp);
        }
        match state.engine.descend(step) {
            Ok(()) => Ok(true),
            Err(refuted) => self.step_back(state, refuted.depth).map(|()| false),
        }
    }

    /// Solves the LP and finds its fractional columns. While it fails, half of the steps since its
    /// last optimum are taken back, and a single step is replaced by its opposite.
    pub(super) fn solve_or_backtrack(&mut self, state: &mut SearchState) -> Result<(), GaveUp> {
        loop {
            let work = self.end.saturating_sub(state.work());
            match state.solve_lp_within(Limits { work, ..Limits::default() }) {
                LpStatus::Optimal => break,
                LpStatus::Infeasible | LpStatus::Cutoff => state.learn_from_lp(),
                _ => return Err(GaveUp),
            }
            let (depth, last) =
                (state.engine.path().len(), *state.engine.path().last().ok_or(GaveUp)?);
            if depth > self.solved_depth + 1 {
                let half = self.solved_depth.midpoint(depth);
                if let Err(refuted) = state.engine.retract_to(half) {
                    self.step_back(state, refuted.depth)?;
                }
                continue;
            }
            self.step_back(state, depth)?;
            if state.engine.path().len() + 1 == depth && !state.engine.is_true(!last) {
                self.assume(state, !last)?;
            }
        }
        self.solved_depth = state.engine.path().len();
        state.find_fractionals();
        Ok(())
    }

    /// Takes back the step at `refuted_depth` and all after it, until the path holds.
    fn step_back(
        &mut self,
        state: &mut SearchState,
        mut refuted_depth: usize,
    ) -> Result<(), GaveUp> {
        loop {
            if refuted_depth <= self.node_depth || self.failures_left == 0 {
                return Err(GaveUp);
            }
            self.failures_left -= 1;
            self.solved_depth = self.solved_depth.min(refuted_depth - 1);
            match state.engine.retract_to(refuted_depth - 1) {
                Ok(()) => return Ok(()),
                Err(refuted) => refuted_depth = refuted.depth,
            }
        }
    }

    /// Tries to fix the variable at the value of its domain that is nearest to `value`.
    pub(super) fn fix(
        &mut self,
        state: &mut SearchState,
        var: Var,
        value: f64,
    ) -> Result<(), GaveUp> {
        for side in [var, -var] {
            let (lower, upper) = state.engine.bounds(var);
            let value = value.round().clamp(lower, upper) as i64;
            let step = if side == var { var.at_least(value) } else { var.at_most(value) };
            if !state.engine.is_true(step) && !self.assume(state, step)? {
                break;
            }
        }
        Ok(())
    }

    /// Fixes every integer, in the given order and as near to its value as propagation allows.
    pub(super) fn fix_all(
        &mut self,
        state: &mut SearchState,
        order: &[(Var, f64)],
    ) -> Result<Vec<f64>, GaveUp> {
        loop {
            let failures_left = self.failures_left;
            order.iter().try_for_each(|&(var, value)| self.fix(state, var, value))?;
            if self.failures_left == failures_left {
                let columns = 0..state.problem.column_count();
                return Ok(columns
                    .map(|column| state.engine.bounds(state.bridge.var(column)).0)
                    .collect());
            }
        }
    }
}
