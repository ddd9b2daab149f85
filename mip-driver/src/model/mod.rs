//! The user's model, its solutions, and the checks of one against the other.

mod build;
mod bulk;
mod change;
mod check;
mod coefficient_range;
mod definition;
mod error;
mod exact_check;
mod expression;
mod general;
mod incremental;
mod inspect;
mod names;
mod objectives;
mod solution;

pub(crate) use check::{Miss, is_plainly_met, is_within, misses};
pub(crate) use definition::Column;
pub use definition::{Indicator, Model, Row, Sense, Sos, SosKind, Variable, VariableKind};
pub use error::ModelError;
pub use exact_check::{Assignment, Verdict, Violation};
pub use expression::{Expression, Relation};
pub(crate) use general::expanded_part;
pub use inspect::{RowView, VariableView};
pub(crate) use names::Names;
pub use objectives::Objective;
pub(crate) use objectives::{Level, levels};
pub use solution::Solution;
