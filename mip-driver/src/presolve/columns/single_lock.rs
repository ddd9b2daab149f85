//! Columns that only one row holds back.
//!
//! If the objective does not mind a column moving one way and a single row resists, then some
//! optimum has the column as far that way as the row and its bound allow. When the bound can never
//! be the obstacle, the row is tight: an equation. When the row's only other column is binary, the
//! column takes one known value for each value of the binary, and is replaced by it.

use crate::model::Side;
use crate::presolve::arithmetic::is_in_exact_range;
use crate::presolve::interval::{Interval, SIDES};
use crate::presolve::workspace::{Verdict, Workspace};

pub(super) fn reduce(workspace: &mut Workspace<'_>, column: usize) -> Verdict {
    for direction in SIDES {
        if direction.outward() * workspace.cost(column) > 0.0 {
            continue;
        }
        let Some((row, value)) = only_lock(workspace, column, direction) else { continue };
        if workspace.is_equation(row) {
            break;
        }
        let can_meet_side =
            !workspace.is_integer(column) || (workspace.is_integral(row) && value.abs() == 1.0);
        if can_meet_side && workspace.row_implies_bound(row, (column, value), direction) {
            let side = workspace.sides(row)[direction.times(value)];
            workspace.set_sides(row, Interval::point(side));
            workspace.count("presolve.tight_rows");
            break;
        }
        if workspace.row_length(row) == 2
            && follow_binary(workspace, row, (column, value), direction)
        {
            workspace.count("presolve.dual_substitutions");
            break;
        }
    }
    Ok(())
}

fn only_lock(workspace: &Workspace<'_>, column: usize, direction: Side) -> Option<(usize, f64)> {
    let mut locks = workspace.locks(column, direction);
    locks.next().filter(|_| locks.next().is_none())
}

/// Replaces the row by the equation that ties the column to the row's binary, if there is one.
fn follow_binary(
    workspace: &mut Workspace<'_>,
    row: usize,
    entry @ (column, value): (usize, f64),
    direction: Side,
) -> bool {
    let other =
        workspace.row(row).find(|&(other, _)| other != column && workspace.is_binary(other));
    let (Some((binary, weight)), Some(side)) = (other, workspace.sides(row).only_side()) else {
        return false;
    };
    let bounds = workspace.bounds(column);
    let rests = [0.0, weight].map(|term| workspace.sides(row)[side] - term);
    let [when_off, when_on] = rests.map(|rest| {
        let limit = workspace.rounded_bound(row, side, entry, rest / value);
        Interval::half(direction, bounds[direction]).nearest(limit)
    });
    let are_inside = [when_off, when_on].iter().all(|&end| bounds.nearest(end) == end);
    let data = [rests[0], rests[1], when_off, when_on, when_on - when_off];
    if !are_inside || !data.into_iter().all(is_in_exact_range) {
        return false;
    }
    let entries = [(column, 1.0), (binary, when_off - when_on)];
    workspace.replace_row(row, Interval::point(when_off), &entries);
    true
}
