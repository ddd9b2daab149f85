//! Forcing rows.
//!
//! If a row is met only when every term is at its most favourable bound, all its columns are fixed
//! there and the row goes.

use crate::presolve::arithmetic::NOISE;
use crate::presolve::interval::SIDES;
use crate::presolve::workspace::{Entries, Verdict, Workspace};

pub(super) fn reduce(workspace: &mut Workspace<'_>, row: usize) -> Verdict {
    for side in SIDES {
        let slack = workspace.slack(row, side);
        // Even a tiny slack leaves room to a column with a tiny coefficient.
        if slack <= NOISE && workspace.row(row).all(|(_, value)| slack <= NOISE * value.abs()) {
            super::redundant::check_feasibility(workspace, row)?;
            let entries: Entries = workspace.row(row).collect();
            workspace.remove_row(row);
            for (column, value) in entries {
                workspace.fix(column, workspace.bounds(column)[side.flipped().times(value)]);
            }
            workspace.count("presolve.forcing_rows");
            break;
        }
    }
    Ok(())
}
