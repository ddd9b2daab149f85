//! Shifting integers with two values to 0 and 1.
//!
//! Cliques, knapsacks, probing and most cuts recognise only binary columns.

use crate::presolve::workspace::{Verdict, Workspace};

pub(super) fn reduce(workspace: &mut Workspace<'_>, column: usize) -> Verdict {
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
