//! Shifting integers with two values to 0 and 1.
//!
//! Cliques, knapsacks, probing and most cuts recognise only binary columns.

use crate::presolve::workspace::{PresolveResult, Workspace};

/// This comes before all else: a far origin times a big M would take the digits of whatever is
/// derived from the row.
pub(in crate::presolve) fn reduce_all(workspace: &mut Workspace) -> PresolveResult {
    for column in 0..workspace.column_count() {
        if workspace.is_movable(column) {
            reduce(workspace, column)?;
        }
    }
    Ok(())
}

pub(super) fn reduce(workspace: &mut Workspace, column: usize) -> PresolveResult {
    let bounds = workspace.bounds(column);
    if workspace.is_integer(column)
        && bounds.width() == 1.0
        && bounds.lower != 0.0
        && workspace.can_rescale(column, 1.0, bounds.lower)
    {
        workspace.rescale(column, 1.0, bounds.lower);
        workspace.count("presolve.shifted_columns");
    }
    Ok(())
}
