//! The MPS format, fixed and free, with the extensions of CPLEX, Gurobi and COIN-OR.
//!
//! Each section's module first interprets a line's fields, which changes nothing and may be tried
//! in both layouts, and then applies the result.

mod bounds;
mod columns;
mod fields;
mod general;
mod read;
mod rows;
mod section;
mod special;
mod write;

pub(super) use read::read;
pub(super) use section::{sense, starts_model};
pub(super) use special::set_kind;
pub(super) use write::write;
