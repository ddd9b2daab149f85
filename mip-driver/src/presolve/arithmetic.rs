//! The arithmetic that keeps reductions exact: long sums, whole numbers and rounding.

use crate::model::tolerance::{FEASIBILITY, LARGEST_EXACT_INTEGER};
use crate::model::{self, Side};

/// A difference this small is rounding noise. It is far below the feasibility tolerance, so many
/// reductions that each ignore it still add up to a feasible point.
pub(super) const NOISE: f64 = 1e-9;

/// A sum this much smaller than its terms is taken to be zero: its digits are all rounding error.
const CANCELLATION: f64 = 1e-12;

/// The relative error that a few operations on decimal data leave behind.
pub(super) const ROUNDING: f64 = 1e-14;

/// The cap on every allowance for rounding, so that none hides a difference between integers.
pub(super) const BELOW_A_UNIT: f64 = 0.25;

/// The rounding error of a smaller product is too far below `NOISE` to be worth computing.
const LARGE_PRODUCT: f64 = 1e4;

/// A sum with about twice the digits of an `f64`, so that a large term can be taken out again.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sum {
    high: f64,
    low: f64,
}

impl Sum {
    pub(super) fn plus(self, term: f64) -> Self {
        let high = self.high + term;
        let absorbed = high - self.high;
        Self { high, low: self.low + ((self.high - (high - absorbed)) + (term - absorbed)) }
    }

    pub(super) fn plus_product(self, left: f64, right: f64) -> Self {
        let product = left * right;
        let mut sum = self.plus(product);
        if product.abs() > LARGE_PRODUCT {
            sum.low += left.mul_add(right, -product);
        }
        sum
    }

    pub(super) fn value(self) -> f64 {
        self.high + self.low
    }

    /// `side` minus the sum. An infinite side stays as it is.
    pub(super) fn taken_from(self, side: f64) -> f64 {
        if side.is_finite() { 0.0 - self.plus(-side).value() } else { side }
    }
}

/// Whether integers of this size, and their neighbours, are exact in an `f64`.
pub(super) fn is_in_exact_range(value: f64) -> bool {
    value.abs() < LARGEST_EXACT_INTEGER
}

pub(super) fn is_whole(value: f64) -> bool {
    is_in_exact_range(value) && (value as i64) as f64 == value
}

pub(super) fn is_whole_or_infinite(value: f64) -> bool {
    value.is_infinite() || is_whole(value)
}

/// The integer that `value` misses only by rounding error, if there is one.
pub(super) fn nearly_whole(value: f64) -> Option<f64> {
    let rounded = value.round();
    let allowed = (ROUNDING * value.abs()).min(NOISE);
    (is_in_exact_range(value) && (value - rounded).abs() <= allowed).then_some(rounded)
}

/// `base + factor · value`, or zero if only rounding error is left. Integers are never flushed.
pub(super) fn add_product(base: f64, factor: f64, value: f64) -> f64 {
    let sum = Sum::default().plus(base).plus_product(factor, value).value();
    let is_noise = sum.abs() <= CANCELLATION * base.abs()
        && !(is_whole(base) && is_whole(factor) && is_whole(value));
    if is_noise { 0.0 } else { sum }
}

/// Whether the ratios `left.0 / left.1` and `right.0 / right.1` agree: exactly, for integers.
pub(super) fn same_ratio(left: (f64, f64), right: (f64, f64)) -> bool {
    if [left.0, left.1, right.0, right.1]
        .into_iter()
        .all(|value| is_whole(value) || !is_in_exact_range(value))
    {
        // A rounded product and its rounding error are the exact product.
        let product = |a: f64, b: f64| (a * b, a.mul_add(b, -(a * b)));
        return product(left.0, right.1) == product(right.0, left.1);
    }
    let (first, second) = (left.0 * right.1, right.0 * left.1);
    (first - second).abs() <= ROUNDING * first.abs()
}

/// By how much a row may miss `side` before it is infeasible: never by a whole unit.
pub(super) fn infeasibility_margin(side: f64) -> f64 {
    (FEASIBILITY + 10.0 * ROUNDING * side.abs()).min(BELOW_A_UNIT)
}

/// The integer bound that `bound` on `side` amounts to, if it may be exceeded by `allowance`.
pub(super) fn round_inward(side: Side, bound: f64, allowance: f64) -> f64 {
    // Adding zero turns a negative zero into a plain one.
    0.0 + match side {
        Side::Lower => (bound - allowance).ceil(),
        Side::Upper => (bound + allowance).floor(),
    }
}

/// The greatest common divisor of two whole numbers; zero is divisible by everything.
pub(super) fn gcd(left: f64, right: f64) -> f64 {
    model::gcd(left.abs() as u64, right.abs() as u64) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_term_leaves_a_sum_without_trace() {
        let sum = Sum::default().plus(3.0).plus_product(3_000_001.0, 4e15 + 1.0);
        assert_eq!(sum.plus_product(-3_000_001.0, 4e15).value(), 3_000_004.0);
    }

    #[test]
    fn integers_that_differ_by_one_do_not_cancel() {
        assert_eq!(add_product(1e15 + 1.0, -1.0, 1e15), 1.0);
        assert_eq!(add_product(0.3, -3.0, 0.1), 0.0);
        assert!(!same_ratio((1e15 + 1.0, 1e15), (1.0, 1.0)));
    }
}
