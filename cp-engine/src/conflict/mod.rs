//! Learning from a failure, and keeping what was learned within bounds.

mod analysis;
mod confine;
mod minimise;
mod shrink;
mod store;

pub(crate) use analysis::Analyser;
pub(crate) use store::Reducer;
