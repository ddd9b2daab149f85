//! Strengthening coefficients by what a literal implies.
//!
//! If the bounds that follow from a literal leave one of its rows with room to spare, the row can
//! be tightened by that room for this value of the binary alone. The new row holds for every
//! solution and implies the old one, so it does not matter that the old one helped to derive it.

use crate::numerics::{Side, Sum, is_in_exact_range};
use crate::presolve::sides::Sides;
use crate::presolve::workspace::{Entries, Workspace};
use crate::problem::Literal;

/// A longer row is scanned for each of its binaries and hardly ever has room to spare.
const LONGEST_ROW: usize = 300;

/// Less room than this, relative to the coefficient, is not worth a change.
const SMALLEST_GAIN: f64 = 1e-3;

/// `bound` gives each column's bounds when the literal is true.
pub(super) fn reduce(
    workspace: &mut Workspace,
    literal: Literal,
    bound: impl Fn(&Workspace, usize, Side) -> f64,
) {
    for (row, value) in workspace.column(literal.column()).collect::<Entries>() {
        let is_short = workspace.row_length(row) <= LONGEST_ROW;
        let Some(side) = workspace.sides(row).only_side().filter(|_| is_short) else { continue };
        let greatest = workspace.row(row).try_fold(Sum::default(), |sum, (column, value)| {
            let bound = bound(workspace, column, side.times(value));
            is_in_exact_range(value * bound).then(|| sum.plus(Sum::product(value, bound)))
        });
        let Some(greatest) = greatest else { continue };
        let stated = workspace.sides_with_errors(row).get(side);
        let room = stated.minus(greatest);
        let is_gain = side.outward() * room.value() >= SMALLEST_GAIN * value.abs().max(1.0);
        if !is_gain
            || !is_in_exact_range(room.value().abs() + value.abs())
            || !workspace.can_shift_sides(row, -1.0, room.value())
        {
            continue;
        }
        // The side keeps the rounding of the coefficient, which may have been a big M.
        let (change, new_side) =
            if literal.value() { (room, stated) } else { (room.negated(), greatest) };
        let mut coefficient = Sum::of(value).plus_rounded(change);
        if coefficient.value().abs() <= coefficient.error() {
            coefficient = Sum::within(0.0, coefficient.value().abs() + coefficient.error());
        }
        let error = coefficient.carried_error() + stated.error() - new_side.error();
        let new_side = Sum::within(new_side.value(), new_side.error() + error.max(0.0));
        workspace.set_sides(row, Sides::half(side, new_side));
        workspace.update_coefficient(row, literal.column(), |_| coefficient.value());
        workspace.count("presolve.probing_coefficients");
    }
}
