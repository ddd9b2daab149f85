//! The searches that the tree runs for solutions alone: heuristics and their neighbourhoods, and
//! the search that tells an unbounded model from an infeasible one.

use super::branching::Branch;
use super::forwarding::ForwardingSink;
use super::{Closed, End, Ending, Task, Tree, WarmStart, optimise};
use crate::bridge::is_fixed;
use crate::control::Activity;
use crate::heuristics::{Heuristic, Neighbourhood};
use crate::presolve;
use crate::problem::{Footprint, Implication, Problem};

/// One call of a heuristic may take this work, and a share of the tree's other work so far.
const BASE_WORK: u64 = 20_000_000;
const WORK_SHARE: f64 = 0.15;

/// The nodes of a neighbourhood's tree: this many, and a share of the enclosing tree's.
const BASE_NODES: u64 = 200;
const NODE_SHARE: u64 = 20;

impl Tree<'_, '_> {
    /// Runs the heuristics that are due, and says whether the node may have changed.
    pub(super) fn run_heuristics(&mut self, starts_plunge: bool) -> bool {
        let count = self.state.incumbent.count;
        self.heuristics.run_cheap(&mut self.state, Some(&self.fractionals));
        let (work, has_guide) = (self.tree_work(), self.has_sound_guide());
        let due = self.scheduler.next(work, has_guide).filter(|_| starts_plunge);
        due.inspect(|&heuristic| _ = self.call(heuristic)).is_some()
            || self.state.incumbent.count > count
    }

    /// Whether there is a point worth improving. A start that failed is none: it must not keep the
    /// heuristics that look for a first solution from running.
    pub(super) fn has_sound_guide(&self) -> bool {
        self.state.incumbent.guide.is_some() && (self.state.is_nested || self.state.has_solution())
    }

    /// Runs a heuristic if it is allowed, and says whether it improved the incumbent.
    pub(super) fn call(&mut self, heuristic: &Heuristic) -> bool {
        if !self.scheduler.allows(heuristic, self.has_sound_guide()) {
            return false;
        }
        let (before, count) = (self.state.work(), self.state.incumbent.count);
        let tree_work = self.workers.inherited_work() + self.tree_work() - self.scheduler.work();
        let work = (BASE_WORK + (WORK_SHARE * tree_work as f64) as u64).min(self.task.work / 4);
        self.timed(Activity::Heuristics, |tree| {
            let fixed_share = tree.scheduler.fixed_share;
            if let Some(neighbourhood) =
                tree.heuristics.run(heuristic, &mut tree.state, work, fixed_share)
            {
                tree.search(neighbourhood, heuristic.finder(), 2 * work);
            }
        });
        self.heuristics.run_cheap(&mut self.state, None);
        let has_improved = self.state.incumbent.count > count;
        self.scheduler.record(heuristic, self.state.work() - before, has_improved);
        has_improved
    }

    fn search(
        &mut self,
        Neighbourhood { lower, upper }: Neighbourhood,
        finder: &'static str,
        work: u64,
    ) {
        let state = &self.state;
        // It is copied, loaded into presolve, and copied out again.
        let bytes =
            2 * Footprint::PROBLEM.of(state.problem) + presolve::FOOTPRINT.of(state.problem);
        if state.run.stop.is_due() || !state.run.stop.has_room(bytes) {
            return;
        }
        let problem = Problem { lower, upper, ..state.problem.clone() };
        let nodes = BASE_NODES + self.evaluated / NODE_SHARE;
        let task = self.task.neighbourhood(state.incumbent.cutoff(), nodes, work);
        let (ending, _) = self.nest(&problem, task, WarmStart::from_history(state), Some(finder));
        self.scheduler.adapt(ending.end.is_complete());
    }

    /// Runs another search on this problem's columns, and says also whether it found a solution.
    fn nest(
        &mut self,
        problem: &Problem,
        task: Task,
        warm_start: WarmStart,
        finder: Option<&'static str>,
    ) -> (Ending, bool) {
        let state = &mut self.state;
        let (origin, own_work) = (state.run.clock.origin, state.work());
        state.run.clock.skip(own_work);
        let forwarder =
            &mut ForwardingSink::new(&mut state.incumbent, problem.column_count(), finder);
        let ending = optimise(problem, task, warm_start, forwarder, state.run);
        state.run.clock.origin = origin;
        state.other_work += ending.work;
        (ending, forwarder.last.is_some())
    }

    /// The node's LP is unbounded. Once no implication is left that could block the ray, the model
    /// is unbounded if the node has any solution at all, since its data are rational.
    pub(super) fn unbounded_node(&mut self) -> Result<Branch, Closed> {
        let state = &mut self.state;
        let is_open = |trigger| {
            state.bridge.integer(trigger).is_some_and(|var| !is_fixed(&state.engine, var))
        };
        let could_block = |implication: &Implication| {
            state.relaxation.lp.ray()[implication.column] != 0.0 && is_open(implication.trigger)
        };
        if state.problem.implications.iter().any(could_block) {
            return self.blind_branch(None);
        }
        let (lower, upper) = state.bounds(|var| state.engine.bounds(var));
        let costs = vec![0.0; lower.len()];
        let problem = Problem { costs, lower, upper, ..state.problem.clone() };
        let (ending, has_solution) =
            self.nest(&problem, self.task.part(), WarmStart::default(), None);
        Err(match ending.end {
            _ if has_solution => Closed::Unbounded,
            End::Exhausted | End::Infeasible => Closed::Infeasible,
            End::Unbounded | End::Undecided => Closed::Undecided,
            End::Limit(status) => Closed::Stopped(status),
        })
    }
}
