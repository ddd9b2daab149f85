//! The exact number that an `f64` of a model stands for.
//!
//! People write `0.1` and mean one tenth, not the nearest binary fraction. So an integer stands for
//! itself, and any other `f64` for the shortest decimal that rounds to it. That is the number in
//! the file whenever the file gave at most 15 digits.

use bigdecimal::{BigDecimal, ToPrimitive};

/// Larger powers of ten are not exact in an `f64`.
const MOST_PLACES: f64 = 22.0;

/// The exact meaning of a finite `value`.
pub(crate) fn exact(value: f64) -> BigDecimal {
    match value.to_i128() {
        Some(integer) if value.fract() == 0.0 => integer.into(),
        _ => format!("{value:e}").parse().unwrap_or_default(),
    }
}

/// The exact value of `text`, a spelling of a finite number that rounds to `rounded`.
pub(crate) fn exact_as_written(text: &str, rounded: f64) -> BigDecimal {
    // What rounds to zero may have an exponent that no memory could spell out.
    (rounded != 0.0).then(|| text.parse().ok()).flatten().unwrap_or_else(|| exact(rounded))
}

/// The `f64` nearest to `value`.
pub(crate) fn nearest(value: &BigDecimal) -> f64 {
    value.to_scientific_notation().parse().unwrap_or(f64::NAN)
}

/// The `f64` that stands for the same digits as `value`, with the point moved right by `power`.
/// A decimal of over 15 digits may change in its last place, but never becomes whole by that.
#[inline]
pub(crate) fn times_power_of_ten(value: f64, power: i32) -> f64 {
    if power == 0 || !value.is_normal() {
        return value;
    }
    // Most numbers have at most 15 digits, which an `f64` holds as an integer.
    let places = 14_i32.saturating_sub(value.abs().log10().floor() as i32);
    if (0..=places).contains(&power) && f64::from(places) <= MOST_PLACES {
        let digits = (value * 10_f64.powi(places)).round();
        if digits / 10_f64.powi(places) == value {
            return digits / 10_f64.powi(places - power);
        }
        let product = value * 10_f64.powi(power);
        if product.fract() != 0.0 {
            return product;
        }
    }
    let (digits, places) = exact(value).into_bigint_and_exponent();
    nearest(&BigDecimal::new(digits, places - i64::from(power)))
}

/// The decimal with the fewest digits from `lower` to `upper`, if only one is so short. If not, the
/// number half way between them.
pub(crate) fn shortest_between(lower: f64, upper: f64) -> f64 {
    if lower == upper {
        return lower;
    }
    let (middle, places) = (lower.midpoint(upper), (-(upper - lower).log10()).floor());
    let scale = 10_f64.powi(places.clamp(0.0, MOST_PLACES) as i32);
    let short = (middle * scale).round() / scale + 0.0;
    if (lower..=upper).contains(&short) { short } else { middle }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moving_the_point_keeps_short_decimals_and_makes_up_no_integer() {
        assert_eq!(times_power_of_ten(0.0057, 2), 0.57);
        assert_eq!(times_power_of_ten(-0.000_000_000_07, 11), -7.0);
        assert_eq!(times_power_of_ten(0.0, 3), 0.0);
        assert_ne!(times_power_of_ten(0.003_f64.next_up(), 3), 3.0);
    }

    #[test]
    fn decimals_add_without_rounding() {
        assert_eq!(nearest(&(exact(0.1) + exact(0.2))), 0.3);
        assert_eq!(exact(2f64.powi(60)), BigDecimal::from(1u64 << 60));
        assert_eq!(nearest(&exact(-1.25e-300)), -1.25e-300);
    }
}
