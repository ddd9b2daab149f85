//! Implied integers.
//!
//! The engine branches and learns on integers alone, and rounding works only on them, so it pays
//! to know that a continuous column may as well be one. It must be one if an equation gives it as
//! an integer combination of integer columns. It may be one if, for fixed integer columns, it is
//! part of a system of differences with integer data: the vertices of such a system are integral.
//! Start times in scheduling are of the second kind.

use crate::numerics::tolerance::FEASIBILITY;
use crate::numerics::{is_whole_or_infinite, nearly_whole};
use crate::presolve::parity::ParitySets;
use crate::presolve::workspace::{Entries, PresolveResult, Workspace};

pub(in crate::presolve) fn reduce(workspace: &mut Workspace) -> PresolveResult {
    mark_defined_columns(workspace)?;
    if workspace.tuning.presolve_dual {
        mark_difference_systems(workspace)?;
    }
    Ok(())
}

fn continuous_entries(workspace: &Workspace, row: usize) -> impl Iterator<Item = (usize, f64)> {
    workspace.row(row).filter(|&(column, _)| !workspace.is_integer(column))
}

/// Whether the row's sides and coefficients are all whole multiples of `unit`.
fn is_multiple_of(workspace: &Workspace, row: usize, unit: f64) -> bool {
    let is_multiple = |value: f64| value.is_infinite() || nearly_whole(value / unit).is_some();
    let sides = workspace.sides_with_errors(row);
    sides.common().error() <= FEASIBILITY * unit.abs()
        && sides.values.all(is_multiple)
        && workspace.row(row).all(|(_, value)| is_multiple(value))
}

fn mark_defined_columns(workspace: &mut Workspace) -> PresolveResult {
    let mut pending: Vec<usize> =
        workspace.live_rows().filter(|&row| workspace.is_equation(row)).collect();
    while let Some(row) = pending.pop().filter(|_| !workspace.budget.is_exhausted()) {
        if !workspace.has_integer_terms(row)
            && let [(column, value)] =
                continuous_entries(workspace, row).take(2).collect::<Entries>()[..]
            && is_multiple_of(workspace, row, value)
        {
            workspace.make_integer(column)?;
            workspace.count("presolve.implied_integers");
            let rows = workspace.column(column).map(|(row, _)| row);
            pending.extend(rows.filter(|&row| workspace.is_equation(row)));
        }
    }
    Ok(())
}

/// A connected set of continuous columns qualifies if negating some of them turns every row into
/// a bound on one of them or on the difference of two. Columns that are in one row only, such as a
/// job's earliness and tardiness, do not count, since unit columns keep a matrix totally unimodular.
fn mark_difference_systems(workspace: &mut Workspace) -> PresolveResult {
    let continuous: Vec<usize> =
        workspace.live_columns().filter(|&column| !workspace.is_integer(column)).collect();
    let mut systems = ParitySets::new(workspace.column_count());
    let mut is_spoilt = vec![false; workspace.column_count()];
    for row in workspace.live_rows().filter(|&row| !workspace.has_integer_terms(row)) {
        let entries: Entries = continuous_entries(workspace, row).collect();
        let is_shared = |&&(column, _): &&(usize, f64)| workspace.column_length(column) > 1;
        let mut shared = entries.iter().filter(is_shared);
        let Some(&(first, unit)) = shared.next().or(entries.first()) else { continue };
        let fits = shared.count() <= 1
            && entries.iter().all(|&(column, value)| {
                value.abs() == unit.abs()
                    && (column == first || systems.join(first, column, value == unit))
            })
            && is_multiple_of(workspace, row, unit);
        if !fits {
            workspace.row(row).for_each(|(column, _)| is_spoilt[column] = true);
        }
    }
    for &column in &continuous {
        let fits =
            !workspace.is_pinned(column) && workspace.bounds(column).all(is_whole_or_infinite);
        is_spoilt[systems.find(column).0] |= is_spoilt[column] || !fits;
    }
    for column in continuous {
        if !is_spoilt[systems.find(column).0] {
            workspace.make_integer(column)?;
            workspace.count("presolve.dual_implied_integers");
        }
    }
    Ok(())
}
