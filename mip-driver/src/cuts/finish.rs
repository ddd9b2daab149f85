//! The last step of every cut: it is made sparse, well scaled and tight, or it is given up.
//!
//! A coefficient is never just rounded or dropped. What the change can be worth within the column's
//! bounds goes into the right-hand side, so the result is implied by the cut as it came.

use super::cut::{AT_BOUND, Cut, MIN_EFFICACY, Point};
use crate::numerics::{Sum, floor, nearly_integral_scale};

/// The largest ratio between two coefficients of a cut.
const MAX_DYNAMISM: f64 = 1e6;

/// The largest ratio of the right-hand side to the largest coefficient.
const MAX_RHS: f64 = 1e9;

/// A change this small to a whole coefficient only undoes rounding errors.
const ROUNDING_NOISE: f64 = 1e-12;

struct Draft<'a> {
    terms: Vec<(usize, f64)>,
    rhs: Sum,
    point: Point<'a>,
}

/// The safe form of `terms ≤ rhs`, if that is still violated.
pub(super) fn finish(
    terms: Vec<(usize, f64)>,
    rhs: Sum,
    point: Point,
    max_length: usize,
) -> Option<Cut> {
    let mut draft = Draft { terms, rhs, point };
    draft.tighten();
    draft.remove_tiny_coefficients()?;
    draft.shorten(max_length)?;
    let largest = draft.largest();
    if !(largest.is_normal() && draft.rhs.value().abs() <= MAX_RHS * largest) {
        return None;
    }
    let cut = draft.with_whole_coefficients().unwrap_or_else(|| draft.normalised());
    (cut.violation(point.values) > MIN_EFFICACY * cut.norm()).then_some(cut)
}

impl Draft<'_> {
    fn largest(&self) -> f64 {
        self.terms.iter().fold(0.0, |largest, &(_, value)| value.abs().max(largest))
    }

    /// An integer's coefficient need not exceed the most that the cut can be violated by.
    fn tighten(&mut self) {
        let mut excess = Sum::of(-self.rhs.value());
        for &(column, value) in &self.terms {
            let bound = self.point.minimiser(column, -value);
            if bound.is_infinite() {
                return;
            }
            excess.add(value * bound);
        }
        let excess = excess.upper();
        for (column, value) in &mut self.terms {
            if self.point.is_integer[*column]
                && excess > AT_BOUND
                && value.abs() > excess + AT_BOUND
            {
                let tightened = excess.copysign(*value);
                self.rhs.add((tightened - *value) * self.point.minimiser(*column, -*value));
                *value = tightened;
            }
        }
    }

    /// A tiny coefficient goes to zero. If its column lacks the bound for that, it grows instead.
    fn remove_tiny_coefficients(&mut self) -> Option<()> {
        let least = self.largest() / MAX_DYNAMISM;
        for (column, value) in self.terms.iter_mut().filter(|(_, value)| value.abs() < least) {
            let can_vanish = self.point.minimiser(*column, *value).is_finite();
            let target = if can_vanish { 0.0 } else { least.copysign(*value) };
            self.rhs.add(cost_of_change(self.point, *column, target - *value)?);
            *value = target;
        }
        self.terms.retain(|&(_, value)| value != 0.0);
        Some(())
    }

    /// Drops the smallest of the terms that add nothing to the violation, until it is short enough.
    fn shorten(&mut self, length: usize) -> Option<()> {
        let point = self.point;
        if self.terms.len() <= length {
            return Some(());
        }
        let worth = |&(column, value): &(usize, f64)| {
            if point.is_at_minimum(column, value) { value.abs() } else { f64::INFINITY }
        };
        self.terms.select_nth_unstable_by(length, |a, b| worth(b).total_cmp(&worth(a)));
        if worth(&self.terms[length]).is_infinite() {
            return None;
        }
        for (column, value) in self.terms.drain(length..) {
            self.rhs.add(cost_of_change(point, column, -value)?);
        }
        Some(())
    }

    /// Over integers, whole coefficients let the right-hand side be rounded down.
    fn with_whole_coefficients(&self) -> Option<Cut> {
        if !self.terms.iter().all(|&(column, _)| self.point.is_integer[column]) {
            return None;
        }
        let scale = nearly_integral_scale(self.terms.iter().map(|&(_, value)| value))?;
        let whole = |value: f64| floor(value * scale + 0.5);
        let mut rhs = Sum::of(self.rhs.upper() * scale);
        for &(column, value) in &self.terms {
            let change = whole(value) - value * scale;
            let is_noise = change.abs() <= ROUNDING_NOISE;
            rhs.add(cost_of_change(self.point, column, change).or(is_noise.then_some(0.0))?);
        }
        let entries = self.terms.iter().map(|&(column, value)| (column, whole(value)));
        Some(Cut::new(entries, floor(rhs.upper() + AT_BOUND * scale.max(1.0))))
    }

    /// Scaled by a power of two, which is exact, to a largest coefficient near one.
    fn normalised(&self) -> Cut {
        let scale = 2.0_f64.powi(-self.largest().log2().round() as i32);
        let entries = self.terms.iter().map(|&(column, value)| (column, value * scale));
        Cut::new(entries, self.rhs.upper() * scale)
    }
}

/// The most that the left-hand side grows by when a coefficient grows by `change`.
fn cost_of_change(point: Point, column: usize, change: f64) -> Option<f64> {
    let bound = point.minimiser(column, -change);
    bound.is_finite().then_some(change * bound)
}
