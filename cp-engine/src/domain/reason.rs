//! Who set a bound. A reason is only a name: the explanation is built when analysis asks for it.

use super::{Bound, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// A decision, or a fact at the root. It is never explained.
    Given,
    /// This 0/1 variable is at its larger value, and shares a clique with the opposite fact.
    Clique(Var),
    /// The disjunction that starts at this offset of the arena.
    Disjunction(u32),
    Knapsack(u32),
    IntegerRow(u32),
    /// The arc of a difference constraint raised its target.
    Difference(u32),
    /// The arc of a difference constraint cannot hold, so its condition is false.
    BrokenDifference(u32),
    RealRow(u32),
    /// A row that is kept only while bounds on the trail rest on it.
    PassingRow(u32),
    /// A propagator that subscribes to variables.
    Subscriber(u32),
    /// A subscriber that left this note.
    Noted(u32),
    /// A subscriber that stated this reason as it inferred.
    Stated(u32),
    /// No value is beyond [`MAX_VALUE`](super::MAX_VALUE). That needs no explanation.
    Range,
}

/// A propagator found that the present bounds hold no solution.
#[derive(Clone, Copy, Debug)]
pub struct Failure {
    pub(crate) reason: Reason,
    /// The bound that the propagator inferred although its opposite holds, if it failed that way.
    pub(crate) refused: Option<Bound>,
}

impl Failure {
    pub(crate) fn of(reason: Reason) -> Self {
        Self { reason, refused: None }
    }
}
