//! The searches that the tree runs for solutions alone: heuristics and their neighbourhoods, and
//! the search that tells an unbounded model from an infeasible one.

use super::branching::Branch;
use super::relay::Relay;
use super::{Closed, End, Ending, Seed, Task, Tree, optimise};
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
        let count = self.site.incumbent.count;
        self.heuristics.run_cheap(&mut self.site, Some(&self.fractionals));
        let (work, has_guide) = (self.tree_work(), self.has_sound_guide());
        let due = self.scheduler.next(work, has_guide).filter(|_| starts_plunge);
        due.inspect(|&heuristic| _ = self.call(heuristic)).is_some()
            || self.site.incumbent.count > count
    }

    /// Whether there is a point worth improving. A start that failed is none: it must not keep the
    /// heuristics that look for a first solution from running.
    pub(super) fn has_sound_guide(&self) -> bool {
        self.site.incumbent.guide.is_some() && (self.site.is_nested || self.site.has_solution())
    }

    /// Runs a heuristic if it is allowed, and says whether it improved the incumbent.
    pub(super) fn call(&mut self, heuristic: Heuristic) -> bool {
        if !self.scheduler.allows(heuristic, self.has_sound_guide()) {
            return false;
        }
        let (before, count) = (self.site.work(), self.site.incumbent.count);
        let tree_work = self.crew.inherited_work() + self.tree_work() - self.scheduler.work();
        let work = (BASE_WORK + (WORK_SHARE * tree_work as f64) as u64).min(self.task.work / 4);
        self.timed(Activity::Heuristics, |tree| {
            let fixed_share = tree.scheduler.fixed_share;
            if let Some(neighbourhood) =
                tree.heuristics.run(heuristic, &mut tree.site, work, fixed_share)
            {
                tree.search(neighbourhood, heuristic.finder(), 2 * work);
            }
        });
        self.heuristics.run_cheap(&mut self.site, None);
        let has_improved = self.site.incumbent.count > count;
        self.scheduler.record(heuristic, self.site.work() - before, has_improved);
        has_improved
    }

    fn search(
        &mut self,
        Neighbourhood { lower, upper }: Neighbourhood,
        finder: &'static str,
        work: u64,
    ) {
        let site = &self.site;
        // It is copied, loaded into presolve, and copied out again.
        let bytes = 2 * Footprint::PROBLEM.of(site.problem) + presolve::FOOTPRINT.of(site.problem);
        if site.run.stop.is_due() || !site.run.stop.has_room(bytes) {
            return;
        }
        let problem = Problem { lower, upper, ..site.problem.clone() };
        let nodes = BASE_NODES + self.evaluated / NODE_SHARE;
        let task = self.task.neighbourhood(site.incumbent.cutoff(), nodes, work);
        let (ending, _) = self.nest(&problem, task, Seed::from_history(site), Some(finder));
        self.scheduler.adapt(ending.end.is_complete());
    }

    /// Runs another search on this problem's columns, and says also whether it found a solution.
    fn nest(
        &mut self,
        problem: &Problem,
        task: Task,
        seed: Seed,
        finder: Option<&'static str>,
    ) -> (Ending, bool) {
        let site = &mut self.site;
        let (origin, own_work) = (site.run.clock.origin, site.work());
        site.run.clock.skip(own_work);
        let relay = &mut Relay::new(&mut site.incumbent, problem.column_count(), finder);
        let ending = optimise(problem, task, seed, relay, site.run);
        site.run.clock.origin = origin;
        site.other_work += ending.work;
        (ending, relay.last.is_some())
    }

    /// The node's LP is unbounded. Once no implication is left that could block the ray, the model
    /// is unbounded if the node has any solution at all, since its data are rational.
    pub(super) fn unbounded_node(&mut self) -> Result<Branch, Closed> {
        let site = &mut self.site;
        let is_open =
            |trigger| site.bridge.integer(trigger).is_some_and(|var| !is_fixed(&site.engine, var));
        let could_block = |implication: &Implication| {
            site.relaxation.lp.ray()[implication.column] != 0.0 && is_open(implication.trigger)
        };
        if site.problem.implications.iter().any(could_block) {
            return self.blind_branch(None);
        }
        let (lower, upper) = site.bounds(|var| site.engine.bounds(var));
        let costs = vec![0.0; lower.len()];
        let problem = Problem { costs, lower, upper, ..site.problem.clone() };
        let (ending, has_solution) = self.nest(&problem, self.task.part(), Seed::default(), None);
        Err(match ending.end {
            _ if has_solution => Closed::Unbounded,
            End::Exhausted | End::Infeasible => Closed::Infeasible,
            End::Unbounded | End::Undecided => Closed::Undecided,
            End::Limit(status) => Closed::Stopped(status),
        })
    }
}
