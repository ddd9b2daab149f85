//! Fixed columns.
//!
//! A column whose bounds meet is a constant, and moves into the sides and the objective's offset.
//! Every other technique that fixes a column leaves the removal to this one.

use crate::presolve::arithmetic::NOISE;
use crate::presolve::workspace::{Workspace, largest_magnitude};

pub(super) fn reduce(workspace: &mut Workspace<'_>, column: usize) {
    let bounds = workspace.bounds(column);
    let width = bounds.width();
    let effect = || largest_magnitude(workspace.column(column)).max(workspace.cost(column).abs());
    let is_fixed = width == 0.0 || (width <= NOISE && width * effect() <= NOISE);
    // A bound that was written down is rounder than one that was computed.
    let value = if bounds.upper.fract() == 0.0 { bounds.upper } else { bounds.lower };
    if is_fixed && workspace.can_shift_column(column, value) {
        workspace.remove_fixed(column, value);
        workspace.count("presolve.fixed_columns");
    }
}
