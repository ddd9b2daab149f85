//! Forcing rows.
//!
//! If a row is met only when every term is at its most favourable bound, all its columns are fixed
//! there and the row goes. A continuous column keeps the room that the row's error leaves it.

use crate::numerics::tolerance::NEGLIGIBLE;
use crate::presolve::interval::SIDES;
use crate::presolve::workspace::{Entries, PresolveResult, Workspace};

pub(super) fn reduce(workspace: &mut Workspace, row: usize) -> PresolveResult {
    for side in SIDES {
        // Even a tiny slack leaves room to a column with a tiny coefficient.
        let slack = workspace.slack(row, side).upper();
        let is_held = |(_, value): (usize, f64)| slack <= NEGLIGIBLE * value.abs();
        if slack <= NEGLIGIBLE && workspace.row(row).all(is_held) {
            super::redundant::check_feasibility(workspace, row)?;
            let entries: Entries = workspace.row(row).collect();
            workspace.record_as_bounds(row);
            workspace.remove_row(row);
            for (column, value) in entries {
                let (end, room) = (side.times(value), slack.max(0.0) / value.abs());
                let room = if workspace.is_integer(column) { 0.0 } else { room };
                let favoured = workspace.bounds(column)[end.flipped()];
                workspace.tighten(column, end, favoured + end.outward() * room)?;
            }
            workspace.count("presolve.forcing_rows");
            break;
        }
    }
    Ok(())
}
