//! Depth-first search below the node, with conflict learning. It can be stopped and resumed.
//!
//! With inference branching and no restarts this is the CP search of Rapid Learning: branch and
//! bound on the pseudo-solution, whose bound is the failure of the objective's row. Backjumping
//! takes the place of a list of open nodes.

use super::limits::Budget;
use super::restart::Schedule;
use super::{Branching, Kernel, Node, Order, Phase, Refuted, Restarts, Strategy, branching};
use crate::domain::{Bound, Failure, Level, Var};

/// How a search below a node ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchResult {
    /// Every integer is fixed and every propagator agrees. The bounds are the solution.
    Solution,
    /// There is no solution below the node, and perhaps none below an ancestor.
    Refuted(Refuted),
    /// A limit was reached. The search can be resumed.
    Limit,
}

pub(crate) struct Search {
    strategy: Strategy,
    schedule: Schedule,
    /// For inference branching, filled on first use.
    candidates: Vec<Var>,
}

impl Search {
    pub(crate) fn new(strategy: Strategy) -> Self {
        Self { strategy, schedule: Schedule::default(), candidates: Vec::new() }
    }

    pub(crate) fn run(&mut self, kernel: &mut Kernel, budget: &mut Budget) -> SearchResult {
        self.run_in_order(kernel, budget, &mut |_| None)
    }

    /// Searches, and asks `order` for each decision before the strategy.
    pub(super) fn run_in_order(
        &mut self,
        kernel: &mut Kernel,
        budget: &mut Budget,
        order: &mut Order<'_>,
    ) -> SearchResult {
        loop {
            let has_failed = kernel.is_infeasible || kernel.failed_depth.is_some();
            if has_failed || kernel.domains.level() < kernel.node_level() {
                if let Err(refuted) = kernel.reach_node() {
                    return SearchResult::Refuted(refuted);
                }
            } else if let Err(failure) = kernel.propagate() {
                self.learn(kernel, failure);
                if !kernel.is_infeasible && budget.is_spent(&kernel.statistics, kernel.domains.work)
                {
                    return SearchResult::Limit;
                }
            } else if budget.is_spent(&kernel.statistics, kernel.domains.work) {
                return SearchResult::Limit;
            } else if self.schedule.take_restart(self.strategy.restarts) {
                self.restart(kernel);
            } else {
                match self.descend(kernel, order) {
                    Ok(true) => return SearchResult::Solution,
                    Ok(false) => {}
                    Err(failure) => self.learn(kernel, failure),
                }
            }
        }
    }

    /// Makes a decision, and says whether the trail now holds a solution.
    fn descend(&mut self, kernel: &mut Kernel, order: &mut Order<'_>) -> Result<bool, Failure> {
        let node = Node::new(kernel);
        let ordered = order(&node).filter(|&bound| node.is_open(bound));
        let decision = match self.strategy.branching {
            _ if ordered.is_some() => ordered,
            Branching::Activity => branching::by_activity(kernel, self.strategy.phase),
            Branching::Inference => self.by_inference(kernel)?,
        };
        let Some(decision) = decision else { return Ok(true) };
        kernel.statistics.nodes += 1;
        kernel.decide(decision).map(|()| false)
    }

    fn by_inference(&mut self, kernel: &mut Kernel) -> Result<Option<Bound>, Failure> {
        if self.candidates.is_empty() {
            self.candidates = branching::shuffled_candidates(kernel, self.strategy.seed);
        }
        if !kernel.statement.admits_pseudo_solution(&kernel.history.phases, &mut kernel.domains) {
            return Ok(branching::by_inference(kernel, &self.candidates));
        }
        kernel.statistics.nodes += 1;
        // The user's variables come first, since they fix those that the engine added.
        for var in (0..kernel.domains.var_count()).map(Var::from_index) {
            while kernel.history.activities.may_decide(var) && !kernel.domains.is_fixed(var) {
                let value = kernel.history.phases.pseudo(var, &kernel.domains);
                kernel.decide(branching::towards(var, value, &kernel.domains))?;
            }
        }
        Ok(None)
    }

    fn learn(&mut self, kernel: &mut Kernel, failure: Failure) {
        if self.strategy.phase == Phase::Target && kernel.domains.level() > 0 {
            let sound_length = kernel.domains.level_end(kernel.domains.level() - 1);
            kernel.history.phases.offer_target(sound_length, &kernel.domains);
        }
        kernel.learn(failure);
        self.schedule.note_conflict(kernel.analyser.glue);
    }

    fn restart(&mut self, kernel: &mut Kernel) {
        kernel.statistics.restarts += 1;
        if kernel.is_vivification_due() {
            kernel.vivify();
        } else if self.strategy.restarts == Restarts::Frequent {
            let level = reusable_level(kernel);
            kernel.backtrack(level);
        } else {
            kernel.backtrack(kernel.node_level());
        }
    }
}

/// The deepest level whose decisions would be made again straight after a restart.
fn reusable_level(kernel: &mut Kernel) -> Level {
    let (activities, domains) = (&mut kernel.history.activities, &mut kernel.domains);
    let Some(next) = activities.most_active(domains) else { return domains.level() };
    let is_outranked = |&level: &Level| {
        let decision = domains.trail()[domains.level_end(level)].var;
        activities.score(decision) < activities.score(next)
    };
    (kernel.path.len() as Level..domains.level()).find(is_outranked).unwrap_or(domains.level())
}
