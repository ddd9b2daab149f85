//! Dual fixing and dual bound strengthening.
//!
//! Suppose that the objective does not mind a column falling. If no row minds either, the column
//! can sit at its lower bound. If some rows do, there is still a value at which all of them hold
//! whatever the other columns are, and nothing is gained by going above it. A column that could
//! improve the objective for ever is left alone: whether the problem is feasible is not known here.

use crate::numerics::tolerance::NEGLIGIBLE;
use crate::numerics::{Side, is_in_exact_range};
use crate::presolve::interval::SIDES;
use crate::presolve::rows::bound_tightening::is_worthwhile;
use crate::presolve::workspace::{PresolveResult, Workspace};

/// Postsolve rounds a removed integer with an allowance that is too coarse for larger coefficients.
const LARGEST_COEFFICIENT: f64 = 1e2;

pub(super) fn reduce(workspace: &mut Workspace, column: usize) -> PresolveResult {
    for direction in SIDES {
        if workspace.is_movable(column) && direction.outward() * workspace.cost(column) <= 0.0 {
            push(workspace, column, direction)?;
        }
    }
    Ok(())
}

fn push(workspace: &mut Workspace, column: usize, direction: Side) -> PresolveResult {
    let Some(safe) = safe_value(workspace, column, direction) else { return Ok(()) };
    let (target, behind) = (workspace.bounds(column)[direction], direction.flipped());
    if target.is_finite() && direction.outward() * (safe - target) >= 0.0 {
        workspace.fix(column, target);
        workspace.count("presolve.dual_fixings");
    } else if safe.is_infinite() {
        if workspace.cost(column) == 0.0 {
            remove_with_rows(workspace, column);
        }
    } else if (workspace.is_integer(column) || workspace.tightens_continuous)
        && is_worthwhile(workspace, column, behind, safe)
        && workspace.tighten(column, behind, safe)?
    {
        workspace.count("presolve.dual_bounds");
    }
    Ok(())
}

/// How far the column can move towards `direction` with no risk to any row.
fn safe_value(workspace: &Workspace, column: usize, direction: Side) -> Option<f64> {
    let mut safe = direction.unbounded();
    let furthest_back = workspace.bounds(column)[direction.flipped()];
    for (row, value) in workspace.locks(column, direction) {
        let side = direction.times(value);
        let limit = workspace.meeting_value(row, side, side, (column, value))?;
        // The row must hold at the limit, so here an allowance is the unsafe way.
        let limit = match workspace.is_integer(column) {
            true => {
                direction.round_inward(limit.value(), limit.error().min(NEGLIGIBLE / value.abs()))
            }
            false => direction.flipped().round_outward(limit),
        };
        if direction.outward() * (limit - furthest_back) <= 0.0 || !is_in_exact_range(limit) {
            return None;
        }
        if direction.outward() * (safe - limit) > 0.0 {
            safe = limit;
        }
    }
    Some(safe)
}

/// A column without cost that can go on for ever satisfies all its rows by itself.
fn remove_with_rows(workspace: &mut Workspace, column: usize) {
    let is_safe = |(_, value): (usize, f64)| value.abs() <= LARGEST_COEFFICIENT;
    if !workspace.is_integer(column) || workspace.column(column).all(is_safe) {
        workspace.remove_as_slack(column);
        workspace.count("presolve.dual_fixings");
    }
}
