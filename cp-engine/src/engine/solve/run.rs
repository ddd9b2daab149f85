//! A solve under way: what every goal needs in order to search, to report and to end.

use std::ops::ControlFlow;

use super::{Outcome, Solution, Solver, Status};
use crate::domain::Var;
use crate::engine::Error;
use crate::search::{Budget, HintOrder, Kernel, Node, Portfolio, SearchResult, Statistics};

/// The conflicts for which hints come first. Poor ones then cost some milliseconds.
const HINTED_CONFLICTS: u64 = 1_000;

/// Dropping it takes the engine back to the root, even if a callback panics.
pub(super) struct Run<'a> {
    pub(super) solver: Solver<'a>,
    pub(super) budget: Budget,
    pub(super) portfolio: Portfolio,
    pub(super) solution: Option<Solution>,
    solution_count: u64,
    start: Statistics,
    /// Whether the search has met a value that is too large, which ends the solve with an error.
    has_overflowed: bool,
}

impl<'a> Run<'a> {
    pub(super) fn start(solver: Solver<'a>) -> Result<Self, Error> {
        solver.engine.require_bounds(&solver.assumptions)?;
        solver.engine.require_own(solver.hints.iter().map(|hint| hint.0.into()))?;
        let start = solver.engine.statistics();
        let mut budget = solver.limits.starting_from(&start);
        budget.interrupt = solver.interrupt.clone();
        budget.has_uncounted_work = solver.order.is_some();
        solver.engine.kernel.set_path(&solver.assumptions);
        let portfolio = Portfolio::new();
        Ok(Self {
            solver,
            budget,
            portfolio,
            solution: None,
            solution_count: 0,
            start,
            has_overflowed: false,
        })
    }

    pub(super) fn kernel(&mut self) -> &mut Kernel {
        &mut self.solver.engine.kernel
    }

    pub(super) fn satisfy(&mut self) -> Status {
        match self.search() {
            SearchResult::Solution => {
                _ = self.report(0);
                Status::Solved
            }
            SearchResult::Refuted(_) => Status::Infeasible,
            SearchResult::Limit => self.interruption(),
        }
    }

    /// Searches below the node. The first call starts from the hints.
    pub(super) fn search(&mut self) -> SearchResult {
        if !self.solver.hints.is_empty() {
            let hints = HintOrder::new(std::mem::take(&mut self.solver.hints));
            let result = self.search_for(HINTED_CONFLICTS, Some(hints));
            if result != SearchResult::Limit {
                return result;
            }
            let kernel = self.kernel();
            kernel.backtrack(kernel.node_level());
        }
        self.search_for(u64::MAX, None)
    }

    /// Searches below the node for at most this many conflicts.
    pub(super) fn search_for(
        &mut self,
        conflicts: u64,
        mut hints: Option<HintOrder>,
    ) -> SearchResult {
        let Solver { engine, order, .. } = &mut self.solver;
        let budget = self.budget.part(conflicts, &engine.kernel);
        let result = self.portfolio.run(&mut engine.kernel, &budget, &mut |node: &Node<'_>| {
            let hinted = hints.as_mut().and_then(|hints| hints.decide(node));
            hinted.or_else(|| order.as_mut()?(node))
        });
        self.has_overflowed |=
            !matches!(result, SearchResult::Refuted(_)) && engine.kernel.is_out_of_range();
        if self.has_overflowed { SearchResult::Limit } else { result }
    }

    /// Reads the solution on the trail, and shows it to the callback.
    pub(super) fn report(&mut self, objective: i64) -> ControlFlow<()> {
        let domains = &self.solver.engine.kernel.domains;
        let values = (0..domains.var_count()).map(|index| domains.lower(Var::from_index(index)));
        let solution = self.solution.insert(Solution { values: values.collect(), objective });
        self.solution_count += 1;
        self.solver.callback.as_mut().map_or(ControlFlow::Continue(()), |call| call(solution))
    }

    pub(super) fn is_out_of_budget(&self) -> bool {
        self.has_overflowed || self.budget.is_used_up(&self.solver.engine.kernel)
    }

    /// The status of a solve whose budget is used up.
    pub(super) fn interruption(&self) -> Status {
        if self.budget.is_interrupted() { Status::Interrupted } else { Status::Limit }
    }

    pub(super) fn finish(mut self, status: Status) -> Result<Outcome, Error> {
        if self.has_overflowed {
            return Err(Error::Overflow);
        }
        let core = (status == Status::Infeasible).then(|| self.core());
        Ok(Outcome {
            status,
            solution: self.solution.take(),
            solution_count: self.solution_count,
            bound: None,
            core,
            statistics: self.solver.engine.statistics().since(&self.start),
        })
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.kernel().starts_with_cutoff = false;
        self.kernel().shorten_path(0);
    }
}
