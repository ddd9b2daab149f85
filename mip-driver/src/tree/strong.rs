//! Strong branching: measuring both branches of a column by propagating them and solving their LPs
//! for a limited number of iterations.

use cp_engine::Bound;

use super::Closed;
use super::scoring::{Candidate, least_gain};
use crate::lp::{LpStatus, Snapshot};
use crate::rapid::Evidence;
use crate::site::{Direction, Fractional, Site};

/// A trial gets twice the iterations of an average solve, within these.
const FEWEST_ITERATIONS: u64 = 20;
const MOST_ITERATIONS: u64 = 500;

/// Strong branching may take this work, and the tuned share of the tree's other work on top.
const FREE_WORK: f64 = 200e6;

pub(super) enum Trial {
    /// By direction, the rise of the objective, and the bound that is proved.
    Measured { gains: [f64; 2], bounds: [f64; 2] },
    /// One branch failed, so the other holds.
    Holds(Bound),
    /// A branch's LP gave a new incumbent.
    Improved,
}

#[derive(Default)]
pub(super) struct StrongBranching {
    snapshot: Snapshot,
    /// Whether the snapshot is that of the present node.
    is_saved: bool,
    work: u64,
    node_solves: u64,
    node_iterations: u64,
    fractionals: Vec<Fractional>,
}

impl StrongBranching {
    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// Notes the iterations of a node's own LP.
    pub(super) fn observe_node(&mut self, iterations: u64) {
        self.node_solves += 1;
        self.node_iterations += iterations;
    }

    /// The `wanted` reliability, lowered as the budget runs out.
    pub(super) fn affordable(&self, wanted: u32, other_work: u64, site: &Site<'_, '_>) -> u32 {
        let budget = FREE_WORK + site.run.options.tuning.branching_effort * other_work as f64;
        let left = 1.0 - self.work as f64 / budget;
        (f64::from(wanted) * (2.0 * left).clamp(0.0, 1.0)).ceil() as u32
    }

    /// Call it before the first trial on an LP solution.
    pub(super) fn begin(&mut self) {
        self.is_saved = false;
    }

    /// Leaves the LP and the engine at the node.
    pub(super) fn try_both(
        &mut self,
        site: &mut Site<'_, '_>,
        &Candidate { var, fractional: candidate, .. }: &Candidate,
        evidence: &mut Evidence,
    ) -> Result<Trial, Closed> {
        let (objective, depth, count) =
            (site.relaxation.objective(), site.engine.path().len(), site.incumbent.count);
        if !std::mem::replace(&mut self.is_saved, true) {
            site.relaxation.lp.save(&mut self.snapshot);
        }
        let (mut gains, mut bounds) = ([0.0; 2], [f64::NEG_INFINITY; 2]);
        for direction in [Direction::Up, Direction::Down] {
            let (step, before) = (direction.bound(var, candidate.value), site.work());
            let status = self.solve_branch(site, step);
            let reached = site.relaxation.objective();
            let is_telling =
                status != LpStatus::Infeasible && reached > objective + least_gain(objective);
            if status == LpStatus::Optimal && is_telling {
                bounds[direction as usize] = site.relaxation.bound();
            }
            site.relaxation.lp.restore(&self.snapshot);
            let at_node = site.engine.retract_to(depth);
            self.work += site.work() - before;
            at_node?;
            *(if is_telling { &mut evidence.telling_trials } else { &mut evidence.idle_trials }) +=
                1;
            match status {
                LpStatus::Infeasible | LpStatus::Cutoff => {
                    site.pseudocosts.record_failure(candidate.column, direction);
                    site.run.count("branching.strong_fixings", 1);
                    return Ok(Trial::Holds(!step));
                }
                LpStatus::Optimal | LpStatus::IterationLimit => {
                    gains[direction as usize] = (reached - objective).max(0.0);
                    site.pseudocosts.record_gain(candidate, direction, reached - objective);
                }
                LpStatus::Unbounded | LpStatus::Stopped | LpStatus::Trouble => {}
            }
        }
        Ok(if site.incumbent.count > count {
            Trial::Improved
        } else {
            Trial::Measured { gains, bounds }
        })
    }

    fn solve_branch(&mut self, site: &mut Site<'_, '_>, step: Bound) -> LpStatus {
        site.run.count("branching.strong_trials", 1);
        if site.engine.descend(step).is_err() {
            return LpStatus::Infeasible;
        }
        let usual =
            self.node_iterations.checked_div(self.node_solves).unwrap_or(MOST_ITERATIONS / 10);
        let status = site.solve_lp((2 * usual).clamp(FEWEST_ITERATIONS, MOST_ITERATIONS));
        if matches!(status, LpStatus::Infeasible | LpStatus::Cutoff) {
            site.learn_from_lp();
        } else if status == LpStatus::Optimal {
            site.relaxation.fractionals(&site.bridge, &mut self.fractionals);
            if self.fractionals.is_empty() {
                site.offer_lp_point("strong branching");
            }
        }
        status
    }
}
