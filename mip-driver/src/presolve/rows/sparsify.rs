//! Sparsifying rows with equations.
//!
//! Adding a multiple of an equation to a row changes no solution. If the row shares most of the
//! equation's entries in one proportion, they cancel, and the shorter row is cheaper for the LP
//! and propagates more. Integral rows stay integral, and rows over binaries only lose entries, so
//! that cliques and covers keep their form.

use crate::numerics::{is_whole, same_ratio};
use crate::presolve::workspace::{Entries, PresolveResult, Workspace};

/// Entries visited for each entry of the problem.
const EFFORT: usize = 30;

/// A multiplier beyond this, or its inverse, magnifies the equation's error too much.
const LARGEST_FACTOR: f64 = 1e3;

pub(in crate::presolve) fn reduce(workspace: &mut Workspace) -> PresolveResult {
    let end = workspace.budget.after(EFFORT * workspace.size());
    let mut equations: Vec<usize> =
        workspace.live_rows().filter(|&row| workspace.is_equation(row)).collect();
    equations.sort_by_key(|&row| workspace.row_length(row));
    for equation in equations {
        let mut entries: Entries = workspace.row(equation).collect();
        if entries.len() < 2 {
            continue;
        }
        // Rare columns come first: they rule most rows out at once.
        entries.sort_unstable_by_key(|&(column, _)| (workspace.column_length(column), column));
        // At most one entry may fail to cancel, so one of the first two does.
        for pivot in [entries[0], entries[1]] {
            for (row, value) in workspace.column(pivot.0).collect::<Entries>() {
                if workspace.budget.has_reached(end) {
                    return Ok(());
                }
                let factor = -value / pivot.1;
                if row != equation
                    && shortens(workspace, row, &entries, (value, pivot.1))
                    && is_safe(workspace, row, factor, equation)
                {
                    workspace.cancel_with_equation(row, pivot.0, equation);
                    workspace.count("presolve.sparsified_rows");
                }
            }
        }
    }
    Ok(())
}

/// Whether the row holds the equation's entries in the given proportion, but for at most one.
fn shortens(workspace: &Workspace, row: usize, equation: &Entries, ratio: (f64, f64)) -> bool {
    if workspace.row_length(row) + 1 < equation.len() {
        return false;
    }
    let misses = equation.iter().filter(|&&(column, value)| {
        !same_ratio((workspace.coefficient(row, column), value), ratio)
    });
    match misses.take(2).count() {
        0 => true,
        1 => {
            equation.len() > 2 && !workspace.row(row).all(|(column, _)| workspace.is_binary(column))
        }
        _ => false,
    }
}

fn is_safe(workspace: &Workspace, row: usize, factor: f64, equation: usize) -> bool {
    let stays_integral = workspace.is_integral(equation) && is_whole(factor);
    let is_moderate = (1.0 / LARGEST_FACTOR..=LARGEST_FACTOR).contains(&factor.abs());
    (stays_integral || (is_moderate && !workspace.has_integer_terms(row)))
        && workspace.can_add_equation(row, factor, equation)
}
