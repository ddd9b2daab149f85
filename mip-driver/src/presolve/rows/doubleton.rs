//! Doubleton equations.
//!
//! An equation in two columns gives one in terms of the other. Substituting it never adds an entry,
//! and its bounds pass to the column that stays. An integer column is replaced only by an integer
//! expression, so integral rows stay integral.

use crate::presolve::postsolve::BasisStep;
use crate::presolve::workspace::{Entries, PresolveResult, Workspace};

/// A continuous column is replaced by at most this multiple of another, to limit error growth.
const LARGEST_RATIO: f64 = 1e3;

/// A multiple of an integer column carries no error, so it may be larger.
const LARGEST_INTEGER_RATIO: f64 = 1e6;

pub(super) fn reduce(workspace: &mut Workspace, row: usize) -> PresolveResult {
    if workspace.row_length(row) != 2 || !workspace.is_equation(row) {
        return Ok(());
    }
    let mut entries: Entries = workspace.row(row).collect();
    entries.sort_unstable_by_key(|&(column, _)| (workspace.column_length(column), column));
    for (removed, kept) in [(entries[0], entries[1]), (entries[1], entries[0])] {
        if is_replaceable(workspace, row, removed, kept) && workspace.can_substitute(removed.0, row)
        {
            workspace.substitute(removed.0, row);
            if removed.1.abs() < 1.0 {
                // What is left of the row now misses by as much as the removed column's bounds do.
                let sides = workspace.sides_with_errors(row).divided_by(removed.1);
                workspace.record(|_| BasisStep::Divided { row, divisor: removed.1 });
                workspace.replace_row(row, sides, &[(kept.0, kept.1 / removed.1)]);
            }
            workspace.count("presolve.doubleton_equations");
            // Left for later, such rows would pile up in the column at the end of a chain.
            return super::reduce(workspace, row);
        }
    }
    Ok(())
}

fn is_replaceable(
    workspace: &Workspace,
    row: usize,
    (removed, pivot): (usize, f64),
    (kept, value): (usize, f64),
) -> bool {
    let largest_ratio =
        if workspace.is_integer(kept) { LARGEST_INTEGER_RATIO } else { LARGEST_RATIO };
    let is_sound = if workspace.is_integer(removed) {
        workspace.is_integral(row) && pivot.abs() == 1.0
    } else {
        (1.0 / LARGEST_RATIO..=largest_ratio).contains(&(value / pivot).abs())
    };
    is_sound && workspace.is_movable(removed)
}
