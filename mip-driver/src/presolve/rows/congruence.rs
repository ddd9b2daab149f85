//! Congruences from integer equations.
//!
//! If all coefficients of an integer equation but one share a divisor `g`, the remaining column is
//! determined modulo `g`. Writing it as `r + g · t` removes the values that cannot occur, lets the
//! equation be divided by `g`, and carries the fact into the column's other rows.

use crate::numerics::gcd;
use crate::presolve::workspace::{Infeasible, PresolveResult, Workspace};

/// A larger modulus would blow up the column's coefficients in its other rows.
const LARGEST_MODULUS: f64 = 1e4;

pub(super) fn reduce(workspace: &mut Workspace, row: usize) -> PresolveResult {
    // Only the division that follows keeps the same congruence from being found again and again.
    let applies = workspace.tuning.presolve_integer_scaling
        && workspace.is_equation(row)
        && workspace.is_integral(row);
    let Some((column, value, modulus)) = applies.then(|| odd_one_out(workspace, row)).flatten()
    else {
        return Ok(());
    };
    let side = workspace.sides(row).lower;
    let (factor, target, step) = (value as i64 % modulus as i64, side as i64, modulus as i64);
    let Some(residue) = (0..step).find(|residue| (factor * residue - target) % step == 0) else {
        return Err(Infeasible);
    };
    workspace.budget.spend(residue as usize);
    let residue = residue as f64;
    if workspace.is_movable(column) && workspace.can_rescale(column, modulus, residue) {
        workspace.rescale(column, modulus, residue);
        workspace.count("presolve.congruences");
        if workspace.bounds(column).width() < 0.0 {
            return Err(Infeasible);
        }
    }
    Ok(())
}

/// A column, its coefficient, and a divisor of all other coefficients that is coprime to it.
fn odd_one_out(workspace: &Workspace, row: usize) -> Option<(usize, f64, f64)> {
    if workspace.row(row).filter(|&(_, value)| value.abs() == 1.0).nth(1).is_some() {
        return None;
    }
    let entries: Vec<_> = workspace.row(row).collect();
    let mut divisor_after = vec![0.0; entries.len()];
    for position in (1..entries.len()).rev() {
        divisor_after[position - 1] = gcd(entries[position].1, divisor_after[position]);
    }
    let mut divisor_before = 0.0;
    for (&(column, value), after) in entries.iter().zip(divisor_after) {
        let modulus = gcd(divisor_before, after);
        if modulus > 1.0 && modulus <= LARGEST_MODULUS && gcd(value, modulus) == 1.0 {
            return Some((column, value, modulus));
        }
        divisor_before = gcd(value, divisor_before);
    }
    None
}
