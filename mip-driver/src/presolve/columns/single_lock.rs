//! Columns that only one row holds back.
//!
//! If the objective does not mind a column moving one way and a single row resists, then some
//! optimum has the column as far that way as the row and its bound allow. When the bound can never
//! be the obstacle, the row is tight: an equation. When the row's only other column is binary, the
//! column takes one known value for each value of the binary, and is replaced by it.

use crate::numerics::{Side, Sum, is_in_exact_range};
use crate::presolve::interval::SIDES;
use crate::presolve::sides::Sides;
use crate::presolve::workspace::{PresolveResult, Workspace};

pub(super) fn reduce(workspace: &mut Workspace, column: usize) -> PresolveResult {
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
            let side = workspace.sides_with_errors(row).get(direction.times(value));
            workspace.set_sides(row, Sides::point(side));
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

fn only_lock(workspace: &Workspace, column: usize, direction: Side) -> Option<(usize, f64)> {
    let mut locks = workspace.locks(column, direction);
    locks.next().filter(|_| locks.next().is_none())
}

/// Replaces the row by the equation that ties the column to the row's binary, if there is one.
fn follow_binary(
    workspace: &mut Workspace,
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
    let stated = workspace.sides_with_errors(row).get(side);
    let rests = [0.0, weight].map(|term| stated.plus_rounded(Sum::of(-term)));
    let [off, on] = rests.map(|rest| {
        let (limit, bound) = (rest.divided_by(value), bounds[direction]);
        let safe = workspace.safe_bound(row, side, entry, limit);
        let limit = if workspace.is_integer(column) { Sum::of(safe) } else { limit };
        if direction.outward() * (limit.value() - bound) < 0.0 { limit } else { Sum::of(bound) }
    });
    let step = off.plus_rounded(on.negated());
    let are_inside = [off, on].iter().all(|end| bounds.nearest(end.value()) == end.value());
    let data = [rests[0], rests[1], off, on, step];
    if !are_inside || !data.into_iter().all(|number| is_in_exact_range(number.value())) {
        return false;
    }
    let side = Sides::point(off.widened_by(on.carried_error()));
    workspace.replace_row(row, side, &[(column, 1.0), (binary, step.value())]);
    true
}
