//! A sum that knows how far it can be trusted.
//!
//! It has about twice the digits of an `f64`, so its own arithmetic loses nothing that matters, and
//! a large term can be taken out again. Its error is that of the data that went into it.

use super::decimal;
use super::tolerance::{CANCELLATION, FRESH_ROUNDINGS, ROUNDING, rounding};
use super::whole::is_whole;

/// The exact value of a smaller product is not worth computing: whole factors give it anyway, and
/// the others bring an error that covers the difference.
const LARGE_PRODUCT: f64 = 1e4;

/// Two ratios agree if they differ by the rounding of their four numbers and a few operations.
const SAME_RATIO: f64 = 1e-14;

/// An infinite sum stays infinite through [`of`](Self::of), [`plus`](Self::plus),
/// [`times`](Self::times) and [`divided_by`](Self::divided_by). The other additions need finite terms.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    high: f64,
    low: f64,
    /// How far the sum of the numbers that were meant may be from this one.
    error: f64,
}

impl Sum {
    /// A number of the model.
    pub(crate) fn of(value: f64) -> Self {
        Self::within(value, rounding(value))
    }

    /// A number that is known up to `error`.
    pub(crate) fn within(value: f64, error: f64) -> Self {
        Self { high: value, low: 0.0, error }
    }

    /// The product of two numbers of the model.
    #[inline]
    pub(crate) fn product(left: f64, right: f64) -> Self {
        let high = left * right;
        let is_large = high.abs() > LARGE_PRODUCT && high.is_finite();
        let low = if is_large { left.mul_add(right, -high) } else { 0.0 };
        let is_exact = (is_whole(left) && is_whole(right)) || high.is_infinite();
        Self { high, low, error: if is_exact { 0.0 } else { ROUNDING * high.abs() } }
    }

    #[inline]
    fn accumulate(&mut self, term: f64) {
        let high = self.high + term;
        let absorbed = high - self.high;
        self.low += (self.high - (high - absorbed)) + (term - absorbed);
        self.high = high;
    }

    /// Adds a term that has been computed, and so counts as rounded even if it is whole.
    #[inline]
    pub(crate) fn add(&mut self, term: f64) {
        self.accumulate(term);
        self.error += ROUNDING * term.abs();
    }

    /// Adds the product of two numbers of the model.
    #[inline]
    pub(crate) fn add_product(&mut self, left: f64, right: f64) {
        let product = Self::product(left, right);
        self.accumulate(product.high);
        self.low += product.low;
        self.error += product.error;
    }

    /// Takes out a product that was added, and its error with it.
    #[inline]
    pub(crate) fn remove_product(&mut self, left: f64, right: f64) {
        let product = Self::product(left, right);
        self.accumulate(-product.high);
        self.low -= product.low;
        self.error = (self.error - product.error).max(0.0);
    }

    /// The sum of the products of these pairs.
    pub(crate) fn of_products(factors: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut sum = Self::default();
        for (left, right) in factors.into_iter().filter(|&(_, right)| right != 0.0) {
            sum.add_product(left, right);
        }
        sum
    }

    #[inline]
    pub(crate) fn plus(mut self, other: Self) -> Self {
        if !(self.high + other.high).is_finite() {
            return Self::within(self.high + other.high, 0.0);
        }
        self.accumulate(other.high);
        Self { high: self.high, low: self.low + other.low, error: self.error + other.error }
    }

    #[inline]
    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    #[inline]
    pub(crate) fn negated(self) -> Self {
        Self { high: -self.high, low: -self.low, ..self }
    }

    /// The product with a number of the model.
    pub(crate) fn times(self, factor: f64) -> Self {
        let product = Self::product(self.high, factor);
        if product.high.is_infinite() {
            return product;
        }
        let error = self.error * factor.abs() + rounding(factor) * self.high.abs();
        Self { high: product.high, low: product.low + self.low * factor, error }
    }

    /// The quotient by a number of the model. A small divisor magnifies the error.
    pub(crate) fn divided_by(self, divisor: f64) -> Self {
        let quotient = self.value() / divisor;
        if !quotient.is_finite() {
            return Self::within(quotient, 0.0);
        }
        let is_exact = is_whole(divisor) && is_whole(quotient);
        let own = if is_exact { 0.0 } else { ROUNDING * quotient.abs() };
        Self::within(quotient, self.error / divisor.abs() + own)
    }

    /// The same value with a larger error.
    pub(crate) fn widened_by(self, error: f64) -> Self {
        Self { error: self.error + error, ..self }
    }

    /// `self + other` as one `f64`. Where the two cancel, a short decimal within the digits that
    /// were lost is taken: `2500000.0007 − 2500000` is 0.0007, and not 0.0006999997422.
    pub(crate) fn plus_rounded(self, other: Self) -> Self {
        let sum = self.plus(other);
        let mut value = sum.value();
        if !value.is_finite() {
            return sum;
        }
        let inexact = [self, other].into_iter().filter(|term| term.error > 0.0);
        let lost = f64::EPSILON * inexact.map(|term| term.high.abs()).sum::<f64>();
        if lost > FRESH_ROUNDINGS * ROUNDING * value.abs() {
            value = decimal::shortest_between(value - lost, value + lost);
        }
        Self::within(value, sum.error + ((sum.high - value) + sum.low).abs())
    }

    #[inline]
    pub(crate) fn value(self) -> f64 {
        self.high + self.low
    }

    #[inline]
    pub(crate) fn error(self) -> f64 {
        self.error
    }

    /// The part of the error that the rounding of [`value`](Self::value) does not account for.
    pub(crate) fn carried_error(self) -> f64 {
        let fresh = FRESH_ROUNDINGS * ROUNDING * self.value().abs();
        if self.error > fresh { self.error } else { 0.0 }
    }

    /// No less than the sum that was meant: the safe value for a right-hand side.
    #[inline]
    pub(crate) fn upper(self) -> f64 {
        self.value() + self.error
    }

    /// No more than the sum that was meant.
    #[inline]
    pub(crate) fn lower(self) -> f64 {
        self.value() - self.error
    }

    /// The total size of the terms that brought an error.
    #[inline]
    pub(crate) fn size(self) -> f64 {
        self.error / ROUNDING
    }

    /// Whether the rounding of the terms and of a few operations cannot explain the value.
    #[inline]
    pub(crate) fn is_beyond_rounding(self) -> bool {
        self.value().abs() > FRESH_ROUNDINGS * self.error
    }

    /// Whether what is left of the terms may be the error of a long computation.
    #[inline]
    pub(crate) fn has_cancelled(self) -> bool {
        self.value().abs() <= CANCELLATION * self.size()
    }
}

/// The coefficient `base + factor · value`, or zero if only an error is left of it.
pub(crate) fn add_product(base: f64, factor: f64, value: f64) -> f64 {
    let sum = Sum::of(base).plus_rounded(Sum::product(factor, value));
    let has_cancelled = sum.error > 0.0 && sum.value().abs() <= CANCELLATION * base.abs();
    if has_cancelled { 0.0 } else { sum.value() }
}

/// Whether the ratios `left.0 / left.1` and `right.0 / right.1` agree: exactly, for integers.
pub(crate) fn same_ratio(left: (f64, f64), right: (f64, f64)) -> bool {
    if [left.0, left.1, right.0, right.1].into_iter().all(|value| value.fract() == 0.0) {
        // A rounded product and its rounding error are the exact product.
        let product = |a: f64, b: f64| (a * b, a.mul_add(b, -(a * b)));
        return product(left.0, right.1) == product(right.0, left.1);
    }
    let (first, second) = (left.0 * right.1, right.0 * left.1);
    (first - second).abs() <= SAME_RATIO * first.abs()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_term_leaves_a_sum_without_trace() {
        let mut sum = Sum::of(3.0);
        sum.add_product(3_000_001.0, 4e15 + 1.0);
        sum.add_product(0.1, 1e9);
        sum.remove_product(3_000_001.0, 4e15);
        sum.remove_product(0.1, 1e9);
        assert_eq!((sum.value(), sum.error()), (3_000_004.0, 0.0));
    }

    #[test]
    fn a_small_term_survives_between_large_ones() {
        let mut sum = Sum::default();
        [1e17, 1.0, -1e17].into_iter().for_each(|term| sum.add(term));
        assert_eq!(sum.value(), 1.0);
        assert!(sum.upper() > 1.0);
    }

    #[test]
    fn integers_that_differ_by_one_do_not_cancel() {
        assert_eq!(add_product(1e15 + 1.0, -1.0, 1e15), 1.0);
        assert_eq!(add_product(0.3, -3.0, 0.1), 0.0);
        assert!(!same_ratio((1e15 + 1.0, 1e15), (1.0, 1.0)));
    }

    #[test]
    fn an_error_outlives_its_terms_and_grows_in_a_division() {
        let rest = Sum::of(2_500_000.000_7).plus_rounded(Sum::of(-2_500_000.0));
        assert_eq!(rest.value(), 0.0007);
        let grams = rest.divided_by(0.0001);
        assert!((1e-5..1e-4).contains(&grams.carried_error()), "{grams:?}");
        assert_eq!(Sum::of(0.7).divided_by(0.0001).carried_error(), 0.0);
    }

    #[test]
    fn an_infinite_side_stays_infinite() {
        let side = Sum::of(f64::INFINITY).plus_rounded(Sum::of(0.1)).times(-0.3).divided_by(7.0);
        assert_eq!((side.value(), side.error()), (f64::NEG_INFINITY, 0.0));
    }
}
