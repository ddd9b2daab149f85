//! Stuffing singleton columns.
//!
//! Continuous columns that gain by using up a single inequality, and are in no other row, form a
//! continuous knapsack: an optimum fills them in the order of gain per unit of the row. Those that
//! fit even when the other columns leave the least room are full, and those whose turn does not
//! come even with the most room are empty.

use crate::numerics::Side;
use crate::presolve::workspace::{PresolveResult, Workspace};

/// Sums of larger terms are too coarse to be compared with a row's slack.
const LARGEST_WEIGHT: f64 = 1e9;

struct Item {
    column: usize,
    /// The bound at which it uses the most of the row.
    full: Side,
    /// How much more of the row it uses when full than when empty.
    weight: f64,
    /// Negative: the cost of each unit of the row that it uses.
    unit_cost: f64,
}

pub(in crate::presolve) fn reduce(workspace: &mut Workspace) -> PresolveResult {
    for row in 0..workspace.row_count() {
        if let Some(side) = workspace.sides(row).only_side() {
            stuff(workspace, row, side);
        }
    }
    Ok(())
}

fn stuff(workspace: &mut Workspace, row: usize, side: Side) {
    let mut items: Vec<Item> =
        workspace.row(row).filter_map(|entry| item(workspace, side, entry)).collect();
    items.sort_by(|a, b| a.unit_cost.total_cmp(&b.unit_cost));
    let total: f64 = items.iter().map(|item| item.weight).sum();
    let least_room = total - workspace.excess(row, side);
    let most_room = workspace.slack(row, side).value();
    let mut used = 0.0;
    for Item { column, full, weight, .. } in items {
        let end = if used + weight <= least_room {
            Some(full)
        } else {
            (used >= most_room).then(|| full.flipped())
        };
        if let Some(end) = end {
            workspace.fix(column, workspace.bounds(column)[end]);
            workspace.count("presolve.stuffed_columns");
        }
        used += weight;
    }
}

fn item(workspace: &Workspace, side: Side, (column, value): (usize, f64)) -> Option<Item> {
    if workspace.column_length(column) != 1 || workspace.is_integer(column) {
        return None;
    }
    let weight = value.abs() * workspace.bounds(column).width();
    let unit_cost = side.outward() * workspace.cost(column) / value;
    (workspace.is_movable(column) && unit_cost < 0.0 && weight <= LARGEST_WEIGHT).then(|| Item {
        column,
        full: side.times(value),
        weight,
        unit_cost,
    })
}
