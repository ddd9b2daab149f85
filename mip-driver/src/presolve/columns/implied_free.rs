//! Substituting implied free columns.
//!
//! If the rows keep a column within its bounds anyway, an equation that holds the column does no
//! more than define it. Substituting the definition removes the column and the equation. It is done
//! only where it adds few entries and the pivot is large. Integer columns are what the engine
//! branches and learns on, so they go only if the matrix shrinks, and binaries only from one row.

use crate::presolve::interval::SIDES;
use crate::presolve::workspace::{PresolveResult, Workspace, largest_magnitude};

/// The entries that substituting a continuous column may add, net.
const LARGEST_FILL: isize = 6;

/// The pivot must be this share of the largest entry of its row or of its column.
const PIVOT_THRESHOLD: f64 = 0.01;

/// Below this share of its row, a pivot magnifies the other columns' errors too much in any case.
const SMALLEST_PIVOT: f64 = 1e-4;

/// Counting the fill takes the product of the two lengths; beyond this it is too large anyway.
const LARGEST_PRODUCT: usize = 2000;

pub(in crate::presolve) fn reduce(workspace: &mut Workspace) -> PresolveResult {
    let mut candidates: Vec<(usize, usize)> = workspace
        .live_columns()
        .filter_map(|column| {
            let equations = workspace.column(column).filter(|&(row, _)| workspace.is_equation(row));
            let shortest = equations.map(|(row, _)| workspace.row_length(row)).min()?;
            Some(((shortest - 1) * (workspace.column_length(column) - 1), column))
        })
        .filter(|&(product, _)| product <= LARGEST_PRODUCT)
        .collect();
    candidates.sort_unstable();
    for (_, column) in candidates {
        if workspace.budget.is_exhausted() {
            break;
        }
        if let Some(equation) = defining_equation(workspace, column) {
            workspace.substitute(column, equation);
            workspace.remove_row(equation);
            workspace.count("presolve.implied_free_columns");
        }
    }
    Ok(())
}

fn defining_equation(workspace: &Workspace, column: usize) -> Option<usize> {
    let is_candidate = workspace.is_movable(column)
        && (!workspace.is_binary(column) || workspace.column_length(column) == 1)
        && SIDES.iter().all(|&side| workspace.is_bound_implied(column, side));
    if !is_candidate {
        return None;
    }
    let mut equations: Vec<_> =
        workspace.column(column).filter(|&(row, _)| workspace.is_equation(row)).collect();
    equations.sort_unstable_by_key(|&(row, _)| (workspace.row_length(row), row));
    let suits = |&(row, pivot): &(usize, f64)| {
        is_stable(workspace, column, row, pivot)
            && is_sparse(workspace, column, row)
            && workspace.can_substitute(column, row)
    };
    equations.into_iter().take(3).find(suits).map(|(row, _)| row)
}

fn is_stable(workspace: &Workspace, column: usize, equation: usize, pivot: f64) -> bool {
    if workspace.is_integer(column) {
        return workspace.is_integral(equation) && pivot.abs() == 1.0;
    }
    if workspace.column_length(column) == 1 {
        // No other row changes, and only continuous columns carry errors into the column's value.
        let is_tame = |(other, value): (usize, f64)| {
            workspace.is_integer(other) || SMALLEST_PIVOT * value.abs() <= pivot.abs()
        };
        return workspace.row(equation).all(is_tame);
    }
    let share_of_row = pivot.abs() / largest_magnitude(workspace.row(equation));
    let share_of_column = pivot.abs() / largest_magnitude(workspace.column(column));
    share_of_row.max(share_of_column) >= PIVOT_THRESHOLD
        && share_of_row.min(share_of_column) >= SMALLEST_PIVOT
}

fn is_sparse(workspace: &Workspace, column: usize, equation: usize) -> bool {
    let (width, height) = (workspace.row_length(equation), workspace.column_length(column));
    if (width - 1) * (height - 1) > LARGEST_PRODUCT {
        return false;
    }
    let allowed = if workspace.is_integer(column) { -1 } else { LARGEST_FILL };
    let mut fill = 1 - (width + height) as isize;
    workspace.column(column).filter(|&(row, _)| row != equation).all(|(row, _)| {
        let new =
            workspace.row(equation).filter(|&(other, _)| workspace.coefficient(row, other) == 0.0);
        fill += new.count() as isize;
        fill <= allowed
    })
}
