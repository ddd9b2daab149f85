//! Whole numbers in an `f64`, and scaling fractional data to them where that loses nothing.

use super::tolerance::{LARGEST_EXACT_INTEGER, NEGLIGIBLE, ROUNDING};

/// The relative error of a number of the model that has been scaled, and of a quotient of two.
const SCALED_ROUNDING: f64 = 2.0 * ROUNDING;
const QUOTIENT_ROUNDING: f64 = 12.0 * ROUNDING;

/// Beyond this, products would look whole by chance.
const LARGEST_PRODUCT: f64 = 1e10;

/// Larger whole coefficients of a cut gain next to nothing, and make the LP ill-scaled.
const LARGEST_CUT_COEFFICIENT: f64 = 1e4;

/// How near a cut's scaled coefficient must be to a whole number.
const NEARNESS: f64 = 1e-8;

/// Whether integers of this size, and their neighbours, are exact in an `f64`.
#[inline]
pub(crate) fn is_in_exact_range(value: f64) -> bool {
    value.abs() < LARGEST_EXACT_INTEGER
}

#[inline]
pub(crate) fn is_whole(value: f64) -> bool {
    is_in_exact_range(value) && (value as i64) as f64 == value
}

pub(crate) fn is_whole_or_infinite(value: f64) -> bool {
    value.is_infinite() || is_whole(value)
}

/// The integer that a quotient misses only by rounding error, if there is one.
pub(crate) fn nearly_whole(value: f64) -> Option<f64> {
    let rounded = value.round();
    let allowed = (QUOTIENT_ROUNDING * value.abs()).min(NEGLIGIBLE);
    (is_in_exact_range(value) && (value - rounded).abs() <= allowed).then_some(rounded)
}

/// `f64::floor` is a library call on baseline x86-64, and the rounding loops spend their time there.
#[inline]
pub(crate) fn floor(value: f64) -> f64 {
    if !is_in_exact_range(value) {
        return value;
    }
    let truncated = value as i64 as f64;
    truncated - f64::from(u8::from(truncated > value))
}

/// The least whole factor that makes every value whole, up to the rounding of its digits.
pub(crate) fn integral_scale(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let largest = values.clone().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let limit = LARGEST_PRODUCT / largest.max(1.0);
    let scale = common_multiple(1.0, values, limit, |product| SCALED_ROUNDING * product)?;
    (largest <= LARGEST_EXACT_INTEGER).then_some(scale)
}

/// The least factor that makes a cut's coefficients nearly whole, if there is a small one. They carry
/// the errors of a factorisation and have an arbitrary scale, so the factor need not be whole. The
/// caller accounts for what the products miss.
pub(crate) fn nearly_integral_scale(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let sizes = values.map(f64::abs);
    let limit = LARGEST_CUT_COEFFICIENT / sizes.clone().fold(0.0, f64::max);
    let first = sizes.clone().fold(f64::INFINITY, f64::min).recip();
    common_multiple(first, sizes, limit, |_| NEARNESS).filter(|&scale| scale <= limit)
}

/// The least multiple of `first`, up to `limit`, whose product with each value is whole.
fn common_multiple(
    first: f64,
    mut values: impl Iterator<Item = f64>,
    limit: f64,
    margin: fn(f64) -> f64,
) -> Option<f64> {
    values.try_fold(first, |scale, value| {
        Some(scale * denominator(value.abs() * scale, limit / scale, margin)?)
    })
}

/// The least whole number up to `limit` whose product with `value` is whole, by continued fractions.
/// `margin` says how far a product may miss.
fn denominator(value: f64, limit: f64, margin: fn(f64) -> f64) -> Option<f64> {
    if (value as i64) as f64 == value {
        return Some(1.0);
    }
    let (mut previous, mut current, mut rest) = (0.0, 1.0, value);
    while current <= limit {
        let product = value * current;
        if (product - product.round()).abs() <= margin(product) {
            return Some(current);
        }
        rest = rest.fract().recip();
        (previous, current) = (current, rest.floor() * current + previous);
    }
    None
}

/// The greatest common divisor of two whole numbers; zero is divisible by everything.
pub(crate) fn gcd(left: f64, right: f64) -> f64 {
    num_integer::gcd(left.abs() as u64, right.abs() as u64) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fractions_of_a_cut_get_their_common_denominator_unless_a_ratio_is_irrational() {
        let scale = nearly_integral_scale([2.0 / 3.0, -0.4, 2.0 / 7.0].into_iter()).unwrap();
        assert!((scale - 52.5).abs() < 1e-9);
        assert_eq!(nearly_integral_scale([1.0, 2.0_f64.sqrt()].into_iter()), None);
    }

    #[test]
    fn decimals_and_thirds_scale_but_a_near_miss_does_not() {
        assert_eq!(integral_scale([0.1, 2.25, -7.0].into_iter()), Some(20.0));
        assert_eq!(integral_scale([1.0 / 3.0, 0.5].into_iter()), Some(6.0));
        assert_eq!(integral_scale([1e12 + 1.0, 1e12].into_iter()), Some(1.0));
        assert_eq!(integral_scale([1.0 + 1e-12].into_iter()), None);
    }
}
