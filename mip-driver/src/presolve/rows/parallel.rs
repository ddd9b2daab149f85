//! Parallel rows.
//!
//! Two rows that are multiples of each other bound the same quantity, so one row with the tighter
//! of their sides does for both. Opposite inequalities often meet in an equation this way.

use crate::numerics::tolerance::{FEASIBILITY, NEGLIGIBLE};
use crate::numerics::{Side, Sum, is_in_exact_range, is_whole};
use crate::presolve::proportional::{candidate_groups, proportion};
use crate::presolve::sides::Sides;
use crate::presolve::workspace::{Infeasible, PresolveResult, Workspace};

pub(in crate::presolve) fn reduce(workspace: &mut Workspace) -> PresolveResult {
    for group in candidate_groups(workspace.live_rows(), |row| workspace.row(row)) {
        let mut kept = group[0];
        for &row in &group[1..] {
            let Some((first, second)) = proportion(workspace.row(kept), workspace.row(row)) else {
                continue;
            };
            // An integral row is the one to keep, since it must hold exactly. Otherwise it is the
            // row with the larger scale, whose tolerance is the stricter.
            let rank = |row, value: f64| (workspace.is_integral(row), value.abs());
            if rank(row, second) > rank(kept, first) {
                merge(workspace, row, kept, second / first)?;
                kept = row;
            } else {
                merge(workspace, kept, row, first / second)?;
            }
        }
    }
    Ok(())
}

/// `kept` is `ratio` times `removed`.
fn merge(workspace: &mut Workspace, kept: usize, removed: usize, ratio: f64) -> PresolveResult {
    let (own, scaled) =
        (workspace.sides_with_errors(kept), workspace.sides_with_errors(removed).times(ratio));
    let loses_exactness = workspace.is_integral(kept) && !is_whole(ratio);
    if loses_exactness || !scaled.values.all(|side| side.is_infinite() || is_in_exact_range(side)) {
        return Ok(());
    }
    let is_tighter = |side: Side| side.outward() * (own.values[side] - scaled.values[side]) > 0.0;
    let mut sides = Sides::new(|side| if is_tighter(side) { scaled } else { own }.get(side));
    let width = sides.get(Side::Upper).minus(sides.get(Side::Lower));
    if width.upper() < -FEASIBILITY {
        return Err(Infeasible);
    }
    if width.value() <= NEGLIGIBLE * ratio.abs().min(1.0) {
        let error = width.error() + width.value().abs();
        sides = Sides::point(Sum::within(own.values.nearest(sides.values.lower), error));
    }
    workspace.record_parallel_rows(kept, removed, ratio);
    workspace.set_sides(kept, sides);
    workspace.remove_row(removed);
    workspace.count("presolve.parallel_rows");
    Ok(())
}
