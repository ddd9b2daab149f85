//! Scaling fractional data to integers, where that loses nothing.

use super::Problem;
use super::tolerance::LARGEST_EXACT_INTEGER;

/// The relative error that writing a fraction as a decimal and scaling it leaves behind.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Beyond this, products would look whole by chance.
const LARGEST_PRODUCT: f64 = 1e10;

/// The least whole factor that makes every value whole, up to the rounding of its digits.
pub(crate) fn integral_scale(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let largest = values.clone().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let mut scale = 1.0;
    for value in values {
        let limit = LARGEST_PRODUCT / (largest.max(1.0) * scale);
        scale *= denominator(value.abs() * scale, limit, |product| ROUNDING * product)?;
    }
    (largest <= LARGEST_EXACT_INTEGER).then_some(scale)
}

/// The least whole number up to `limit` whose product with `value` is whole, by continued fractions.
/// `margin` says how far a product may miss.
pub(crate) fn denominator(value: f64, limit: f64, margin: impl Fn(f64) -> f64) -> Option<f64> {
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

pub(crate) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Problem {
    /// The number of which each cost is a whole multiple, if only integer columns have costs. Every
    /// solution's objective is then the offset plus a multiple of it.
    pub(crate) fn objective_step(&self) -> Option<f64> {
        let mut costs = self.costs.iter().zip(&self.is_integer);
        if costs.any(|(&cost, &is_integer)| cost != 0.0 && !is_integer) {
            return None;
        }
        let scale = integral_scale(self.costs.iter().copied())?;
        let scaled = self.costs.iter().map(|cost| (cost * scale).abs().round() as u64);
        Some(scaled.fold(0, gcd).max(1) as f64 / scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_and_thirds_scale_but_a_near_miss_does_not() {
        assert_eq!(integral_scale([0.1, 2.25, -7.0].into_iter()), Some(20.0));
        assert_eq!(integral_scale([1.0 / 3.0, 0.5].into_iter()), Some(6.0));
        assert_eq!(integral_scale([1e12 + 1.0, 1e12].into_iter()), Some(1.0));
        assert_eq!(integral_scale([1.0 + 1e-12].into_iter()), None);
    }

    #[test]
    fn the_objective_step_needs_integer_columns() {
        let mut problem = Problem::default();
        problem.add_column(1.5, 0.0, 9.0, true);
        problem.add_column(-6.0, 0.0, 9.0, true);
        assert_eq!(problem.objective_step(), Some(1.5));
        problem.add_column(3.0, 0.0, 9.0, false);
        assert_eq!(problem.objective_step(), None);
    }
}
