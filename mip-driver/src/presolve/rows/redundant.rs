//! Redundant and infeasible rows.
//!
//! The bounds confine a row's activity to an interval. A side that this interval cannot cross says
//! nothing, and dropping it frees columns for the dual reductions. A side that the interval cannot
//! reach proves the problem infeasible.

use crate::presolve::arithmetic::{NOISE, infeasibility_margin};
use crate::presolve::interval::{Interval, SIDES};
use crate::presolve::workspace::{Infeasible, Verdict, Workspace};

/// Fails if the row cannot be met, and removes it if it has no entries.
pub(super) fn check_feasibility(workspace: &mut Workspace<'_>, row: usize) -> Verdict {
    let sides = workspace.sides(row);
    if SIDES.iter().any(|&side| workspace.slack(row, side) < -infeasibility_margin(sides[side])) {
        return Err(Infeasible);
    }
    if workspace.row_length(row) == 0 {
        workspace.remove_row(row);
    }
    Ok(())
}

pub(super) fn reduce(workspace: &mut Workspace<'_>, row: usize) -> Verdict {
    let mut needed = workspace.sides(row);
    for side in SIDES.into_iter().filter(|&side| workspace.excess(row, side) <= NOISE) {
        needed[side] = side.unbounded();
    }
    if needed == Interval::FREE {
        workspace.remove_row(row);
        workspace.count("presolve.redundant_rows");
    } else if needed != workspace.sides(row) && !workspace.is_equation(row) {
        workspace.set_sides(row, needed);
        workspace.count("presolve.redundant_sides");
    }
    Ok(())
}
