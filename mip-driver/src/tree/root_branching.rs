//! Strong branching at the root, for a worker thread that waits for its first nodes.
//!
//! The top of a tree is serial, and spends most of its work on columns that have no pseudocosts yet.
//! So the idle threads divide the root's fractional columns among them. Their observations, fixings
//! and conflicts reach the tree like any others.

use std::ops::ControlFlow::{Break, Continue};

use hashbrown::HashSet;

use super::branching::{DEGENERATE_SHARE, reliability};
use super::node_solver::NodeSolver;
use super::scoring::Scorer;
use super::strong::StrongBranching;
use super::{Choice, root, steps_on};
use crate::control::Activity;
use crate::node::{Halt, SearchState, Step, Worker};

pub(crate) struct RootBranching {
    /// Its columns leave the first number as their remainder by the second.
    part: (usize, usize),
    strong: StrongBranching,
    tried: HashSet<usize>,
}

impl RootBranching {
    /// For one of so many workers, counted from 0.
    pub(crate) fn new(worker: usize, workers: usize) -> Self {
        let part = (worker % workers, workers);
        Self { part, strong: StrongBranching::default(), tried: HashSet::new() }
    }

    /// Tries its most promising columns until the work reaches `end` or the root changes.
    fn try_columns(&mut self, state: &mut SearchState, end: u64) -> Result<Step, Halt> {
        let is_degenerate = state.relaxation.lp.degeneracy().share > DEGENERATE_SHARE;
        self.strong.begin();
        for candidate in Scorer::new(state, is_degenerate).rank(state) {
            let (fractional, column) = (candidate.fractional, candidate.fractional.column);
            if reliability(&self.strong, is_degenerate, state) == 0 {
                break;
            }
            let is_wanted =
                column % self.part.1 == self.part.0 && state.pseudocosts.observations(column) == 0;
            if !is_wanted || !self.tried.insert(column) {
                continue;
            }
            state.run.count("threads.root_trials", 1);
            let trial = self.strong.try_both(state, &steps_on(fractional), Some(fractional));
            match trial.map_err(|_| state.exhausted())? {
                Continue(_) if state.work() < end && !state.run.stop.is_due() => continue,
                Break(Choice::Tighten(steps)) => {
                    state.engine.tighten_root(&steps).map_err(|_| state.exhausted())?;
                }
                Continue(_) | Break(_) => {}
            }
            return Ok(Step::Paused);
        }
        Ok(Step::Finished)
    }
}

impl Worker for RootBranching {
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        if !root::relax(&mut NodeSolver::root(), state)? {
            return Ok(Step::Finished);
        }
        let end = state.work().saturating_add(work);
        state.timed(Activity::Branching, |state| self.try_columns(state, end))
    }
}
