//! Fixed columns.
//!
//! A column whose bounds meet is a constant, and moves into the sides and the objective's offset.
//! Every other technique that fixes a column leaves the removal to this one.

use crate::numerics::decimal;
use crate::numerics::tolerance::NEGLIGIBLE;
use crate::presolve::workspace::{Workspace, largest_magnitude};

pub(super) fn reduce(workspace: &mut Workspace, column: usize) {
    let bounds = workspace.bounds(column);
    let width = bounds.width();
    let effect = || largest_magnitude(workspace.column(column)).max(workspace.cost(column).abs());
    let is_fixed = width == 0.0 || (width <= NEGLIGIBLE && width * effect() <= NEGLIGIBLE);
    // A value that was written down is rounder than one that was computed.
    let value = || decimal::shortest_between(bounds.lower, bounds.upper);
    if is_fixed && workspace.can_shift_column(column, value()) {
        workspace.remove_fixed(column, value());
        workspace.count("presolve.fixed_columns");
    }
}
