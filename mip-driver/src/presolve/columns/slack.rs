//! Slack columns.
//!
//! A column without cost that is in a single row only widens that row, so the row can have wider
//! sides instead. An integer column qualifies if it can fill every gap, that is, with a unit
//! coefficient in an integral row.

use crate::presolve::workspace::{PresolveResult, Workspace};

pub(super) fn reduce(workspace: &mut Workspace, column: usize) -> PresolveResult {
    if workspace.column_length(column) != 1 || workspace.cost(column) != 0.0 {
        return Ok(());
    }
    let Some((row, value)) = workspace.column(column).next() else { return Ok(()) };
    let fills_gaps =
        !workspace.is_integer(column) || (workspace.is_integral(row) && value.abs() == 1.0);
    let stays_exact =
        |bound: f64| bound.is_infinite() || workspace.can_shift_sides(row, -value, bound);
    if fills_gaps && workspace.can_save_row(row) && workspace.bounds(column).all(stays_exact) {
        workspace.remove_as_slack(column);
        workspace.count("presolve.slack_columns");
    }
    Ok(())
}
