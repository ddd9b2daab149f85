//! The LP format, as CPLEX, Gurobi and the modelling tools write it.

mod cursor;
mod declarations;
mod doubts;
mod expression;
mod general;
mod header;
mod objectives;
mod parser;
mod read;
mod row;
mod section;
mod sets;
mod signed_names;
mod token;
mod write;

pub(super) use read::read;
pub(super) use section::starts_model;
pub(super) use write::write;

/// Other solvers read no row with two sides, so one is written as two rows. The second has the
/// name of the first with this after it, and reading joins the two again.
const UPPER_SIDE_SUFFIX: &str = "#upper";
