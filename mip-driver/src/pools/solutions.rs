//! The best few solutions. Two count as the same if they agree on every integer variable, since
//! the values of the others can usually be varied without end.

use crate::control::Options;
use crate::model::{Model, Solution};
use crate::numerics::Side;
use crate::problem::{Implication, Problem};

pub(crate) struct SolutionPool {
    capacity: usize,
    /// The columns that tell solutions apart.
    integers: Vec<usize>,
    /// The factor from the user's objective to the solver's.
    sign: f64,
    /// Best first, and among equals the oldest. Empty if only the best is wanted.
    solutions: Vec<Solution>,
    /// The solutions that have been taken out of the problem.
    excluded: Vec<Solution>,
}

impl SolutionPool {
    pub(crate) fn new(model: &Model, options: &Options) -> Self {
        let is_integer =
            |&column: &usize| !options.relax && model.columns[column].kind.is_integer();
        let integers: Vec<usize> = (0..model.variable_count()).filter(is_integer).collect();
        let capacity = if integers.is_empty() { 1 } else { options.kept_solutions };
        Self { capacity, integers, sign: model.sign(), solutions: Vec::new(), excluded: Vec::new() }
    }

    pub(super) fn insert(&mut self, solution: &Solution) {
        let is_as_good = |kept: &Solution| self.cost(kept) <= self.cost(solution);
        let place = self.solutions.partition_point(is_as_good);
        let twin = self.solutions.iter().position(|kept| self.are_same(kept, solution));
        if self.capacity > 1 && twin.is_none_or(|twin| twin >= place) {
            self.solutions.insert(place, solution.clone());
            if let Some(twin) = twin {
                self.solutions.remove(twin + 1);
            }
            self.solutions.truncate(self.capacity);
        }
    }

    /// Whether the solution after those that are known to be the best is still to be sought.
    pub(crate) fn wants_another(&self) -> bool {
        self.excluded.len() + 1 < self.capacity && self.best_remaining().is_some()
    }

    /// Takes the best solution that the problem still has out of it. Returns the objective of the
    /// best that is known to remain, as the solver minimises it.
    pub(crate) fn exclude_best(&mut self, problem: &mut Problem) -> f64 {
        if let Some(best) = self.best_remaining().cloned() {
            require_difference(problem, &self.integers, &best.values);
            self.excluded.push(best);
        }
        self.best_remaining().map_or(f64::INFINITY, |solution| self.cost(solution))
    }

    /// All but the best.
    pub(crate) fn into_others(self) -> Vec<Solution> {
        self.solutions.into_iter().skip(1).collect()
    }

    fn best_remaining(&self) -> Option<&Solution> {
        self.solutions
            .iter()
            .find(|kept| !self.excluded.iter().any(|gone| self.are_same(kept, gone)))
    }

    fn cost(&self, solution: &Solution) -> f64 {
        self.sign * solution.objective
    }

    fn are_same(&self, first: &Solution, second: &Solution) -> bool {
        self.integers.iter().all(|&column| first.values[column] == second.values[column])
    }
}

/// Adds the row that says that some integer leaves its value. One at a bound counts with its
/// distance from there, and any other with two binaries that push it down or up.
fn require_difference(problem: &mut Problem, integers: &[usize], values: &[f64]) {
    let (mut entries, mut least) = (Vec::new(), 1.0);
    for &column in integers {
        let value = values[column];
        if value == problem.lower[column] || value == problem.upper[column] {
            let direction = if value == problem.lower[column] { 1.0 } else { -1.0 };
            entries.push((column, direction));
            least += direction * value;
        } else {
            for (side, bound) in [(Side::Upper, value - 1.0), (Side::Lower, value + 1.0)] {
                let trigger = problem.add_column(0.0, 0.0, 1.0, true);
                problem.implications.push(Implication { trigger, when: true, column, side, bound });
                entries.push((trigger, 1.0));
            }
        }
    }
    entries.sort_unstable_by_key(|&(column, _)| column);
    problem.add_row(least, entries, f64::INFINITY);
}
