//! Coefficient tightening.
//!
//! Let an inequality's activity exceed its side by at most `e`. If an integer column has a larger
//! coefficient, then one step away from its worst bound already satisfies the row. A coefficient of
//! `e`, with the side moved so that nothing changes at that bound, admits the same integer points
//! and fewer fractional ones. This is what cuts a big M down to size.

use crate::model::tolerance::FEASIBILITY;
use crate::presolve::arithmetic::{Sum, is_in_exact_range};
use crate::presolve::interval::Interval;
use crate::presolve::workspace::{Entries, Verdict, Workspace};

/// A smaller coefficient would drown in the row's tolerance.
const SMALLEST_COEFFICIENT: f64 = 1e3 * FEASIBILITY;

/// In a row that is not integral, a coefficient must shrink by this share to be worth changing.
const SMALLEST_GAIN: f64 = 1e-4;

pub(super) fn reduce(workspace: &mut Workspace<'_>, row: usize) -> Verdict {
    let Some(side) = workspace.sides(row).only_side() else { return Ok(()) };
    let excess = workspace.excess(row, side);
    if excess < SMALLEST_COEFFICIENT || !is_in_exact_range(excess) {
        return Ok(());
    }
    let threshold = excess * if workspace.is_integral(row) { 1.0 } else { 1.0 + SMALLEST_GAIN };
    let is_oversized =
        |&(column, value): &(usize, f64)| value.abs() > threshold && workspace.is_integer(column);
    if !workspace.row(row).any(|entry| is_oversized(&entry)) {
        return Ok(());
    }
    let mut entries: Entries = workspace.row(row).collect();
    let mut new_side = Sum::default().plus(workspace.sides(row)[side]);
    for (column, value) in entries.iter_mut().filter(|entry| is_oversized(entry)) {
        let worst = workspace.bounds(*column)[side.times(*value)];
        new_side = new_side.plus_product(-*value, worst);
        *value = excess.copysign(*value);
        new_side = new_side.plus_product(*value, worst);
    }
    if is_in_exact_range(new_side.value()) {
        workspace.replace_row(row, Interval::half(side, new_side.value()), &entries);
        workspace.count("presolve.tightened_coefficients");
    }
    Ok(())
}
