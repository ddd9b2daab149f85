//! The work at one node: propagate, solve the LP, cut, look for solutions, and choose a branch.

use cp_engine::Bound;

use super::branching::{Branch, Choice};
use super::selection::Open;
use super::{Closed, Tree};
use crate::control::{Activity, Status};
use crate::lp::LpStatus;

/// What the LP says about a node that it does not close.
pub(super) enum Relaxed {
    /// `fractionals` holds the columns to choose from.
    Fractional,
    /// The LP gives no guidance, but this branch makes progress.
    Blind(Branch),
}

/// The steps that are taken once at a node, in order. After each the node is solved again.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Cuts,
    Heuristics,
    RapidLearning,
    Branching,
}

impl Tree<'_, '_> {
    pub(super) fn evaluate(&mut self, node: &mut Open) -> Result<Branch, Closed> {
        self.publish_bound(node.bound);
        self.check_limits()?;
        self.count_node()?;
        let is_root = self.nodes.depth(node.id) == 0;
        self.user_cutter.begin_node(is_root);
        if is_root {
            if let Relaxed::Blind(branch) = self.prepare_root(node)? {
                self.share_root(true);
                return Ok(branch);
            }
        } else if node.starts_plunge {
            self.rapid_turn()?;
        } else {
            self.exchange()?;
        }
        let mut stage = if is_root { Stage::RapidLearning } else { Stage::Cuts };
        loop {
            if let Relaxed::Blind(branch) = self.relax(node)? {
                return Ok(branch);
            }
            if let Some(branch) = self.advance(node, &mut stage)? {
                return Ok(branch);
            }
        }
    }

    fn count_node(&mut self) -> Result<(), Closed> {
        let run = &mut *self.state.run;
        let counts = self.task.nesting() == 0;
        let is_over_limit =
            run.options.node_limit.is_some_and(|limit| run.statistics.nodes >= limit);
        if self.evaluated >= self.task.nodes || (counts && is_over_limit) {
            return Err(Closed::Stopped(Status::NodeLimit));
        }
        self.evaluated += 1;
        run.statistics.nodes += u64::from(counts);
        Ok(())
    }

    /// Goes through the stages until one changes the node, or a branch is chosen.
    fn advance(&mut self, node: &Open, stage: &mut Stage) -> Result<Option<Branch>, Closed> {
        loop {
            let (has_changed, next) = match *stage {
                Stage::Cuts => (
                    self.cutter.run(&mut self.cuts, &mut self.state, node.starts_plunge),
                    Stage::Heuristics,
                ),
                Stage::Heuristics => {
                    (self.run_heuristics(node.starts_plunge), Stage::RapidLearning)
                }
                Stage::RapidLearning => (self.learn_rapidly(node)?, Stage::Branching),
                Stage::Branching => match self.timed(Activity::Branching, Self::choose)? {
                    Choice::Branch(branch) => return Ok(Some(branch)),
                    Choice::Tighten(bound) => return self.keep_at(node, &[bound]).map(|()| None),
                    Choice::Reconsider => return Ok(None),
                },
            };
            *stage = next;
            if has_changed {
                return Ok(None);
            }
        }
    }

    /// Propagates and solves the node until the engine, the LP and the user's callbacks agree on it.
    pub(super) fn relax(&mut self, node: &mut Open) -> Result<Relaxed, Closed> {
        let mut has_fixed = false;
        loop {
            let status = self.solve_node(node)?;
            if self.cuts.recall_lazy_rows(&mut self.state, status) {
                continue;
            }
            if status != LpStatus::Optimal || self.fractionals.is_empty() {
                let branch = match status {
                    LpStatus::Optimal => self.integral_node(),
                    LpStatus::Unbounded => self.unbounded_node(),
                    _ => self.blind_branch(None),
                };
                let is_open = matches!(branch, Ok(_) | Err(Closed::Undecided));
                if !is_open || !self.cuts.add_new_lazy_rows(&mut self.state) {
                    return branch.map(Relaxed::Blind);
                }
            } else if !self.user_cutter.run(&mut self.cuts, &mut self.state) {
                if has_fixed || !self.fix_by_reduced_cost(node)? {
                    return Ok(Relaxed::Fractional);
                }
                has_fixed = true;
            }
        }
    }

    /// Enters the node and solves its LP. An optimum sets the node's bound and `fractionals`.
    fn solve_node(&mut self, node: &mut Open) -> Result<LpStatus, Closed> {
        self.check_limits()?;
        self.cuts.add_new_lazy_rows(&mut self.state);
        let solved = self.enter(node).map_err(Closed::from).and_then(|()| self.solve_node_lp(node));
        let state = &mut self.state;
        if let Some(descent) = node.descent.take() {
            match solved {
                Ok(LpStatus::Optimal) | Err(Closed::CutOff) => {
                    let gain = state.relaxation.objective() - descent.parent_objective;
                    state.pseudocosts.record_gain(descent.candidate, descent.direction, gain);
                }
                _ => state.pseudocosts.record_failure(descent.candidate.column, descent.direction),
            }
        }
        if matches!(solved, Ok(LpStatus::Optimal)) {
            node.bound = node.bound.max(state.relaxation.bound());
            state.relaxation.fractionals(&state.bridge, &mut self.fractionals);
        }
        state.run.report_progress_if_due();
        solved
    }

    fn solve_node_lp(&mut self, node: &mut Open) -> Result<LpStatus, Closed> {
        let state = &mut self.state;
        if let Some(start) =
            node.basis.take().filter(|_| self.last_solved != self.nodes.parent(node.id))
        {
            state.relaxation.follow(state.problem, &state.bridge, &state.engine);
            self.cuts.resume(&mut state.relaxation.lp, &start);
        }
        let before = state.relaxation.lp.iterations();
        let status = state.solve_lp(u64::MAX);
        if self.last_solved.replace(node.id) != Some(node.id) && self.evaluated > 1 {
            self.strong.observe_node(state.relaxation.lp.iterations() - before);
        }
        match status {
            LpStatus::Infeasible | LpStatus::Cutoff => {
                state.learn_from_lp();
                Err(if status == LpStatus::Cutoff { Closed::CutOff } else { Closed::Infeasible })
            }
            LpStatus::Stopped => {
                Err(Closed::Stopped(state.run.stop.reason().unwrap_or(Status::Interrupted)))
            }
            _ => Ok(status),
        }
    }

    /// Says whether the LP's point no longer fits the node.
    fn fix_by_reduced_cost(&mut self, node: &Open) -> Result<bool, Closed> {
        let state = &mut self.state;
        let bound = state.incumbent.pruning_bound();
        if !state.run.options.tuning.reduced_cost_fixing
            || !state.relaxation.fix_by_reduced_cost(bound, &state.bridge, &mut state.engine)
        {
            return Ok(false);
        }
        state.other_work += 4 * state.problem.column_count() as u64;
        state.run.count("tree.reduced_cost_fixings", 1);
        self.enter(node)?;
        Ok(!self.state.relaxation.is_within_node(&self.state.bridge, &self.state.engine))
    }

    /// Makes bounds that were proved at the node part of it.
    fn keep_at(&mut self, node: &Open, bounds: &[Bound]) -> Result<(), Closed> {
        if self.nodes.depth(node.id) == 0 {
            self.state.engine.tighten_root(bounds)?;
        } else {
            self.nodes.extend(node.id, bounds);
        }
        Ok(())
    }

    /// Says whether the CP search was called.
    fn learn_rapidly(&mut self, node: &Open) -> Result<bool, Closed> {
        let result = self.timed(Activity::Rapid, |tree| {
            tree.rapid.at_node(&mut tree.state, tree.nodes.depth(node.id), &tree.evidence)
        });
        let Some(result) = result else { return Ok(false) };
        self.state.run.statistics.rapid.solved_nodes += u64::from(result.is_err());
        self.keep_at(node, &result?).map(|()| true)
    }

    /// Gives the CP search from the root its share of the work, and keeps up with the other threads.
    pub(super) fn rapid_turn(&mut self) -> Result<(), Closed> {
        loop {
            self.exchange()?;
            if self.workers.holds_up_the_coordinator() {
                return Ok(());
            }
            let result = self.timed(Activity::Rapid, |tree| {
                tree.rapid.take_turn(&mut tree.state, &tree.evidence)
            });
            self.state.run.statistics.rapid.solved_nodes += u64::from(result.is_err());
            if !result? {
                return Ok(());
            }
        }
    }
}
