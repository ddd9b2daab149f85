//! Expressions and relations as plain values. They know no engine until they are added to one.

mod expression;
mod operators;
mod relation;

pub use expression::Expression;
pub(crate) use expression::{Atom, Monomial};
pub use relation::Relation;
pub(crate) use relation::{Claim, Range, ends};
