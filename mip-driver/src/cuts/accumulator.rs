//! Sums that know how far they can be trusted.

use super::cut::Point;

/// The error of a compensated sum of rounded products, relative to the sum of their sizes.
const ROUNDING_ERROR: f64 = 2.0 * f64::EPSILON;

/// A coefficient this small beside the terms that made it is what is left of an exact zero.
const CANCELLATION: f64 = 1e-12;

/// A compensated sum.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sum {
    total: f64,
    compensation: f64,
    magnitude: f64,
}

impl Sum {
    pub(super) fn of(value: f64) -> Self {
        Self { total: value, compensation: 0.0, magnitude: value.abs() }
    }

    pub(super) fn add(&mut self, term: f64) {
        let total = self.total + term;
        let absorbed = total - self.total;
        self.compensation += (self.total - (total - absorbed)) + (term - absorbed);
        self.total = total;
        self.magnitude += term.abs();
    }

    pub(super) fn value(self) -> f64 {
        self.total + self.compensation
    }

    /// No less than the exact sum: the safe value for a right-hand side.
    pub(super) fn upper(self) -> f64 {
        self.value() + ROUNDING_ERROR * self.magnitude
    }

    fn has_cancelled(self) -> bool {
        self.value().abs() <= CANCELLATION * self.magnitude
    }
}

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
            if sum.magnitude == 0.0 {
                self.touched.push(variable);
            }
            sum.add(coefficient);
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_term_survives_between_large_ones() {
        let mut sum = Sum::of(1e17);
        sum.add(1.0);
        sum.add(-1e17);
        assert_eq!(sum.value(), 1.0);
        assert!(sum.upper() > 1.0);
    }
}
