//! Singleton rows.
//!
//! A row with one entry is a pair of bounds on its column, and bounds cost the simplex and the
//! engine nothing. The bounds leave room for the row's error, so if that room is enough to matter,
//! the row stays as well and keeps the LP at the value that it states.

use crate::numerics::is_in_exact_range;
use crate::numerics::tolerance::NEGLIGIBLE;
use crate::presolve::interval::SIDES;
use crate::presolve::workspace::{PresolveResult, Workspace};

pub(super) fn reduce(workspace: &mut Workspace, row: usize) -> PresolveResult {
    if workspace.row_length(row) != 1 {
        return Ok(());
    }
    let Some(entry @ (column, value)) = workspace.row(row).next() else { return Ok(()) };
    let sides = workspace.sides_with_errors(row);
    let is_exact = |side: f64| is_in_exact_range(side) && is_in_exact_range(side / value);
    if !sides.values.all(|side| side.is_infinite() || is_exact(side)) {
        return Ok(());
    }
    workspace.record_as_bounds(row);
    let mut room: f64 = 0.0;
    for side in SIDES.into_iter().filter(|&side| sides.values[side].is_finite()) {
        let quotient = sides.get(side).divided_by(value);
        let mut bound = workspace.safe_bound(row, side, entry, quotient);
        if !workspace.is_integer(column) {
            // Whether the row can be met has been judged in its own units, unless its term is huge.
            let nearest = workspace.bounds(column).nearest(bound);
            if is_in_exact_range(value * nearest) {
                bound = nearest;
            }
            room = room.max(quotient.carried_error());
        }
        workspace.tighten(column, side.times(value), bound)?;
    }
    if room * value.abs().max(workspace.cost(column).abs()).max(1.0) <= NEGLIGIBLE {
        workspace.remove_row(row);
        workspace.count("presolve.singleton_rows");
    }
    Ok(())
}
