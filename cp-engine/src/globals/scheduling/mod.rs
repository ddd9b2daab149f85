//! Resources that tasks share over time.

mod cumulative;
mod edge_finding;
mod envelope;
mod no_overlap;
mod task;
mod timetable;

pub(super) use edge_finding::{EdgeFinding, Role};
pub(super) use task::Span;
pub use task::Task;
