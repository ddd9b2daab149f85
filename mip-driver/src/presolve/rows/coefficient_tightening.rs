//! Coefficient tightening.
//!
//! Let an inequality's activity exceed its side by at most `e`. If an integer column has a larger
//! coefficient, then one step away from its worst bound already satisfies the row. A coefficient of
//! `e`, with the side moved so that nothing changes at that bound, admits the same integer points
//! and fewer fractional ones. This is what cuts a big M down to size.

use crate::numerics::tolerance::FEASIBILITY;
use crate::numerics::{Sum, is_in_exact_range};
use crate::presolve::sides::Sides;
use crate::presolve::workspace::{Entries, PresolveResult, Workspace};

/// A smaller coefficient would drown in the row's tolerance.
const SMALLEST_COEFFICIENT: f64 = 1e3 * FEASIBILITY;

/// In a row that is not integral, a coefficient must shrink by this share to be worth changing.
const SMALLEST_GAIN: f64 = 1e-4;

pub(super) fn reduce(workspace: &mut Workspace, row: usize) -> PresolveResult {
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
    let worst = |&(column, value): &(usize, f64)| workspace.bounds(column)[side.times(value)];
    let worst_activity = |oversized: bool| {
        let terms = entries.iter().filter(|entry| is_oversized(entry) == oversized);
        Sum::of_products(terms.map(|entry| (entry.1, worst(entry))))
    };
    // The large terms cancel against the side once, and the side keeps the error of that.
    let room = workspace.sides_with_errors(row).get(side);
    let room = room.plus_rounded(worst_activity(true).negated());
    let excess = worst_activity(false).plus_rounded(room.negated()).value().abs();
    let mut new_terms = Sum::default();
    for entry in entries.iter_mut().filter(|entry| is_oversized(entry)) {
        entry.1 = excess.copysign(entry.1);
        new_terms.add_product(entry.1, worst(entry));
    }
    let new_side = room.plus_rounded(new_terms);
    if is_in_exact_range(new_side.value()) && is_in_exact_range(room.value()) && excess <= threshold
    {
        workspace.replace_row(row, Sides::half(side, new_side), &entries);
        workspace.count("presolve.tightened_coefficients");
    }
    Ok(())
}
