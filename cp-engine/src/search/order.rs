//! Search orders from outside the engine: the user's own, and that of a list of hints.

use super::Kernel;
use super::branching::towards;
use crate::domain::{Bound, Domains, Level, MAX_VALUE, Var};

/// Names the next decision, or leaves it to the engine.
pub(crate) type Order<'a> = dyn FnMut(&Node<'_>) -> Option<Bound> + 'a;

/// The bounds at the node where a [search order](crate::Solver::order) is to decide.
///
/// A missing lower bound reads as `-i64::MAX` and a missing upper bound as `i64::MAX`. The methods
/// panic on a variable that the engine does not have.
pub struct Node<'a> {
    kernel: &'a Kernel,
    domains: &'a Domains,
}

impl<'a> Node<'a> {
    pub(super) fn new(kernel: &'a Kernel) -> Self {
        Self { kernel, domains: &kernel.domains }
    }

    /// The number of decisions and assumptions that lead to the node. If it is no greater than at
    /// the last call of the order, the search has backtracked.
    pub fn depth(&self) -> usize {
        self.domains.level() as usize
    }

    /// The [conflicts](crate::Statistics::conflicts) since the engine was made.
    pub fn conflicts(&self) -> u64 {
        self.kernel.statistics.conflicts
    }

    /// The variable's [activity](crate::Engine::activity).
    pub fn activity(&self, var: Var) -> f64 {
        self.kernel.history.activities.score(var)
    }

    /// The present lower bound.
    pub fn lower(&self, var: Var) -> i64 {
        self.domains.lower(var)
    }

    /// The present upper bound.
    pub fn upper(&self, var: Var) -> i64 {
        self.domains.upper(var)
    }

    /// Whether the variable has one value left.
    pub fn is_fixed(&self, var: Var) -> bool {
        self.domains.is_fixed(var)
    }

    /// Whether the literal holds now. It is false if its opposite holds.
    pub fn is_true(&self, literal: Bound) -> bool {
        self.domains.is_true(literal)
    }

    /// Whether the literal can be decided, wherever it comes from.
    pub(super) fn is_open(&self, literal: Bound) -> bool {
        literal.var.index() < self.domains.var_count()
            && !self.domains.is_real(literal.var)
            && (-MAX_VALUE..=MAX_VALUE + 1).contains(&literal.value())
            && !self.is_true(literal)
            && !self.is_true(!literal)
    }
}

/// Fixes variables one after another, each as near to its hinted value as it can be.
pub(crate) struct HintOrder {
    hints: Vec<(Var, i64)>,
    /// The hints before this one were fixed on `level`.
    next: usize,
    level: Level,
}

impl HintOrder {
    pub(crate) fn new(hints: Vec<(Var, i64)>) -> Self {
        Self { hints, next: 0, level: 0 }
    }

    pub(crate) fn decide(&mut self, node: &Node<'_>) -> Option<Bound> {
        if std::mem::replace(&mut self.level, node.domains.level()) >= self.level {
            self.next = 0;
        }
        self.next +=
            self.hints[self.next..].iter().take_while(|hint| node.is_fixed(hint.0)).count();
        self.hints.get(self.next).map(|&(var, value)| towards(var, value, node.domains))
    }
}
