//! Expressions and relations as plain values. They know no engine until they are added to one.

mod expression;
mod operators;
mod relation;

pub(crate) use expression::Atom;
pub use expression::Expression;
pub use relation::Relation;
pub(crate) use relation::{Range, ends};
