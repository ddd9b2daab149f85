//! Fixing by the sign of the reduced cost.
//!
//! A continuous column that is in one row and unbounded in one direction can repair that row at a
//! known price for each unit. If moving another column saves more than it costs to repair all the
//! rows that it harms, that column can always move on, and so sits at its bound. In the terms of
//! the dual, the singletons bound the row prices, and the bounds decide a reduced cost's sign.

use crate::numerics::tolerance::NEGLIGIBLE;
use crate::presolve::interval::{Interval, SIDES};
use crate::presolve::workspace::{PresolveResult, Workspace};

pub(in crate::presolve) fn reduce(workspace: &mut Workspace) -> PresolveResult {
    let repairs = repair_prices(workspace);
    for column in 0..workspace.column_count() {
        for direction in SIDES {
            let bound = workspace.bounds(column)[direction];
            if !workspace.is_movable(column)
                || is_repairer(workspace, column)
                || bound.is_infinite()
            {
                continue;
            }
            let own = direction.outward() * workspace.cost(column);
            let (total, scale) =
                workspace.column(column).fold((own, own.abs()), |sums, (row, value)| {
                    let price = value.abs() * repairs[row][direction.times(value)];
                    (sums.0 + price, sums.1 + price.abs())
                });
            if total < -NEGLIGIBLE * scale {
                workspace.fix(column, bound);
                workspace.count("presolve.reduced_cost_fixings");
            }
        }
    }
    Ok(())
}

/// Such columns set the prices, so they are never fixed by them.
fn is_repairer(workspace: &Workspace, column: usize) -> bool {
    workspace.column_length(column) == 1
        && workspace.is_movable(column)
        && !workspace.is_integer(column)
        && workspace.bounds(column).width().is_infinite()
}

/// For each row and side, the least cost of coping with one unit of activity towards that side.
fn repair_prices(workspace: &Workspace) -> Vec<Interval> {
    let unaided = |side: f64| if side.is_finite() { f64::INFINITY } else { 0.0 };
    let mut prices: Vec<Interval> =
        (0..workspace.row_count()).map(|row| workspace.sides(row).map(unaided)).collect();
    for column in workspace.live_columns().filter(|&column| is_repairer(workspace, column)) {
        for (row, value) in workspace.column(column) {
            for open in
                SIDES.into_iter().filter(|&side| workspace.bounds(column)[side].is_infinite())
            {
                let price = &mut prices[row][open.times(-value)];
                *price = price.min(open.outward() * workspace.cost(column) / value.abs());
            }
        }
    }
    prices
}
