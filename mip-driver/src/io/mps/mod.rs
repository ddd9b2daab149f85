//! The MPS format, fixed and free, with the extensions of CPLEX, Gurobi and COIN-OR.
//!
//! Each section's module first interprets a line's fields, which changes nothing and may be tried
//! in both layouts, and then applies the result.

mod bounds;
mod columns;
mod fields;
mod read;
mod rows;
mod section;
mod special;

pub(super) use read::{Remarks, read};
