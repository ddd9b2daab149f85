//! Redundant and infeasible rows.
//!
//! The bounds confine a row's activity to an interval. A side that this interval cannot cross says
//! nothing, and dropping it frees columns for the dual reductions. A side that the interval cannot
//! reach proves the problem infeasible.

use crate::numerics::Sum;
use crate::numerics::tolerance::{FEASIBILITY, NEGLIGIBLE};
use crate::presolve::interval::{Interval, SIDES};
use crate::presolve::sides::Sides;
use crate::presolve::workspace::{Infeasible, PresolveResult, Workspace};

/// Fails if the row cannot be met, and removes it if it has no entries.
pub(super) fn check_feasibility(workspace: &mut Workspace, row: usize) -> PresolveResult {
    if SIDES.iter().any(|&side| workspace.slack(row, side).upper() < -FEASIBILITY) {
        return Err(Infeasible);
    }
    if workspace.row_length(row) == 0 {
        workspace.remove_row(row);
    }
    Ok(())
}

pub(super) fn reduce(workspace: &mut Workspace, row: usize) -> PresolveResult {
    let sides = workspace.sides_with_errors(row);
    let needed = Sides::new(|side| match workspace.excess(row, side) <= NEGLIGIBLE {
        true => Sum::of(side.unbounded()),
        false => sides.get(side),
    });
    if needed.values == Interval::FREE {
        workspace.remove_row(row);
        workspace.count("presolve.redundant_rows");
    } else if needed.values != sides.values && !workspace.is_equation(row) {
        workspace.set_sides(row, needed);
        workspace.count("presolve.redundant_sides");
    }
    Ok(())
}
