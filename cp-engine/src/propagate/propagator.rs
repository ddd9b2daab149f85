//! The trait for propagators beyond the built-in ones, and what each of its methods may touch.

use crate::domain::{Bound, Domains, Failure, Position, Reason, Trailed, Var};

/// A constraint that tightens bounds and can say why.
///
/// It must remove no solution, and it must fail when all its variables are fixed to values that
/// violate it. It is run again after each change of a watched bound, its own changes included.
pub trait Propagator: Send {
    /// The variables whose lower bounds wake the propagator. Name `-x` for the upper bound of `x`.
    fn watches(&self) -> Vec<Var>;

    /// Infers bounds from the present ones, or fails.
    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure>;

    /// Gives bounds that, with the constraint, imply `bound`: one that the propagator inferred, or
    /// a weaker one. With no bound, gives bounds that contradict the constraint after
    /// [`Inference::fail`].
    fn explain(&self, bound: Option<Bound>, explanation: &mut Explanation<'_>);
}

/// A propagator's view of the engine while it propagates.
///
/// A missing lower bound reads as `-i64::MAX` and a missing upper bound as `i64::MAX`.
pub struct Inference<'a> {
    pub(super) domains: &'a mut Domains,
    pub(super) reason: Reason,
}

impl Inference<'_> {
    /// The present lower bound.
    pub fn lower(&self, var: Var) -> i64 {
        self.domains.lower(var)
    }

    /// The present upper bound.
    pub fn upper(&self, var: Var) -> i64 {
        self.domains.upper(var)
    }

    /// Whether the bound holds now.
    pub fn is_true(&self, bound: Bound) -> bool {
        self.domains.is_true(bound)
    }

    /// Makes the bound hold. Fails if its opposite does.
    pub fn infer(&mut self, bound: Bound) -> Result<(), Failure> {
        self.domains.infer(bound, self.reason)
    }

    /// The failure to return when the present bounds violate the constraint.
    pub fn fail(&self) -> Failure {
        Failure::of(self.reason)
    }

    /// The present value of a trailed number.
    pub fn get(&self, handle: Trailed) -> i64 {
        self.domains.trailed.get(handle)
    }

    /// Changes a trailed number until the engine backtracks.
    pub fn set(&mut self, handle: Trailed, value: i64) {
        let level = self.domains.level();
        self.domains.trailed.set(handle, value, level);
    }
}

/// A propagator's view of the engine while it explains: the bounds as they were when it inferred.
pub struct Explanation<'a> {
    pub(crate) domains: &'a Domains,
    pub(crate) position: Position,
    /// By slot, the strongest bound that the conflict already holds. Naming it again is free.
    pub(crate) in_conflict: &'a [i64],
    pub(crate) bounds: &'a mut Vec<Bound>,
    /// Scratch space for ranking bounds by the slack that dropping each would cost.
    pub(crate) priced: &'a mut Vec<(f64, Var)>,
}

impl Explanation<'_> {
    /// The lower bound at the time of the inference.
    pub fn lower(&self, var: Var) -> i64 {
        self.domains.lower_before(var, self.position)
    }

    /// The upper bound at the time of the inference.
    pub fn upper(&self, var: Var) -> i64 {
        -self.lower(-var)
    }

    /// Whether the bound held at the time of the inference.
    pub fn is_true(&self, bound: Bound) -> bool {
        self.domains.is_true(bound) && self.lower(bound.var) >= bound.value
    }

    /// Adds a bound that held at the time of the inference.
    pub fn add(&mut self, bound: Bound) {
        debug_assert!(self.is_true(bound), "{bound:?} did not hold");
        if !self.domains.holds_at_root(bound) {
            self.bounds.push(bound);
        }
    }

    /// The strongest lower bound that adds nothing to the conflict.
    pub(super) fn free_lower(&self, var: Var) -> i64 {
        self.domains.root_lower(var).max(self.in_conflict[var.slot()])
    }
}
