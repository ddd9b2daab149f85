//! Resources that tasks share over time.

mod cumulative;
mod edge_finding;
mod envelope;
mod no_overlap;
mod no_overlap_2d;
mod task;
mod timetable;

pub(super) use edge_finding::{EdgeFinding, Role};
pub use task::Task;
pub(super) use task::{Amount, Span, require_amount};
