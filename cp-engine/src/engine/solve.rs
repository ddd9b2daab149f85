//! Solving a model outright, by branch and bound on the objective.
//!
//! The cutoff is an assumption and never a root bound. So every conflict that rests on it names
//! it, and a later solve of the same engine is not cut short by this one's solutions.

use super::Engine;
use crate::domain::{MAX_VALUE, Var};
use crate::search::{Limits, Search, SearchResult, Strategy};

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No solution is better than the one found. Without an objective, any solution is optimal.
    Optimal,
    /// There is no solution.
    Infeasible,
    /// A limit was reached, or the objective left the range of [`MAX_VALUE`].
    Limit,
}

/// A value for each integer variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    values: Vec<i64>,
    objective: i128,
}

impl Solution {
    /// The value of a variable. It panics on one that was made after the solve.
    pub fn value(&self, var: Var) -> i64 {
        if var.is_negated() { -self.values[var.index()] } else { self.values[var.index()] }
    }

    /// The value of the objective; 0 if there is none.
    pub fn objective(&self) -> i128 {
        self.objective
    }
}

/// The result of [`Engine::solve`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How the solve ended.
    pub status: Status,
    /// The best solution found.
    pub solution: Option<Solution>,
}

impl Engine {
    /// Finds a solution that minimises the objective, or any solution if there is none. The engine
    /// ends at the root, ready for more constraints and another solve.
    pub fn solve(&mut self, strategy: Strategy, limits: Limits) -> Outcome {
        let mut budget = limits.starting_from(&self.statistics());
        self.kernel.shorten_path(0);
        let mut scope = self.borrow(strategy);
        let mut search = Search::new(strategy);
        let mut best = None;
        let status = loop {
            match search.run(&mut scope.kernel, &mut budget) {
                SearchResult::Limit => break Status::Limit,
                SearchResult::Refuted(_) if best.is_some() => break Status::Optimal,
                SearchResult::Refuted(_) => break Status::Infeasible,
                SearchResult::Solution => {}
            }
            let solution = best.insert(scope.take_solution());
            let Some(objective) = scope.objective.as_ref().filter(|o| !o.terms.is_empty()) else {
                break Status::Optimal;
            };
            if solution.objective.abs() >= MAX_VALUE.into() {
                break Status::Limit;
            }
            let cutoff = objective.budget.at_most(solution.objective as i64 - 1);
            scope.kernel.set_path(&[cutoff]);
        };
        scope.kernel.shorten_path(0);
        Outcome { status, solution: best }
    }

    /// Reads the solution on the trail, and makes it the hint for the next.
    fn take_solution(&mut self) -> Solution {
        let vars = (0..self.kernel.domains.var_count()).map(Var::from_index);
        let values = vars.clone().map(|var| self.kernel.domains.lower(var)).collect();
        let mut solution = Solution { values, objective: 0 };
        let terms = self.objective.iter().flat_map(|objective| &objective.terms);
        solution.objective =
            terms.map(|&(var, cost)| i128::from(cost) * i128::from(solution.value(var))).sum();
        vars.for_each(|var| self.hint(var, solution.value(var)));
        solution
    }
}
