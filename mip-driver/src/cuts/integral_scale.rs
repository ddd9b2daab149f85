//! The factor that makes all the coefficients of a cut whole.
//!
//! A cut's coefficients carry the errors of a factorisation, and their scale is arbitrary. So the
//! factor need not be whole, and a product only has to be near a whole number.

use crate::numerics::denominator;

/// Larger whole coefficients gain next to nothing from rounding, and make the LP ill-scaled.
const MAX_COEFFICIENT: f64 = 1e4;

/// How near a scaled coefficient must be to a whole number. The caller accounts for the difference.
const NEARNESS: f64 = 1e-8;

/// The least factor that makes every value nearly whole, if there is a small one.
pub(super) fn integral_scale(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let sizes = values.map(f64::abs);
    let largest = sizes.clone().fold(0.0, f64::max);
    let mut scale = sizes.clone().fold(f64::INFINITY, f64::min).recip();
    for size in sizes {
        scale *= denominator(size * scale, MAX_COEFFICIENT / (largest * scale), |_| NEARNESS)?;
    }
    (largest * scale <= MAX_COEFFICIENT).then_some(scale)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_get_their_common_denominator() {
        let scale = integral_scale([2.0 / 3.0, -0.4, 2.0 / 7.0].into_iter()).unwrap();
        assert!((scale - 52.5).abs() < 1e-9);
    }

    #[test]
    fn an_irrational_ratio_has_no_scale() {
        assert_eq!(integral_scale([1.0, 2.0_f64.sqrt()].into_iter()), None);
    }
}
