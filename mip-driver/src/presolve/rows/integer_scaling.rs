//! Scaling rows over integer columns to coprime integers.
//!
//! The activity of such a row is an integer, so its sides round inward. That tightens the LP,
//! proves `6a - 15b = 8` infeasible, and lets the engine treat the row in exact arithmetic.

use crate::numerics::tolerance::TRUNCATION;
use crate::numerics::{gcd, integral_scale, is_in_exact_range, nearly_whole};
use crate::presolve::interval::SIDES;
use crate::presolve::workspace::{
    Entries, Infeasible, PresolveResult, Workspace, largest_magnitude,
};

/// Scaling up stops short of coefficients that the LP would handle worse than the fractions.
const LARGEST_SCALED_COEFFICIENT: f64 = 1e6;

pub(super) fn reduce(workspace: &mut Workspace, row: usize) -> PresolveResult {
    let was_integral = workspace.is_integral(row);
    let scale =
        if workspace.has_integer_terms(row) { Some(1.0) } else { whole_scale(workspace, row) };
    let Some(scale) = scale else { return Ok(()) };
    let whole =
        |value: f64| if scale == 1.0 && was_integral { value } else { (value * scale).round() };
    let mut divisor = 0.0;
    for (_, value) in workspace.row(row) {
        divisor = gcd(whole(value), divisor);
        if divisor == 1.0 {
            break;
        }
    }
    let scaled = workspace.sides_with_errors(row).times(scale);
    let mut sides = scaled.values;
    if (was_integral && divisor == 1.0)
        || !sides.all(|side| side.is_infinite() || is_in_exact_range(side))
    {
        return Ok(());
    }
    for side in SIDES {
        if sides[side].is_finite() {
            let allowance = TRUNCATION * scale.min(1.0) + scaled.get(side).error();
            let rounded = side.round_inward(sides[side], allowance);
            sides[side] = side.round_inward(rounded / divisor, 0.0);
        }
    }
    if sides.width() < 0.0 {
        return Err(Infeasible);
    }
    let entries: Entries =
        workspace.row(row).map(|(column, value)| (column, whole(value) / divisor)).collect();
    workspace.replace_row(row, sides, &entries);
    workspace.count("presolve.scaled_rows");
    Ok(())
}

/// A factor that makes all coefficients whole, if the row has only integer columns.
fn whole_scale(workspace: &Workspace, row: usize) -> Option<f64> {
    let entries = workspace.row(row);
    if !entries
        .clone()
        .all(|(column, value)| workspace.is_integer(column) && is_in_exact_range(value))
    {
        return None;
    }
    let smallest = entries.clone().map(|(_, value)| value.abs()).fold(f64::INFINITY, f64::min);
    let scale = integral_scale(entries.clone().map(|(_, value)| value / smallest))? / smallest;
    let is_sound = entries.clone().all(|(_, value)| nearly_whole(value * scale).is_some());
    (is_sound && largest_magnitude(entries) * scale <= LARGEST_SCALED_COEFFICIENT).then_some(scale)
}
