//! An inequality over nonnegative variables: the form in which rows are rounded and lifted.

use super::cut::{AT_BOUND, is_fractional};
use crate::numerics::{Side, Sum};

/// The bound from which a variable is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Anchor {
    Simple(Side),
    Variable(Side),
}

/// A multiple of the distance of a variable from its anchor.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub(super) variable: usize,
    pub(super) anchor: Anchor,
    pub(super) coefficient: f64,
    /// The distance at the LP's point.
    pub(super) value: f64,
    /// The largest distance, or infinity.
    pub(super) range: f64,
    pub(super) is_integer: bool,
}

impl Term {
    /// The square that a cut with this coefficient counts towards its norm. A term that cannot
    /// fall is left out, since the LP cannot use it to get back inside the cut.
    pub(super) fn norm_share(&self, coefficient: f64) -> f64 {
        let room = if coefficient > 0.0 { self.value } else { self.range - self.value };
        if room > AT_BOUND { coefficient * coefficient } else { 0.0 }
    }
}

/// `Σ terms ≤ rhs`.
#[derive(Clone, Debug, Default)]
pub(super) struct BaseRow {
    pub(super) terms: Vec<Term>,
    pub(super) rhs: f64,
}

impl BaseRow {
    /// Measures an integer term of finite range from its other bound.
    pub(super) fn complement(&mut self, position: usize) {
        let term = &mut self.terms[position];
        let mut rhs = Sum::of(self.rhs);
        rhs.add(-term.coefficient * term.range);
        self.rhs = rhs.upper();
        term.coefficient = -term.coefficient;
        term.value = term.range - term.value;
        term.anchor = match term.anchor {
            Anchor::Simple(Side::Lower) => Anchor::Simple(Side::Upper),
            Anchor::Simple(Side::Upper) => Anchor::Simple(Side::Lower),
            Anchor::Variable(_) => unreachable!("a variable bound gives an infinite range"),
        };
    }

    /// Rounding and lifting gain at most the weight of the fractional terms, and must first make up
    /// for the slack that the row has without its continuous terms.
    pub(super) fn is_promising(&self) -> bool {
        let (mut slack, mut gain) = (self.rhs, 0.0);
        for term in self.terms.iter().filter(|term| term.is_integer && term.value > AT_BOUND) {
            slack -= term.coefficient * term.value;
            gain += if is_fractional(term.value) { term.coefficient.abs() } else { 0.0 };
        }
        gain > AT_BOUND && slack < gain
    }

    /// The violation over the norm.
    pub(super) fn efficacy(&self) -> f64 {
        let activity: f64 = self.terms.iter().map(|term| term.coefficient * term.value).sum();
        let squares: f64 = self.terms.iter().map(|term| term.norm_share(term.coefficient)).sum();
        if squares > 0.0 { (activity - self.rhs) / squares.sqrt() } else { 0.0 }
    }
}
