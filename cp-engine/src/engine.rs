//! The public face of the engine: building a model, standing at a node, borrowing, and solving.

mod build;
mod constraints;
mod error;
mod linear;
mod node;
mod reduced_costs;
mod scope;
mod solve;
mod structure;
mod terms;
mod tour;
mod values;
mod variables;

use hashbrown::{HashMap, HashSet};

pub use error::Error;
pub use scope::Scope;
pub use solve::{Core, Outcome, Solution, Solver, Status};
pub(crate) use structure::{Costs, Lookup};

use crate::domain::{AnyVar, Bound, Reason, UNBOUNDED, Var, decode_real};
use crate::search::{DebugSolution, Kernel, Statistics};

/// A model, and all that has been learned about it.
///
/// Build the model with the `new_` and `add` methods, then ask a [`solver`](Self::solver). The
/// [crate's front page](crate) is a tutorial.
///
/// Methods that return a `Result` with an [`Error`] refuse a variable of another engine if they can
/// tell. The others panic on one that is out of range, as indexing a slice does.
#[derive(Default)]
pub struct Engine {
    pub(crate) kernel: Kernel,
    objective: Option<Objective>,
    /// The integers that the user made, as against auxiliary ones.
    stated: Vec<Var>,
    values: values::Values,
    /// The Booleans that stand for lower bounds of unnegated variables.
    booleans: HashMap<Bound, Bound>,
    /// A literal that always holds, once one has been needed.
    truth: Option<Bound>,
    /// The objective variable of each sum that a solver has minimised.
    objective_vars: HashMap<Vec<(Var, i64)>, Var>,
    /// The pairs of tasks, as start, offset and duration, that have a literal for their order.
    pub(crate) ordered_pairs: HashSet<[(Var, i64, i64); 2]>,
    pub(crate) structure: structure::Structure,
    /// The circuits, by their place in the structure, that bound each objective variable.
    bounded_tours: HashSet<(usize, Var)>,
}

/// The objective of a search that is driven from outside.
struct Objective {
    /// The variable that the objective may not exceed.
    objective_var: Var,
    row: Reason,
}

fn finite(stored: i64) -> Option<i64> {
    (stored != UNBOUNDED).then_some(stored)
}

impl Engine {
    /// An engine with no variables.
    pub fn new() -> Self {
        Self::default()
    }
}

/// # Low level: bounds and history
impl Engine {
    fn objective_var(&self) -> Option<Var> {
        self.objective.as_ref().map(|objective| objective.objective_var)
    }

    /// The present lower bound, if there is one.
    #[inline]
    pub fn lower(&self, var: Var) -> Option<i64> {
        finite(self.kernel.domains.lower(var))
    }

    /// The present upper bound, if there is one.
    #[inline]
    pub fn upper(&self, var: Var) -> Option<i64> {
        self.lower(-var).map(|lower| -lower)
    }

    /// The present lower and upper bound of a variable of either kind. A missing one is infinite.
    #[inline]
    pub fn bounds(&self, var: impl Into<AnyVar>) -> (f64, f64) {
        let (var, domains) = (var.into(), &self.kernel.domains);
        as_numbers(var, domains.lower(var.untyped()), domains.lower(-var.untyped()))
    }

    /// The bounds at the root, which hold in every solution.
    #[inline]
    pub fn root_bounds(&self, var: impl Into<AnyVar>) -> (f64, f64) {
        let (var, domains) = (var.into(), &self.kernel.domains);
        as_numbers(var, domains.root_lower(var.untyped()), domains.root_lower(-var.untyped()))
    }

    /// Whether the bound holds now.
    #[inline]
    pub fn is_true(&self, bound: Bound) -> bool {
        self.kernel.domains.is_true(bound)
    }

    /// How many bounds have followed from deciding this one, on average, in any search or path.
    pub fn mean_inferences(&self, bound: Bound) -> f64 {
        self.kernel.history.inferences.of_bound(bound)
    }

    /// How much the variable has taken part in recent conflicts. A fresh conflict counts 1.
    pub fn activity(&self, var: Var) -> f64 {
        self.kernel.history.activities.score(var)
    }

    /// Adds to a variable's [activity](Self::activity), so that searches decide it sooner. An
    /// amount that is not positive and finite is ignored.
    pub fn raise_activity(&mut self, var: Var, amount: f64) {
        if amount > 0.0 && amount.is_finite() {
            self.kernel.history.activities.raise(var, amount);
        }
    }

    /// Suggests a value, which [`Phase::Hint`](crate::Phase::Hint) always tries first.
    pub fn set_phase_hint(&mut self, var: Var, value: i64) {
        self.kernel.history.phases.set_hint(var, value);
    }

    /// Makes searches forget the values that they remember, and start again from the hints.
    pub fn rephase(&mut self) {
        self.kernel.history.phases.rephase();
    }

    /// The learned disjunctions that are stored now. They may name variables that the engine made.
    pub fn conflicts(&self) -> impl Iterator<Item = &[Bound]> {
        self.kernel.propagators.disjunctions.learned_from(0)
    }

    /// Those of the [`conflicts`](Self::conflicts) that have been stored since the last call. With
    /// this, passing them on to other engines costs only what is new.
    pub fn take_new_conflicts(&mut self) -> impl Iterator<Item = &[Bound]> {
        let store = &mut self.kernel.propagators.disjunctions;
        let first = std::mem::replace(&mut store.taken, store.records.len());
        store.learned_from(first)
    }

    /// What the engine has done so far.
    pub fn statistics(&self) -> Statistics {
        Statistics { work: self.kernel.domains.work, ..self.kernel.statistics }
    }

    /// For debugging: checks all that the engine derives from now on against a solution of the
    /// finished model. Give no values to stop checking.
    pub fn expect_solution(&mut self, values: &[(AnyVar, f64)]) {
        let Kernel { domains, propagators, debug_solution, .. } = &mut self.kernel;
        let given = values.iter().map(|&(var, value)| (var.untyped(), value));
        *debug_solution = (!values.is_empty())
            .then(|| DebugSolution::new(given, &propagators.groups.definitions, domains));
    }

    /// The first derivation that cut off the [expected solution](Self::expect_solution).
    pub fn violated_expectation(&self) -> Option<&str> {
        self.kernel.debug_solution.as_ref()?.violation.as_deref()
    }
}

#[inline]
fn as_numbers(var: AnyVar, lower: i64, twin_lower: i64) -> (f64, f64) {
    let number = |stored: i64| match var {
        AnyVar::Integer(_) if stored != UNBOUNDED => stored as f64,
        _ => decode_real(stored),
    };
    (number(lower), 0.0 - number(twin_lower))
}
