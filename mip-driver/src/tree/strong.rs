//! Strong branching: measuring both children of a branching by propagating them and solving their LPs
//! for a limited number of iterations.

use std::ops::ControlFlow::{self, Break, Continue};

use cp_engine::Bound;

use super::scoring::least_gain;
use super::{Choice, Closed, Steps};
use crate::lp::{Limits, LpStatus};
use crate::node::{Direction, Fractional, SearchState};

/// An LP of strong branching gets twice the iterations of an average solve, within these.
const FEWEST_ITERATIONS: u64 = 20;
const MOST_ITERATIONS: u64 = 500;

/// Strong branching may take this work, and the tuned share of the tree's other work on top.
const FREE_WORK: f64 = 200e6;

#[derive(Default)]
pub(super) struct StrongBranching {
    /// Whether the LP has been saved at the present node.
    is_saved: bool,
    work: u64,
    fractionals: Vec<Fractional>,
}

impl StrongBranching {
    /// The `wanted` reliability, lowered as the budget runs out.
    pub(super) fn affordable(&self, wanted: u32, state: &SearchState) -> u32 {
        let other_work = state.main_work() - self.work;
        let budget = FREE_WORK + state.task.tuning.branching_effort * other_work as f64;
        let left = 1.0 - self.work as f64 / budget;
        (f64::from(wanted) * (2.0 * left).clamp(0.0, 1.0)).ceil() as u32
    }

    /// Call it before trying the first candidate of an LP solution.
    pub(super) fn begin(&mut self) {
        self.is_saved = false;
    }

    /// Leaves the LP and the engine at the node. Unless that settles the choice, gives by direction
    /// the rise of the objective, and the bound that is proved. If the steps are those of a `column`,
    /// its pseudocosts learn from them.
    pub(super) fn try_both(
        &mut self,
        state: &mut SearchState,
        steps: &[Steps; 2],
        column: Option<Fractional>,
    ) -> Result<ControlFlow<Choice, [[f64; 2]; 2]>, Closed> {
        let (objective, depth, count) =
            (state.relaxation.objective(), state.engine.path().len(), state.incumbent.count);
        if !std::mem::replace(&mut self.is_saved, true) {
            state.relaxation.save();
        }
        let (mut gains, mut bounds) = ([0.0; 2], [f64::NEG_INFINITY; 2]);
        for direction in [Direction::Up, Direction::Down] {
            let before = state.work();
            let status = self.solve_branch(state, &steps[direction as usize]);
            let reached = state.relaxation.objective();
            let has_gain =
                status != LpStatus::Infeasible && reached > objective + least_gain(objective);
            if status == LpStatus::Optimal && has_gain {
                bounds[direction as usize] = state.relaxation.bound();
            }
            state.relaxation.restore();
            let at_node = state.engine.retract_to(depth);
            self.work += state.work() - before;
            at_node?;
            state.tree.strong_lps_with_gain += u64::from(has_gain);
            state.tree.strong_lps_without_gain += u64::from(!has_gain);
            match status {
                LpStatus::Infeasible | LpStatus::Cutoff => {
                    column.inspect(|of| state.pseudocosts.record_failure(of.column, direction));
                    state.run.count("branching.strong_fixings", 1);
                    let other = steps[direction.opposite() as usize].clone();
                    return Ok(Break(Choice::Tighten(other)));
                }
                LpStatus::Optimal | LpStatus::IterationLimit => {
                    let gain = reached - objective;
                    gains[direction as usize] = gain.max(0.0);
                    column.inspect(|&of| state.pseudocosts.record_gain(of, direction, gain));
                }
                LpStatus::Unbounded | LpStatus::Stopped | LpStatus::Trouble => {}
            }
        }
        Ok(if state.incumbent.count > count {
            Break(Choice::Reconsider)
        } else {
            Continue([gains, bounds])
        })
    }

    fn solve_branch(&mut self, state: &mut SearchState, steps: &[Bound]) -> LpStatus {
        state.run.count("branching.strong_trials", 1);
        if steps.iter().any(|&step| state.engine.descend(step).is_err()) {
            return LpStatus::Infeasible;
        }
        let usual = state
            .tree
            .node_iterations
            .checked_div(state.tree.node_lps)
            .unwrap_or(MOST_ITERATIONS / 10);
        let iterations = (2 * usual).clamp(FEWEST_ITERATIONS, MOST_ITERATIONS);
        let status = state.solve_lp_within(Limits { iterations, ..Limits::default() });
        if matches!(status, LpStatus::Infeasible | LpStatus::Cutoff) {
            state.learn_from_lp();
        } else if status == LpStatus::Optimal {
            state.relaxation.fractionals(state.problem, &state.bridge, &mut self.fractionals);
            if self.fractionals.is_empty() {
                state.offer_lp_point("strong branching");
            }
        }
        status
    }
}
