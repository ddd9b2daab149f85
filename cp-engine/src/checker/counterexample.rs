//! What the checker found, in words.

use std::fmt;

use crate::domain::{Bound, Domains};
use crate::engine::Error;

/// An assignment is shown as the values of the checker's own variables.
#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("the model was refused: {0}")]
    Refused(Error),
    #[error("the domains have more than {0} assignments; make them smaller")]
    TooManyAssignments(u128),
    #[error(
        "the assignment {0:?} is accepted, but is no solution (is a check or a watch missing?)"
    )]
    Accepted(Vec<i64>),
    #[error("the solution {0:?} is rejected")]
    Rejected(Vec<i64>),
    #[error("{claim} loses the solution {solution:?}")]
    Lost { claim: Claim, solution: Vec<i64> },
    #[error("{claim} is explained by {reasons:?}, but {untrue:?} did not hold at the time")]
    Untrue { claim: Claim, reasons: Vec<Bound>, untrue: Bound },
    #[error("{claim} is explained by {reasons:?}, which the solution {solution:?} satisfies too")]
    Unfounded { claim: Claim, reasons: Vec<Bound>, solution: Vec<i64> },
}

/// A bound that was inferred, or with none a failure.
#[derive(Clone, Copy, Debug)]
pub(super) struct Claim(pub(super) Option<Bound>);

impl fmt::Display for Claim {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(bound) => write!(formatter, "the inference {bound:?}"),
            None => write!(formatter, "a failure"),
        }
    }
}

/// Why a [`Checker`](crate::Checker) did not pass a constraint: the fault, and the decisions that
/// lead to it. Print it, or `unwrap` the result. `x0` is the first variable, `x1` the second.
#[derive(Clone)]
pub struct Counterexample {
    fault: Box<Fault>,
    decisions: Vec<Bound>,
}

impl Counterexample {
    pub(super) fn of(fault: Fault) -> Self {
        Self { fault: Box::new(fault), decisions: Vec::new() }
    }

    pub(super) fn at(domains: &Domains, fault: Fault) -> Self {
        let decisions = domains.trail().iter().filter(|entry| entry.is_decision());
        let decisions = decisions.map(|entry| entry.var.at_least(entry.new)).collect();
        Self { fault: Box::new(fault), decisions }
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.fault)?;
        if !self.decisions.is_empty() {
            write!(formatter, "\nafter the decisions {:?}", self.decisions)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Counterexample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Counterexample {}
