//! A solve under way: what every goal needs in order to search, to report and to end.

use std::ops::ControlFlow;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Outcome, Solution, Solver, Status};
use crate::domain::Var;
use crate::engine::Error;
use crate::search::{Budget, HintOrder, Kernel, Node, Portfolio, Search, SearchResult, Statistics};

/// The conflicts for which hints come first. Poor ones then cost some milliseconds.
const HINTED_CONFLICTS: u64 = 1_000;

/// The most activity that decision variables and seeds add. One conflict outweighs it.
const TIE_BREAK: f64 = 1e-3;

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
        solver.engine.require_own(solver.decision_vars.iter().map(|&var| var.into()))?;
        break_ties(&mut solver.engine.kernel, &solver.decision_vars, solver.seed);
        let start = solver.engine.statistics();
        let mut budget = solver.limits.starting_from(&start);
        budget.interrupt = solver.interrupt.clone();
        budget.has_uncounted_work = solver.order.is_some();
        solver.engine.kernel.shrinks_conflicts = true;
        solver.engine.kernel.set_path(&solver.assumptions);
        let portfolio = Portfolio::new(solver.is_order_suggested);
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
                _ = self.report(0, None);
                Status::Solved
            }
            SearchResult::Refuted(_) => Status::Infeasible,
            SearchResult::Limit => self.interruption(),
        }
    }

    /// Searches below the node.
    pub(super) fn search(&mut self) -> SearchResult {
        self.search_for(u64::MAX)
    }

    /// Searches below the node for at most this many conflicts. The first call tries the hints before.
    pub(super) fn search_for(&mut self, conflicts: u64) -> SearchResult {
        if !self.solver.hints.is_empty() {
            let hints = HintOrder::new(std::mem::take(&mut self.solver.hints));
            let result = self.run_portfolio(HINTED_CONFLICTS, Some(hints));
            if result != SearchResult::Limit {
                return result;
            }
            let kernel = self.kernel();
            kernel.backtrack(kernel.node_level());
        }
        self.run_portfolio(conflicts, None)
    }

    fn run_portfolio(&mut self, conflicts: u64, mut hints: Option<HintOrder>) -> SearchResult {
        let is_strict = self.solver.has_strict_order();
        let Solver { engine, order, .. } = &mut self.solver;
        let budget = self.budget.part(conflicts, &engine.kernel);
        let decide = &mut |node: &Node<'_>, is_suggested: bool| {
            let hinted = hints.as_mut().and_then(|hints| hints.decide(node));
            hinted.or_else(|| order.as_mut().filter(|_| is_strict || is_suggested)?(node))
        };
        let result = self.portfolio.run(&mut engine.kernel, &budget, decide);
        self.within_range(result)
    }

    /// Like [`search_for`](Self::search_for), with one search in place of the portfolio.
    pub(super) fn search_with(&mut self, search: &mut Search, conflicts: u64) -> SearchResult {
        let kernel = &mut self.solver.engine.kernel;
        let mut budget = self.budget.part(conflicts, kernel);
        budget.has_uncounted_work = false;
        let result = search.run(kernel, &mut budget);
        self.within_range(result)
    }

    /// Turns a result into a limit once a value has left the range.
    fn within_range(&mut self, result: SearchResult) -> SearchResult {
        self.has_overflowed |=
            !matches!(result, SearchResult::Refuted(_)) && self.kernel().is_out_of_range();
        if self.has_overflowed { SearchResult::Limit } else { result }
    }

    /// Reads the solution on the trail, and shows it to the callback.
    pub(super) fn report(&mut self, objective: i64, bound: Option<i64>) -> ControlFlow<()> {
        let domains = &self.solver.engine.kernel.domains;
        let values = (0..domains.var_count()).map(|index| domains.lower(Var::from_index(index)));
        let solution =
            self.solution.insert(Solution { values: values.collect(), objective, bound });
        self.solution_count += 1;
        self.solver.callback.as_mut().map_or(ControlFlow::Continue(()), |call| call(solution))
    }

    /// The work of this solve so far.
    pub(super) fn work(&self) -> u64 {
        self.solver.engine.kernel.domains.work - self.start.work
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
        self.kernel().shrinks_conflicts = false;
        self.kernel().shorten_path(0);
        self.kernel().history.activities.resume();
    }
}

/// Puts the decision variables first among those of equal activity, and shuffles by the seed.
fn break_ties(kernel: &mut Kernel, decision_vars: &[Var], seed: u64) {
    let activities = &mut kernel.history.activities;
    for (place, &var) in decision_vars.iter().enumerate() {
        activities.raise(var, TIE_BREAK * (2.0 - place as f64 / decision_vars.len() as f64));
    }
    if seed != 0 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        for var in (0..kernel.domains.var_count()).map(Var::from_index) {
            activities.raise(var, TIE_BREAK * random.random::<f64>());
        }
    }
}
