//! The trait for propagators beyond the built-in ones, and what each of its methods may touch.

use super::reasons::Reasons;
use super::step::checked_move;
use crate::domain::{
    Bound, Domains, Failure, Level, MAX_VALUE, Position, Reason, Trailed, UNBOUNDED, Var,
};

/// A constraint that tightens bounds and can say why.
///
/// It must remove no solution, and it must fail when all its variables are fixed to values that
/// violate it. It runs when it is added, and again after each change of a watched bound, its own
/// changes included. `Checker`, behind the feature `checker`, tests all of this by enumeration.
///
/// Limits are looked at between propagations, never inside one. So propagators that could raise each
/// other's bounds one step at a time, as `x < y` and `y < x` would, need narrow domains.
///
/// The engine learns from a failure by asking why each bound was inferred. The fewer and weaker
/// the bounds in the answer, the more it learns. There are three ways to answer:
///
/// | call | the reason is |
/// |---|---|
/// | [`Inference::infer`], with no [`explain`](Self::explain) of your own | every watched variable's bounds |
/// | [`Inference::infer_because`] | given on the spot |
/// | [`Inference::infer`] or [`Inference::infer_noting`], with your own `explain` | built only if it is needed |
///
/// ```
/// use cp_engine::{Engine, Failure, Inference, Propagator, Var};
///
/// /// The variable, which has a lower bound, is even.
/// struct Even(Var);
///
/// impl Propagator for Even {
///     fn watches(&self) -> Vec<Var> {
///         vec![self.0]
///     }
///
///     fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure> {
///         let (var, lower) = (self.0, inference.lower(self.0));
///         inference.infer_because(var.at_least(lower + (lower & 1)), [var.at_least(lower)])
///     }
/// }
///
/// let mut engine = Engine::new();
/// let x = engine.new_integer(3..=9)?;
/// engine.add_propagator(Even(x))?;
/// assert_eq!(engine.lower(x), Some(4));
/// # Ok::<(), cp_engine::Error>(())
/// ```
pub trait Propagator: Send {
    /// The variables whose lower bounds wake the propagator. Name `-x` for the upper bound of `x`.
    fn watches(&self) -> Vec<Var>;

    /// Infers bounds from the present ones, or fails.
    fn propagate(&mut self, inference: &mut Inference<'_>) -> Result<(), Failure>;

    /// Gives bounds that, with the constraint, imply `bound`: one that the propagator inferred, or
    /// a weaker one. With no bound, gives bounds that contradict the constraint after
    /// [`Inference::fail`].
    ///
    /// The default names both bounds of every watched variable.
    fn explain(&self, bound: Option<Bound>, explanation: &mut Explanation<'_>) {
        _ = bound;
        for var in self.watches().into_iter().flat_map(|var| [var, -var]) {
            let lower = explanation.lower(var);
            if lower != UNBOUNDED {
                explanation.add(var.at_least(lower));
            }
        }
    }

    /// When the propagator runs, among those that are awake. The engine asks once.
    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}

/// When a [`Propagator`] runs, among those that are awake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// Before the linear rows. For a run that visits each variable about once.
    Cheap,
    /// When nothing else has more to infer, so that one run sees many changes.
    Costly,
}

/// A propagator's view of the engine while it propagates.
///
/// A missing lower bound reads as `-i64::MAX` and a missing upper bound as `i64::MAX`.
pub struct Inference<'a> {
    pub(super) domains: &'a mut Domains,
    pub(super) reasons: &'a mut Reasons,
    pub(super) subscriber: u32,
}

impl Inference<'_> {
    /// The present lower bound.
    #[inline]
    pub fn lower(&self, var: Var) -> i64 {
        self.domains.lower(var)
    }

    /// The present upper bound.
    #[inline]
    pub fn upper(&self, var: Var) -> i64 {
        self.domains.upper(var)
    }

    /// The value of a variable that is fixed.
    #[inline]
    pub fn value(&self, var: Var) -> Option<i64> {
        self.domains.is_fixed(var).then(|| self.lower(var))
    }

    /// Whether the bound holds now. Ask for `!bound` to learn whether it is ruled out.
    #[inline]
    pub fn is_true(&self, bound: Bound) -> bool {
        self.domains.is_true(bound)
    }

    /// Makes the bound hold. Fails if its opposite does.
    #[inline]
    pub fn infer(&mut self, bound: Bound) -> Result<(), Failure> {
        if self.says_nothing(bound) {
            return Ok(());
        }
        self.domains.infer(bound, Reason::Subscriber(self.subscriber))
    }

    /// Like [`infer`](Self::infer), with a number that [`Explanation::note`] gives back: which rule
    /// applied, say, or to which element.
    pub fn infer_noting(&mut self, bound: Bound, note: usize) -> Result<(), Failure> {
        if self.says_nothing(bound) {
            return Ok(());
        }
        let reason = self.reasons.note(self.subscriber, note, self.domains.level());
        self.domains.infer(bound, reason)
    }

    /// Like [`infer`](Self::infer), with `reasons` that hold now and, with the constraint, imply
    /// the bound. [`Propagator::explain`] is not called for it.
    pub fn infer_because(
        &mut self,
        bound: Bound,
        reasons: impl IntoIterator<Item = Bound>,
    ) -> Result<(), Failure> {
        if self.says_nothing(bound) {
            return Ok(());
        }
        let reason = self.reasons.state(reasons, self.domains.level());
        self.domains.infer(bound, reason)
    }

    /// The failure to return when the present bounds violate the constraint.
    pub fn fail(&self) -> Failure {
        Failure::of(Reason::Subscriber(self.subscriber))
    }

    /// The failure to return when `reasons` hold now and contradict the constraint.
    pub fn fail_because(&mut self, reasons: impl IntoIterator<Item = Bound>) -> Failure {
        Failure::of(self.reasons.state(reasons, self.domains.level()))
    }

    /// The present value of a trailed number.
    #[inline]
    pub fn get(&self, handle: Trailed) -> i64 {
        self.domains.trailed.get(handle)
    }

    /// Changes a trailed number until the engine backtracks.
    #[inline]
    pub fn set(&mut self, handle: Trailed, value: i64) {
        let level = self.domains.level();
        self.domains.trailed.set(handle, value, level);
    }

    /// Adds to the engine's [work](crate::Statistics::work), about one step for each element that
    /// a run visits. Limits are checked by that count, so a long run should report itself.
    #[inline]
    pub fn count_work(&mut self, steps: usize) {
        self.domains.work = self.domains.work.saturating_add(steps as u64);
    }

    /// The bound to infer, if any, for a variable that is proved to be at least `proved`.
    pub(crate) fn worthwhile(&mut self, var: Var, proved: i128) -> Result<Option<Bound>, Failure> {
        checked_move(var, proved, self.domains)
    }

    /// Whether the bound holds already, or was worked out from a missing one.
    #[inline]
    fn says_nothing(&self, bound: Bound) -> bool {
        self.is_true(bound) || bound.value() < -MAX_VALUE
    }

    pub(crate) fn is_at_root(&self) -> bool {
        self.level() == 0
    }

    pub(crate) fn level(&self) -> Level {
        self.domains.level()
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
    pub(crate) note: Option<usize>,
}

impl Explanation<'_> {
    /// The lower bound at the time of the inference.
    #[inline]
    pub fn lower(&self, var: Var) -> i64 {
        self.domains.lower_before(var, self.position)
    }

    /// The upper bound at the time of the inference.
    #[inline]
    pub fn upper(&self, var: Var) -> i64 {
        -self.lower(-var)
    }

    /// Whether the bound held at the time of the inference.
    #[inline]
    pub fn is_true(&self, bound: Bound) -> bool {
        self.domains.is_true(bound) && self.lower(bound.var) >= bound.value
    }

    /// The note of an inference that was made by [`Inference::infer_noting`].
    pub fn note(&self) -> Option<usize> {
        self.note
    }

    /// Adds a bound that held at the time of the inference.
    #[inline]
    pub fn add(&mut self, bound: Bound) {
        if !self.domains.holds_at_root(bound) {
            self.bounds.push(bound);
        }
    }

    /// The strongest lower bound that adds nothing to the conflict.
    pub(super) fn free_lower(&self, var: Var) -> i64 {
        self.domains.root_lower(var).max(self.in_conflict[var.slot()])
    }
}
