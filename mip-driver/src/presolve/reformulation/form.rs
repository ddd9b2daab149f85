//! The terms of a row or of the objective in the columns whose basis changes.
//!
//! They are scaled to whole numbers where possible, and summed exactly. So the terms of
//! `0.5 p - 0.2 q - 0.3 r` cancel along `(1, 1, 1)`, and leave no residue for the search to follow.

use bigdecimal::BigDecimal;

use crate::numerics::decimal::{exact, nearest};
use crate::numerics::tolerance::ROUNDING;
use crate::numerics::{SparseView, Sum, gcd, integral_scale, is_whole};

pub(super) struct Form {
    /// One for each of the columns, multiplied by `scale`.
    pub(super) coefficients: Vec<f64>,
    pub(super) scale: f64,
    /// The coefficients as the problem has them.
    stated: Vec<f64>,
}

impl Form {
    pub(super) fn new(stated: Vec<f64>) -> Self {
        let mut coefficients = stated.clone();
        let values = coefficients.iter().copied().filter(|&value| value != 0.0);
        let smallest = values.clone().map(f64::abs).fold(f64::INFINITY, f64::min);
        let scale = integral_scale(values.clone())
            .or_else(|| Some(integral_scale(values.map(|value| value / smallest))? / smallest))
            .filter(|scale| scale.is_normal());
        if let Some(scale) = scale {
            coefficients.iter_mut().for_each(|value| *value = (*value * scale).round());
        }
        Self { coefficients, scale: scale.unwrap_or(1.0), stated }
    }

    pub(super) fn of_row(entries: SparseView<'_>, columns: &[usize]) -> Self {
        let mut coefficients = vec![0.0; columns.len()];
        for (column, value) in entries.iter() {
            if let Some(position) = columns.iter().position(|&it| it == column) {
                coefficients[position] = value;
            }
        }
        Self::new(coefficients)
    }

    /// The greatest common divisor of the coefficients, or zero if they are not whole.
    pub(super) fn unit(&self) -> f64 {
        let divisor = |divisor, &value| is_whole(value).then(|| gcd(divisor, value));
        self.coefficients.iter().try_fold(0.0, divisor).unwrap_or(0.0)
    }

    /// The value at an integer point.
    pub(super) fn at(&self, point: &[i64]) -> f64 {
        nearest(&self.scaled_at(point)) / self.scale
    }

    /// `side` minus the value at an integer point, with the error of the data that went into it. An
    /// infinite side stays as it is.
    pub(super) fn taken_from(&self, side: f64, point: &[i64]) -> Sum {
        let scaled = side * self.scale;
        if !scaled.is_finite() {
            return Sum::of(side);
        }
        // The subtraction would leave a large side's rounding error looking like a true fraction.
        let is_meant_whole =
            self.scale != 1.0 && (scaled - scaled.round()).abs() <= ROUNDING * scaled.abs();
        let scaled =
            if is_meant_whole { exact(scaled.round()) } else { exact(side) * exact(self.scale) };
        let mut rest = Sum::of(side);
        for ((&stated, coefficient), &value) in
            self.stated.iter().zip(&self.coefficients).zip(point)
        {
            // Scaling to whole numbers may have moved the last digits of a coefficient.
            let moved = (coefficient / self.scale - stated) * value as f64;
            rest = rest.minus(Sum::product(stated, value as f64)).widened_by(moved.abs());
        }
        Sum::within(nearest(&(scaled - self.scaled_at(point))) / self.scale, rest.error())
    }

    fn scaled_at(&self, point: &[i64]) -> BigDecimal {
        let terms = self.coefficients.iter().zip(point).filter(|term| *term.0 != 0.0);
        terms.map(|(&coefficient, &value)| exact(coefficient) * BigDecimal::from(value)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_cancel_whatever_the_row_was_multiplied_by() {
        for factor in [1.0, 0.1, 1e-7, 1.0 / 3.0, std::f64::consts::PI] {
            let form = Form::new([5.0, -2.0, -3.0].map(|value| value * factor).to_vec());
            assert_eq!(form.at(&[1_000_003; 3]), 0.0, "{factor}");
            let rest = form.taken_from(5e8 * factor, &[100_000_000, 0, 0]);
            assert!(rest.value().abs() <= rest.error(), "{factor}");
        }
    }
}
