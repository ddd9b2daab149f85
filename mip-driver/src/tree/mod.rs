//! Branch and cut. The tree lives on the engine's trail: a branching is an engine decision.

mod blind;
mod branching;
mod components;
pub(crate) mod contradiction;
mod cutting;
mod evaluate;
mod forwarding;
mod linear;
mod nodes;
mod optimise;
mod parallel;
mod primal;
mod restart;
mod restore;
mod root;
mod scoring;
mod selection;
mod start;
mod strong;
mod task;
mod unbounded;
mod warm_start;

use cp_engine::{Bound, Refuted};

pub(crate) use optimise::optimise;
pub(crate) use start::follow_start;
pub(crate) use task::{End, Ending, Task};
pub(crate) use unbounded::optimise_with_lazy_rows;
pub(crate) use warm_start::WarmStart;

use self::branching::Branch;
use self::cutting::{Cutter, UserCutter};
use self::nodes::{NodeId, Nodes};
use self::parallel::WorkerPool;
use self::selection::{Open, OpenNodes};
use self::strong::StrongBranching;
use crate::control::{Activity, Status};
use crate::heuristics::{Heuristics, Scheduler};
use crate::node::{CutRows, Direction, Fractional, SearchState};
use crate::problem::Footprint;
use crate::rapid::{Evidence, RapidLearning};

/// The memory of the separator's tables and of the heuristics' copy of the matrix.
const FOOTPRINT: Footprint = Footprint { column: 100, row: 100, nonzero: 14 };

/// Why a node has no children.
#[derive(Clone, Copy, Debug)]
enum Closed {
    /// The engine refuted the first steps of its path.
    Refuted(Refuted),
    Infeasible,
    /// It holds nothing better than the incumbent.
    CutOff,
    /// Floating point could not decide it. Its bound stays part of the tree's.
    Undecided,
    /// It holds a solution and a ray, which ends the search.
    Unbounded,
    /// The whole search ends here, at a limit.
    Stopped(Status),
    /// A worker thread has failed, and the nodes that it held are lost.
    Abandoned,
}

impl From<Refuted> for Closed {
    fn from(refuted: Refuted) -> Self {
        Self::Refuted(refuted)
    }
}

/// Why a tree stopped growing.
enum Halt {
    Ended(End),
    /// So much is fixed at the root that presolve should see the problem again.
    Restart,
}

struct Tree<'a, 'run> {
    state: SearchState<'a, 'run>,
    task: Task,
    nodes: Nodes,
    open: OpenNodes,
    cuts: CutRows,
    cutter: Cutter,
    user_cutter: UserCutter,
    strong: StrongBranching,
    heuristics: Heuristics,
    scheduler: Scheduler<'run>,
    rapid: RapidLearning,
    evidence: Evidence,
    workers: WorkerPool,
    evaluated: u64,
    root_bound: f64,
    /// That of the node that is being evaluated; infinite if there is none.
    bound_in_hand: f64,
    /// The least bound of the undecided nodes.
    undecided_bound: f64,
    /// The node whose LP solution the LP last held.
    last_solved: Option<NodeId>,
    path: Vec<Bound>,
    fractionals: Vec<Fractional>,
}

impl<'a, 'run> Tree<'a, 'run> {
    fn new(state: SearchState<'a, 'run>, task: Task) -> Self {
        let options = state.run.options;
        Self {
            nodes: Nodes::default(),
            open: OpenNodes::default(),
            cuts: CutRows::new(state.problem, Vec::new(), options.seed),
            strong: StrongBranching::default(),
            heuristics: Heuristics::new(&state),
            scheduler: Scheduler::new(&options.tuning, task.may_nest()),
            rapid: RapidLearning::new(options.rapid),
            evidence: Evidence::default(),
            workers: WorkerPool::for_task(task, state.run.threads),
            evaluated: 0,
            bound_in_hand: f64::INFINITY,
            root_bound: f64::NEG_INFINITY,
            undecided_bound: f64::INFINITY,
            last_solved: None,
            cutter: Cutter::default(),
            user_cutter: UserCutter::default(),
            path: Vec::new(),
            fractionals: Vec::new(),
            state,
            task,
        }
    }

    fn run(&mut self) -> Halt {
        let root = Open::root(self.nodes.add_root());
        let halt = self.grow(Some(root));
        match self.workers.shut_down() {
            Ok(warnings) => warnings.iter().for_each(|text| self.state.run.warn(text)),
            Err(message) => {
                self.state.run.panic = Some(message);
                return Halt::Ended(End::Limit(Status::Interrupted));
            }
        }
        halt
    }

    fn grow(&mut self, mut next: Option<Open>) -> Halt {
        loop {
            let Some(mut node) = next.take().or_else(|| self.select()) else {
                match self.await_nodes() {
                    Ok(true) => continue,
                    Err(Closed::Stopped(status)) => return Halt::Ended(End::Limit(status)),
                    Err(_) => return self.start_over(),
                    Ok(false) => return self.conclude(),
                }
            };
            match self.evaluate(&mut node) {
                Ok(_) if self.is_restart_due() => return Halt::Restart,
                Ok(branch) => next = self.branch(&node, branch),
                Err(Closed::Stopped(status)) => return Halt::Ended(End::Limit(status)),
                Err(Closed::Unbounded) => return Halt::Ended(End::Unbounded),
                Err(Closed::Abandoned) => return self.start_over(),
                Err(closed) => self.close(&node, closed),
            }
        }
    }

    /// No node is left.
    fn conclude(&self) -> Halt {
        let is_decided = self.undecided_bound > self.state.incumbent.pruning_bound()
            || self.undecided_bound == f64::INFINITY;
        Halt::Ended(if is_decided {
            End::below(self.state.incumbent.cutoff())
        } else {
            End::Undecided
        })
    }

    /// Gives the tree up for a new one on this thread alone. All that is known at the root holds.
    fn start_over(&mut self) -> Halt {
        self.state.run.threads = 1;
        self.state.run.count("threads.abandoned", 1);
        Halt::Restart
    }

    /// The next open node that is still worth evaluating.
    fn select(&mut self) -> Option<Open> {
        loop {
            let node = self.open.select(self.state.incumbent.cutoff())?;
            let pruning_bound = self.state.incumbent.pruning_bound();
            if self.nodes.is_refuted(node.id) {
                self.state.run.count("tree.pruned_by_ancestor", 1);
            } else if node.bound.max(self.state.dual_bound()) <= pruning_bound {
                return Some(node);
            }
            self.release(node.id);
        }
    }

    /// Moves the engine to the node, with the incumbent's cutoff.
    fn enter(&mut self, node: &Open) -> Result<(), Refuted> {
        let result = self.timed(Activity::Switching, |tree| {
            tree.nodes.path(node.id, &mut tree.path);
            tree.state.engine.switch_to(&tree.path)
        });
        result.and_then(|()| self.state.enforce_cutoff())
    }

    /// Opens both children, and returns the one to plunge into, if it is worth that.
    fn branch(&mut self, node: &Open, branch: Branch) -> Option<Open> {
        let basis = self.cuts.basis(&self.state.relaxation.lp).map(std::sync::Arc::new);
        let estimate = branching::estimate(&self.state, node.bound, &self.fractionals);
        let [first, second] =
            [branch.first, branch.first.opposite()].map(|direction: Direction| {
                let id = self
                    .nodes
                    .add_child(node.id, direction.bound(branch.var, branch.candidate.value));
                branch.child(id, direction, node.bound, estimate, basis.clone(), &self.state)
            });
        self.open.insert(second);
        self.open.plunge_or_insert(first, self.state.incumbent.cutoff())
    }

    fn close(&mut self, node: &Open, closed: Closed) {
        match closed {
            Closed::Refuted(refuted) => {
                let is_ancestor = self.nodes.refute(node.id, refuted.depth);
                self.state.run.count("tree.refuted_ancestors", usize::from(is_ancestor));
                self.evidence.infeasible_leaves += 1;
            }
            Closed::Infeasible => self.evidence.infeasible_leaves += 1,
            Closed::CutOff => self.evidence.cutoff_leaves += 1,
            Closed::Undecided | Closed::Unbounded | Closed::Stopped(_) | Closed::Abandoned => {
                self.undecided_bound = self.undecided_bound.min(node.bound)
            }
        }
        self.release(node.id);
    }

    fn release(&mut self, id: NodeId) {
        self.evidence.tree_done += 0.5_f64.powi(self.nodes.depth(id) as i32);
        self.nodes.release(id);
    }

    /// Makes known the least bound of the open nodes and of the one in hand, which has `bound`.
    fn publish_bound(&mut self, bound: f64) {
        self.bound_in_hand = bound;
        // A worker sees only its own part of the tree, and has the bound from the coordinator.
        let others = if self.workers.is_worker() {
            self.state.dual_bound()
        } else {
            self.workers.least_bound()
        };
        let bound = bound.min(self.open.least_bound()).min(self.undecided_bound).min(others);
        self.evidence.has_bound_moved |=
            self.evaluated > 1 && bound > self.root_bound + scoring::least_gain(bound);
        self.state.raise_bound(bound);
        if self.task.is_whole_model() {
            self.state.run.raise_bound(self.state.dual_bound());
            self.state.run.open_nodes = (self.open.len() + self.workers.open_nodes()) as u64;
        }
        self.state.run.report_progress_if_due();
    }

    /// Charges the time that `work` takes to the activity.
    fn timed<T>(&mut self, activity: Activity, work: impl FnOnce(&mut Self) -> T) -> T {
        let previous = self.state.run.begin(activity);
        let result = work(self);
        self.state.run.end(previous);
        result
    }

    /// The work so far, apart from the CP searches'.
    fn tree_work(&self) -> u64 {
        self.state.work() - self.rapid.work()
    }

    /// Ends the search at a limit of the task or of the whole solve.
    fn check_limits(&self) -> Result<(), Closed> {
        self.state.run.clock.advance(self.state.work());
        match self.state.run.limit_reached() {
            Some(status) => Err(Closed::Stopped(status)),
            None if self.state.work() > self.task.work => Err(Closed::Stopped(Status::NodeLimit)),
            None => Ok(()),
        }
    }
}
