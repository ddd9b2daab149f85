//! The worker that grows the tree: select a node, evaluate it, and branch.

use std::sync::Arc;

use cp_engine::Bound;

use super::cutting::Cutter;
use super::node_solver::NodeSolver;
use super::nodes::{NodeId, Nodes};
use super::scoring::least_gain;
use super::selection::{Open, OpenNodes, ParentBranching};
use super::sets::SetBranching;
use super::strong::StrongBranching;
use super::survey::Survey;
use super::{Branch, Choice, Closed, branching, restart};
use crate::control::Activity;
use crate::heuristics;
use crate::node::{Halt, SearchState, Step, Worker};
use crate::rapid::RapidLearning;

/// A shared tree with fewer open nodes than this plunges into the child with the lower bound. That one's
/// subtree is likely the larger, and would lose time in passing from thread to thread.
const NARROW_TREE: usize = 16;

/// Some open nodes, summed up.
#[derive(Clone, Copy)]
pub(crate) struct Workload {
    pub(crate) nodes: usize,
    pub(crate) least_bound: f64,
}

/// What is done once at a node, in order. A stage that changes the node has it solved again.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Cuts,
    Heuristics,
    RapidLearning,
    Branching,
}

/// How the evaluation of a node that stays open has ended.
enum Evaluation {
    /// Its LP is solved, and the heuristics may start from it.
    Paused,
    Branched(Branch),
}

/// The node that is being evaluated.
struct Current {
    id: NodeId,
    starts_plunge: bool,
    solver: NodeSolver,
    stage: Stage,
    /// The search's work when the tree paused here with the LP solved. If it is still the same, no
    /// other worker has run, and the node need not be solved again.
    paused_at: Option<u64>,
}

#[derive(Default)]
pub(crate) struct Tree {
    pub(super) nodes: Nodes,
    pub(super) open: OpenNodes,
    /// The nodes that go to the coordinator with the next update. They are not in the workload.
    pub(super) deferred: Vec<Open>,
    /// Whether it has had the root, or the nodes of a checkpoint.
    pub(super) has_started: bool,
    current: Option<Current>,
    /// The node whose solution the LP holds.
    last_solved: Option<NodeId>,
    /// The tree's bound just after its first branching.
    first_bound: Option<f64>,
    /// The open nodes that other trees hold.
    pub(crate) elsewhere: Workload,
    cutter: Cutter,
    strong: StrongBranching,
    sets: SetBranching,
    rapid_learning: RapidLearning,
    survey: Survey,
}

impl Workload {
    /// What a worker thread assumes the coordinator to hold. It is never empty, so a worker thread
    /// never ends the search itself.
    pub(crate) fn of_coordinator(least_bound: f64) -> Self {
        Self { nodes: 1, least_bound }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            nodes: self.nodes + other.nodes,
            least_bound: self.least_bound.min(other.least_bound),
        }
    }
}

impl Default for Workload {
    fn default() -> Self {
        Self { nodes: 0, least_bound: f64::INFINITY }
    }
}

impl Worker for Tree {
    /// Pauses when the work is done, and at the first node of each plunge once its LP is solved:
    /// that is where heuristics should start. It is finished when it holds no node.
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        let end = state.work() + work;
        if self.current.is_none() {
            self.go_on_with(None, state)?;
        }
        while let Some(mut node) = self.current.take() {
            let before = state.work();
            let evaluation = self.evaluate(&mut node, state);
            self.survey.observe(&self.nodes, node.id, before, state);
            if node.solver.is_solved {
                self.last_solved = Some(node.id);
            }
            let child = match evaluation {
                Ok(Evaluation::Paused) => {
                    self.current = Some(Current { paused_at: Some(state.work()), ..node });
                    return Ok(Step::Paused);
                }
                Err(Closed::Unfinished) => {
                    self.current = Some(node);
                    return Ok(Step::Paused);
                }
                Err(Closed::Deferred) => {
                    self.defer(&node, state);
                    None
                }
                Ok(_) if restart::is_due(state) => return Err(Halt::Restart),
                Ok(Evaluation::Branched(branch)) => self.branch(&node, &branch, state),
                Err(closed) => self.close(node, closed, state).map(|()| None)?,
            };
            state.fractionals.clear();
            self.go_on_with(child, state)?;
            if state.work() >= end {
                return Ok(Step::Paused);
            }
        }
        Ok(Step::Finished)
    }
}

impl Tree {
    /// Takes over the root, which has had its cuts and heuristics and has been counted, unless the
    /// tree goes on from a checkpoint.
    pub(crate) fn start_at_root(&mut self) {
        if std::mem::replace(&mut self.has_started, true) {
            return;
        }
        let (id, solver, stage) =
            (self.nodes.add(None, &[]), NodeSolver::root(), Stage::RapidLearning);
        self.current = Some(Current { id, starts_plunge: false, solver, stage, paused_at: None });
    }

    /// The open nodes, including the current one.
    pub(crate) fn workload(&self) -> Workload {
        let current =
            self.current.as_ref().map(|node| Workload { nodes: 1, least_bound: node.solver.bound });
        let open = Workload { nodes: self.open.len(), least_bound: self.open.least_bound() };
        open.plus(current.unwrap_or_default())
    }

    /// The steps from the root to the current node.
    pub(crate) fn path(&self) -> &[Bound] {
        self.current.as_ref().map_or(&[], |node| &node.solver.path)
    }

    /// Whether no LP would be wasted if the current node were given away.
    pub(crate) fn is_between_nodes(&self) -> bool {
        self.current.as_ref().is_none_or(|node| !node.solver.is_solved)
    }

    /// The current node and its bound.
    pub(super) fn current_node(&self) -> Option<(NodeId, f64)> {
        self.current.as_ref().map(|node| (node.id, node.solver.bound))
    }

    /// Gives up the evaluation of the current node, and returns it as an open one.
    pub(super) fn take_current(&mut self) -> Option<Open> {
        let Current { id, solver: NodeSolver { bound, parent, basis, .. }, .. } =
            self.current.take()?;
        Some(Open { parent, basis, ..Open::new(id, bound, bound) })
    }

    /// Makes the child the current node, or else the next open one, and reports the bound.
    fn go_on_with(&mut self, child: Option<Open>, state: &mut SearchState) -> Result<(), Halt> {
        self.current = child.or_else(|| self.select(state)).map(|node| {
            let has_parents_lp =
                self.last_solved.is_some() && self.last_solved == self.nodes.parent(node.id);
            let mut solver = NodeSolver::new(self.nodes.path(node.id), node.bound);
            (solver.parent, solver.basis) = (node.parent, node.basis.filter(|_| !has_parents_lp));
            let (id, starts_plunge) = (node.id, node.starts_plunge);
            Current { id, starts_plunge, solver, stage: Stage::Cuts, paused_at: None }
        });
        let Workload { nodes, least_bound } = self.workload().plus(self.elsewhere);
        let waiting = nodes - usize::from(self.current.is_some());
        state.caller.report(state.run, &|run| run.open_nodes = waiting as u64);
        state.raise_bound(least_bound);
        if self.current.is_some() {
            let first_bound = *self.first_bound.get_or_insert(least_bound);
            state.tree.has_bound_moved |= least_bound > first_bound + least_gain(least_bound);
            state.count_node()?;
        }
        Ok(())
    }

    /// The next open node that is still worth evaluating.
    fn select(&mut self, state: &mut SearchState) -> Option<Open> {
        loop {
            let node = self.open.select(state.incumbent.cutoff())?;
            if self.nodes.is_refuted(node.id) {
                state.run.count("tree.pruned_by_ancestor", 1);
            } else if node.bound.max(state.dual_bound()) <= state.incumbent.pruning_bound() {
                return Some(node);
            }
            self.release(node.id, state);
        }
    }

    /// Goes through the node's stages until it branches, pauses or is closed.
    fn evaluate(
        &mut self,
        node: &mut Current,
        state: &mut SearchState,
    ) -> Result<Evaluation, Closed> {
        let mut has_changed = node.paused_at.take() != Some(state.work());
        loop {
            if has_changed && let Some(branch) = node.solver.relax(state)? {
                return Ok(Evaluation::Branched(branch));
            }
            match node.stage {
                Stage::Cuts => {
                    node.stage = Stage::Heuristics;
                    has_changed = self.cutter.run(state, node.starts_plunge);
                }
                Stage::Heuristics => {
                    node.stage = Stage::RapidLearning;
                    has_changed = heuristics::run_cheap(state);
                    if node.starts_plunge && !has_changed {
                        return Ok(Evaluation::Paused);
                    }
                }
                Stage::RapidLearning => {
                    node.stage = Stage::Branching;
                    let depth = self.nodes.depth(node.id);
                    if self.survey.sample(node.id, depth, state) {
                        has_changed = true;
                        continue;
                    }
                    let bounds = self.rapid_learning.at_node(state, depth)?;
                    has_changed = bounds
                        .map(|bounds| node.solver.keep(&bounds, state))
                        .transpose()?
                        .is_some();
                }
                Stage::Branching => {
                    has_changed = true;
                    match state.timed(Activity::Branching, |state| {
                        branching::choose(&mut self.strong, &mut self.sets, state)
                    })? {
                        Choice::Branch(branch) => return Ok(Evaluation::Branched(branch)),
                        Choice::Tighten(steps) => node.solver.keep(&steps, state)?,
                        Choice::Reconsider => {}
                    }
                }
            }
        }
    }

    /// Opens both children, and returns the one to plunge into, if it is worth that.
    fn branch(&mut self, node: &Current, branch: &Branch, state: &SearchState) -> Option<Open> {
        self.nodes.extend_to(node.id, &node.solver.path);
        let basis = state.cuts.basis(&state.relaxation.lp).map(Arc::new);
        // The estimate expects each fractional column to be rounded its cheaper way.
        let least_gain = |gains: [f64; 2]| gains[0].min(gains[1]);
        let expected: f64 =
            state.fractionals.iter().map(|&each| least_gain(state.pseudocosts.gains(each))).sum();
        let (candidate, gains) = (branch.candidate, state.pseudocosts.gains(branch.candidate));
        let [mut first, mut second] = [branch.first, branch.first.opposite()].map(|direction| {
            let id = self.nodes.add(Some(node.id), &branch.steps[direction as usize]);
            let bound = node.solver.bound.max(branch.bounds[direction as usize]);
            let estimate =
                node.solver.bound + expected + gains[direction as usize] - least_gain(gains);
            let parent = branch.objective.map(|parent_objective| ParentBranching {
                candidate,
                direction,
                parent_objective,
            });
            Open { parent, basis: basis.clone(), ..Open::new(id, bound, estimate.max(bound)) }
        });
        let is_narrow =
            state.tree.is_shared && state.has_solution() && self.open.len() < NARROW_TREE;
        if is_narrow && second.bound < first.bound {
            std::mem::swap(&mut first, &mut second);
        }
        self.open.insert(second);
        self.open.plunge_or_insert(first, state.incumbent.cutoff())
    }

    fn defer(&mut self, node: &Current, state: &mut SearchState) {
        let (bound, basis) = (node.solver.bound, state.cuts.basis(&state.relaxation.lp));
        self.deferred.push(Open { basis: basis.map(Arc::new), ..Open::new(node.id, bound, bound) });
        state.run.count("threads.deferred_nodes", 1);
    }

    /// Releases the node. If the search halts there instead, it stays the current one.
    fn close(
        &mut self,
        node: Current,
        closed: Closed,
        state: &mut SearchState,
    ) -> Result<(), Halt> {
        if let Err(halt) = closed.record(node.solver.bound, state) {
            self.current = Some(node);
            return Err(halt);
        }
        if let Closed::Refuted(refuted) = closed {
            let is_ancestor = self.nodes.refute(node.id, refuted.depth);
            state.run.count("tree.refuted_ancestors", usize::from(is_ancestor));
        }
        self.release(node.id, state);
        Ok(())
    }

    pub(super) fn release(&mut self, id: NodeId, state: &mut SearchState) {
        state.tree.done += 0.5_f64.powi(self.nodes.depth(id) as i32);
        self.nodes.release(id);
        self.survey.report_finished(&self.nodes, state.run);
    }
}
