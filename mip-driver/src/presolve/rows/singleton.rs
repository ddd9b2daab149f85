//! Singleton rows.
//!
//! A row with one entry is a pair of bounds on its column, and bounds cost the simplex and the
//! engine nothing.

use crate::presolve::arithmetic::is_in_exact_range;
use crate::presolve::interval::SIDES;
use crate::presolve::workspace::{Verdict, Workspace};

pub(super) fn reduce(workspace: &mut Workspace<'_>, row: usize) -> Verdict {
    if workspace.row_length(row) != 1 {
        return Ok(());
    }
    let Some(entry @ (column, value)) = workspace.row(row).next() else { return Ok(()) };
    let sides = workspace.sides(row);
    let is_exact = |side: f64| is_in_exact_range(side) && is_in_exact_range(side / value);
    if !sides.all(|side| side.is_infinite() || is_exact(side)) {
        return Ok(());
    }
    for side in SIDES.into_iter().filter(|&side| sides[side].is_finite()) {
        let bound = workspace.rounded_bound(row, side, entry, sides[side] / value);
        workspace.tighten(column, side.times(value), bound)?;
    }
    workspace.remove_row(row);
    workspace.count("presolve.singleton_rows");
    Ok(())
}
