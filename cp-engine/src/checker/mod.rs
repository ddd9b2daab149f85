//! Testing a constraint against a plain predicate, by enumeration.
//!
//! Every assignment is first made on the engine, in a random order, and must be accepted exactly if
//! the predicate says so. That also gives each solution's values for the variables that the
//! constraint made for itself. Random walks then check each inference against those solutions.

mod counterexample;
mod referee;

use std::ops::RangeInclusive;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub use counterexample::Counterexample;
use counterexample::Fault;
pub(crate) use referee::Referee;

use crate::domain::{Bound, MAX_VALUE, Var};
use crate::engine::{Engine, Error};
use crate::search::{DebugSolution, Kernel};

/// The most assignments that are enumerated. They take some seconds.
const MOST_ASSIGNMENTS: u128 = 1_000_000;

/// Enough decisions to reach most nodes of a constraint over a few small domains.
const DEFAULT_STEPS: usize = 2_000;

/// One step in this many goes back to an earlier node.
const BACKTRACK_ODDS: u32 = 6;

/// Tests a [`Propagator`](crate::Propagator) of your own, or any other way to state a constraint.
/// It needs the feature `checker`.
///
/// Give it small domains, a function that adds the constraint, and the constraint's meaning as a
/// predicate. It checks that:
///
/// - each full assignment fails exactly if the predicate rejects it, in a random order of fixing;
/// - no inference or failure loses a solution, also after backtracking;
/// - every bound of an explanation held at the time of the inference;
/// - an explanation implies its bound, and is also right for the weakest and a middling one that
///   the engine might ask about instead.
///
/// ```
/// use cp_engine::{Checker, Failure, Inference, Propagator, Var};
///
/// /// `small ≤ large`, with a reason that is `slip` too weak.
/// struct AtMost { small: Var, large: Var, slip: i64 }
///
/// impl Propagator for AtMost {
///     fn watches(&self) -> Vec<Var> {
///         vec![self.small]
///     }
///
///     fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
///         let least = inference.lower(self.small);
///         inference.infer_because(self.large.at_least(least), [self.small.at_least(least - self.slip)])
///     }
/// }
///
/// let check = |slip| {
///     Checker::new([0..=4, -2..=3]).check(
///         |engine, vars| engine.add_propagator(AtMost { small: vars[0], large: vars[1], slip }),
///         |values| values[0] <= values[1],
///     )
/// };
/// assert!(check(0).is_ok());
/// println!("{}", check(1).unwrap_err());
/// ```
#[derive(Clone, Debug)]
pub struct Checker {
    domains: Vec<RangeInclusive<i64>>,
    steps: usize,
    seed: u64,
}

impl Checker {
    /// A checker for one variable in each domain. They may have a million assignments in all.
    pub fn new(domains: impl IntoIterator<Item = RangeInclusive<i64>>) -> Self {
        Self { domains: domains.into_iter().collect(), steps: DEFAULT_STEPS, seed: 0 }
    }

    /// Sets how many random decisions have their inferences checked. The default is 2,000.
    #[must_use]
    pub fn steps(self, steps: usize) -> Self {
        Self { steps, ..self }
    }

    /// Seeds the random choices. The same seed gives the same result.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Checks the constraint that `add` puts on the variables against `is_solution`, which is given
    /// their values. Both see the variables in the order of the domains.
    ///
    /// `add` may make more variables. An assignment is accepted if they have any values that fit.
    pub fn check(
        &self,
        add: impl FnOnce(&mut Engine, &[Var]) -> Result<(), Error>,
        mut is_solution: impl FnMut(&[i64]) -> bool,
    ) -> Result<(), Counterexample> {
        let refused = |error| Counterexample::of(Fault::Refused(error));
        let mut engine = Engine::new();
        let vars = self.domains.iter().map(|domain| engine.new_integer(domain.clone()));
        let vars = vars.collect::<Result<Vec<_>, _>>().map_err(refused)?;
        let widths = self.domains.iter().map(|domain| domain.end().abs_diff(*domain.start()) + 1);
        if widths.map(u128::from).fold(1, u128::saturating_mul) > MOST_ASSIGNMENTS {
            return Err(Counterexample::of(Fault::TooManyAssignments(MOST_ASSIGNMENTS)));
        }
        add(&mut engine, &vars).map_err(refused)?;
        engine.kernel.shorten_path(0);
        let random = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let mut trial = Trial { kernel: engine.kernel, vars, random };
        let mut solutions = Vec::new();
        for values in assignments(&self.domains) {
            solutions.extend(trial.assign(&values, is_solution(&values))?);
        }
        trial.walk(&solutions, self.steps)
    }
}

/// Every choice of one value from each of some domains that are not empty.
pub(crate) fn assignments(domains: &[RangeInclusive<i64>]) -> impl Iterator<Item = Vec<i64>> {
    let first = domains.iter().map(|domain| *domain.start()).collect();
    std::iter::successors(Some(first), |values: &Vec<i64>| {
        let place = (0..values.len()).rfind(|&place| values[place] < *domains[place].end())?;
        let restarted = domains[place + 1..].iter().map(|domain| *domain.start());
        Some(values[..place].iter().copied().chain([values[place] + 1]).chain(restarted).collect())
    })
}

struct Trial {
    kernel: Kernel,
    /// The variables that the predicate speaks of.
    vars: Vec<Var>,
    random: Xoshiro256PlusPlus,
}

impl Trial {
    /// Makes an assignment, and gives the values of all variables if it is a solution.
    fn assign(
        &mut self,
        values: &[i64],
        is_solution: bool,
    ) -> Result<Option<DebugSolution>, Counterexample> {
        let sides = |(var, &value): (&Var, &i64)| [var.at_least(value), var.at_most(value)];
        let mut decisions: Vec<Bound> = self.vars.iter().zip(values).flat_map(sides).collect();
        decisions.shuffle(&mut self.random);
        let is_accepted = !self.kernel.is_infeasible
            && decisions.iter().all(|&decision| self.holds_after(decision))
            && self.complete();
        if is_accepted != is_solution {
            let values = values.to_vec();
            let fault = if is_accepted { Fault::Accepted(values) } else { Fault::Rejected(values) };
            return Err(Counterexample::at(&self.kernel.domains, fault));
        }
        let solution = is_accepted.then(|| DebugSolution::of_fixed(&self.kernel.domains));
        self.kernel.backtrack(0);
        Ok(solution)
    }

    /// Decides a bound, and says whether that did not fail.
    fn holds_after(&mut self, decision: Bound) -> bool {
        !self.kernel.domains.is_false(decision) && self.kernel.decide(decision).is_ok()
    }

    fn open_vars(&self) -> impl Iterator<Item = Var> {
        let Kernel { domains, history, .. } = &self.kernel;
        let vars = (0..domains.var_count()).map(Var::from_index);
        vars.filter(|&var| history.activities.may_decide(var) && !domains.is_fixed(var))
    }

    /// Fixes the variables that are left, by bisection and with no learning, if that can be done.
    fn complete(&mut self) -> bool {
        // The other side of each decision, with the level that it is to be tried on.
        let mut untried = Vec::new();
        loop {
            let Some(var) = self.open_vars().next() else { return true };
            let (lower, upper) = self.range(var);
            let mut decision = var.at_most(lower + (upper - lower) / 2);
            if lower < upper {
                untried.push((self.kernel.domains.level(), !decision));
            } else if self.kernel.domains.is_true(decision) {
                decision = var.at_least(lower);
            }
            while !self.holds_after(decision) {
                let Some((level, other)) = untried.pop() else { return false };
                self.kernel.backtrack(level);
                decision = other;
            }
        }
    }

    fn range(&self, var: Var) -> (i64, i64) {
        let domains = &self.kernel.domains;
        (
            domains.lower(var).clamp(-MAX_VALUE, MAX_VALUE),
            domains.upper(var).clamp(-MAX_VALUE, MAX_VALUE),
        )
    }

    /// Goes up and down the tree at random, and has each node's inferences judged.
    fn walk(&mut self, solutions: &[DebugSolution], steps: usize) -> Result<(), Counterexample> {
        let referee = Referee::new(solutions, &self.vars);
        if self.kernel.is_infeasible {
            return Ok(());
        }
        for _ in 0..steps {
            let Some(decision) = self.random_decision(solutions) else { break };
            let result = self.kernel.decide(decision);
            referee.judge(&self.kernel, result)?;
            let is_leaf = result.is_err() || self.open_vars().next().is_none();
            if is_leaf || self.random.random_ratio(1, BACKTRACK_ODDS) {
                let level = self.random.random_range(0..self.kernel.domains.level());
                self.kernel.backtrack(level);
            }
        }
        Ok(())
    }

    /// A bound that is neither true nor false. Half of them lie at a value of some solution, since
    /// a value drawn from a wide domain would only fail.
    fn random_decision(&mut self, solutions: &[DebugSolution]) -> Option<Bound> {
        let open: Vec<Var> = self.open_vars().collect();
        let var = *open.choose(&mut self.random)?;
        let var = if self.random.random() { var } else { -var };
        let (lower, upper) = self.range(var);
        let known = solutions.choose(&mut self.random).and_then(|solution| solution.value(var));
        let value = known.filter(|_| self.random.random());
        let value = value.unwrap_or_else(|| self.random.random_range(lower..=upper));
        Some(var.at_least(value.max(lower + 1).min(upper)))
    }
}

#[cfg(test)]
mod tests;
