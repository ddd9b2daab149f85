//! A linear expression that is summed from rows, with coefficients that know their error.

use super::cut::Point;
use crate::numerics::Sum;

/// A sparse linear expression under construction.
#[derive(Debug, Default)]
pub(super) struct Accumulator {
    sums: Vec<Sum>,
    touched: Vec<usize>,
}

impl Accumulator {
    pub(super) fn new(variable_count: usize) -> Self {
        Self { sums: vec![Sum::default(); variable_count], touched: Vec::new() }
    }

    pub(super) fn add(&mut self, variable: usize, coefficient: f64) {
        if coefficient != 0.0 {
            let sum = &mut self.sums[variable];
            if sum.error() == 0.0 {
                self.touched.push(variable);
            }
            sum.add(coefficient);
        }
    }

    /// Becomes equal to `other`, in time proportional to their terms.
    pub(super) fn copy(&mut self, other: &Self) {
        self.clear();
        self.touched.extend(&other.touched);
        other.touched.iter().for_each(|&variable| self.sums[variable] = other.sums[variable]);
    }

    pub(super) fn holds(&self, variable: usize) -> bool {
        self.sums[variable].value() != 0.0
    }

    pub(super) fn clear(&mut self) {
        for variable in self.touched.drain(..) {
            self.sums[variable] = Sum::default();
        }
    }

    /// The terms of `expression ≤ rhs`, less fixed variables and cancelled coefficients, which move
    /// into `rhs` at their bounds. Without that bound, a cancelled coefficient counts as zero.
    pub(super) fn terms(&self, sign: f64, point: Point, rhs: &mut Sum) -> Vec<(usize, f64)> {
        let mut terms = Vec::with_capacity(self.touched.len());
        for &variable in &self.touched {
            let sum = self.sums[variable];
            let coefficient = sign * sum.value();
            if !sum.has_cancelled() && !point.is_fixed(variable) {
                terms.push((variable, coefficient));
            } else if point.minimiser(variable, coefficient).is_finite() {
                rhs.add(-coefficient * point.minimiser(variable, coefficient));
            }
        }
        terms
    }

    /// The terms that have not cancelled.
    pub(super) fn nonzeros(&self) -> impl Iterator<Item = (usize, f64)> {
        let sums = self.touched.iter().map(|&variable| (variable, self.sums[variable]));
        sums.filter(|(_, sum)| !sum.has_cancelled()).map(|(variable, sum)| (variable, sum.value()))
    }
}
