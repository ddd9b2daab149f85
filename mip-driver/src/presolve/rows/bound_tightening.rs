//! Bound tightening.
//!
//! With all other terms at their most favourable bounds, a row bounds the remaining column. For an
//! integer column the bound is rounded, which cuts off fractional points. For a continuous column
//! it cuts off nothing and hides that the column is implied free, so it is taken only late, in
//! problems with integers, where it shrinks big Ms.

use crate::numerics::Side;
use crate::presolve::interval::SIDES;
use crate::presolve::workspace::{Entries, PresolveResult, Workspace};

/// A larger bound in place of none helps nothing and harms the LP's numerics.
const LARGEST_NEW_BOUND: f64 = 1e8;

/// After this many tightenings a column counts as creeping, and only large steps are taken.
const PATIENCE: u32 = 30;

/// A large step removes at least this share of the domain.
const LARGE_STEP: f64 = 0.05;

/// A continuous domain is never narrowed below this: it would be all but fixed, at a noisy value.
const NARROWEST_DOMAIN: f64 = 1e-3;

pub(super) fn reduce(workspace: &mut Workspace, row: usize) -> PresolveResult {
    for side in SIDES {
        if workspace.sides(row)[side].is_infinite() {
            continue;
        }
        let slack = workspace.slack(row, side).value();
        let can_overshoot = |&(column, value): &(usize, f64)| {
            let reach = value.abs() * workspace.bounds(column).width();
            (reach > slack || reach.is_infinite()) && is_wanted(workspace, column)
        };
        for entry in workspace.row(row).filter(can_overshoot).collect::<Entries>() {
            let (column, end) = (entry.0, side.times(entry.1));
            if let Some(bound) = workspace.implied_bound(row, side, entry)
                && is_worthwhile(workspace, column, end, bound)
                && workspace.tighten(column, end, bound)?
            {
                workspace.count("presolve.tightened_bounds");
            }
        }
    }
    Ok(())
}

fn is_wanted(workspace: &Workspace, column: usize) -> bool {
    workspace.is_integer(column) || workspace.tightens_continuous
}

/// Whether a valid bound is worth the rows that must be looked at again because of it.
pub(in crate::presolve) fn is_worthwhile(
    workspace: &Workspace,
    column: usize,
    side: Side,
    bound: f64,
) -> bool {
    let bounds = workspace.bounds(column);
    let step = side.outward() * (bounds[side] - bound);
    let remaining = side.outward() * (bound - bounds[side.flipped()]);
    let is_patient = workspace.tightenings(column) < PATIENCE;
    if bound.abs() > LARGEST_NEW_BOUND && bounds.width().is_infinite() {
        return false;
    }
    let scale = if remaining.is_finite() { remaining } else { bound.abs().max(1.0) };
    let is_large = step >= LARGE_STEP * scale;
    if workspace.is_integer(column) {
        step > 0.0 && (is_patient || is_large)
    } else {
        is_patient && is_large && remaining >= NARROWEST_DOMAIN
    }
}
