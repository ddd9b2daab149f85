//! The terms of one linear expression. Repeated variables are summed as they arrive.

use super::error::{Fault, refuse};
use crate::numerics::decimal::{exact, nearest};

#[derive(Default)]
pub(super) struct Terms {
    entries: Vec<(usize, f64)>,
    /// Each variable's place in `entries`. It is stale unless that entry is the variable's.
    positions: Vec<u32>,
}

impl Terms {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn add(&mut self, variable: usize, coefficient: f64) -> Result<(), Fault> {
        if variable >= self.positions.len() {
            self.positions.resize(variable + 1, 0);
        }
        match self.entries.get_mut(self.positions[variable] as usize) {
            Some((known, total)) if *known == variable => *total = sum(*total, coefficient)?,
            _ => {
                self.positions[variable] = self.entries.len() as u32;
                self.entries.push((variable, coefficient));
            }
        }
        Ok(())
    }

    /// All terms, those with the coefficient zero too, in the order of their first appearance.
    pub(super) fn as_added(&self) -> &[(usize, f64)] {
        &self.entries
    }

    /// The nonzero terms in the order of their variables. Nothing may be added before `clear`.
    pub(super) fn sorted(&mut self) -> &[(usize, f64)] {
        self.entries.retain(|&(_, coefficient)| coefficient != 0.0);
        self.entries.sort_unstable_by_key(|&(variable, _)| variable);
        &self.entries
    }

    pub(super) fn clear(&mut self) {
        self.entries.clear();
    }
}

/// `a + b` as decimals add, so that `0.1 x + 0.2 x - 0.3 x` leaves nothing. `a` may be infinite.
pub(super) fn sum(a: f64, b: f64) -> Result<f64, Fault> {
    if a.is_infinite() {
        return Ok(a);
    }
    let is_plain = a == 0.0 || b == 0.0 || (a.fract() == 0.0 && b.fract() == 0.0);
    let total = if is_plain { a + b } else { nearest(&(exact(a) + exact(b))) };
    if total.is_finite() { Ok(total + 0.0) } else { refuse!("a sum is too large for a number") }
}
