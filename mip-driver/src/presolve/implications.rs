//! Resolving implications.
//!
//! The LP cannot see an implication, and the columns that it names are closed to most reductions.
//! It goes when its trigger is decided or its bound holds anyway. If its column has a bound of its
//! own on the same side, it is exactly a variable-bound row, with a big M that is not made up.

use super::interval::Interval;
use super::workspace::{PresolveResult, Workspace};
use crate::numerics::is_in_exact_range;
use crate::numerics::tolerance::{NEGLIGIBLE, infeasibility_margin};
use crate::problem::Implication;

/// With a larger M, a trigger within the integrality tolerance lets a whole unit through.
const LARGEST_BIG_M: f64 = 1e6;

pub(super) fn reduce(workspace: &mut Workspace) -> PresolveResult {
    for mut implication in workspace.take_implications() {
        if workspace.is_integer(implication.column) {
            implication.bound = implication.side.round_inward(implication.bound, NEGLIGIBLE);
        }
        if workspace.tuning.presolve_implications && resolve(workspace, implication)? {
            workspace.count("presolve.resolved_implications");
        } else {
            workspace.add_implication(implication);
        }
    }
    Ok(())
}

/// Whether the implication could be expressed by bounds and rows.
fn resolve(workspace: &mut Workspace, implication: Implication) -> PresolveResult<bool> {
    let Implication { trigger, when, column, side, bound } = implication;
    let (on, off) = if when { (1.0, 0.0) } else { (0.0, 1.0) };
    let bounds = if column == trigger { Interval::point(on) } else { workspace.bounds(column) };
    let big_m = side.outward() * (bounds[side] - bound);
    if workspace.bounds(trigger) == Interval::point(off) || big_m <= 0.0 {
        return Ok(true);
    }
    if workspace.bounds(trigger) == Interval::point(on) {
        workspace.tighten(column, side, bound)?;
    } else if side.outward() * (bounds[side.flipped()] - bound) > infeasibility_margin(bound) {
        workspace.fix(trigger, off);
    } else if big_m <= LARGEST_BIG_M && is_in_exact_range(bounds[side].abs() + big_m) {
        let entries = [(column, 1.0), (trigger, side.outward() * big_m * (on - off))];
        workspace.add_row(Interval::half(side, if when { bounds[side] } else { bound }), entries);
    } else {
        return Ok(false);
    }
    Ok(true)
}
