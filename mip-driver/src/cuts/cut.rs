//! A cut, the technique that found it, and the point that it is measured against.

use crate::numerics::tolerance::INTEGRALITY;
use crate::numerics::{SparseView, floor};

/// A variable this close to a bound is at it. It decides effort and never validity.
pub(super) const AT_BOUND: f64 = 1e-6;

/// A cut must lie at least this far from the LP's point, or the LP may not even notice it.
pub(super) const MIN_EFFICACY: f64 = 2e-5;

/// The inequality `values · x[indices] ≤ rhs`, sorted by index.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cut {
    pub(crate) indices: Vec<u32>,
    pub(crate) values: Vec<f64>,
    pub(crate) rhs: f64,
}

impl Cut {
    pub(crate) fn new(entries: impl IntoIterator<Item = (usize, f64)>, rhs: f64) -> Self {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_unstable_by_key(|&(column, _)| column);
        let (indices, values) =
            entries.into_iter().map(|(column, value)| (column as u32, value)).unzip();
        Self { indices, values, rhs }
    }

    pub(crate) fn entries(&self) -> SparseView<'_> {
        SparseView { indices: &self.indices, values: &self.values }
    }

    /// Positive where the cut removes the point.
    pub(crate) fn violation(&self, point: &[f64]) -> f64 {
        self.entries().dot(point) - self.rhs
    }

    pub(super) fn norm(&self) -> f64 {
        self.values.iter().map(|value| value * value).sum::<f64>().sqrt()
    }
}

/// Where a cut came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Gomory,
    Mir,
    Cover,
    FlowCover,
    Mixing,
    ZeroHalf,
    Clique,
    ImpliedBound,
    Star,
    /// It has been in the LP before.
    Returned,
}

impl Family {
    /// The name under which the statistics count its cuts that enter the LP.
    pub(super) fn counter(self) -> &'static str {
        match self {
            Self::Gomory => "cuts.gomory",
            Self::Mir => "cuts.mir",
            Self::Cover => "cuts.cover",
            Self::FlowCover => "cuts.flow_cover",
            Self::Mixing => "cuts.mixing",
            Self::ZeroHalf => "cuts.zero_half",
            Self::Clique => "cuts.clique",
            Self::ImpliedBound => "cuts.implied_bound",
            Self::Star => "cuts.star",
            Self::Returned => "cuts.returned",
        }
    }
}

/// The LP's solution, with the global domain of each variable.
#[derive(Clone, Copy)]
pub(super) struct Point<'a> {
    pub(super) values: &'a [f64],
    pub(super) lower: &'a [f64],
    pub(super) upper: &'a [f64],
    pub(super) is_integer: &'a [bool],
}

impl Point<'_> {
    /// The bound at which `coefficient · variable` is least.
    pub(super) fn minimiser(&self, variable: usize, coefficient: f64) -> f64 {
        if coefficient > 0.0 { self.lower[variable] } else { self.upper[variable] }
    }

    /// Whether `coefficient · variable` is at its least, and so cannot help to satisfy a cut.
    pub(super) fn is_at_minimum(&self, variable: usize, coefficient: f64) -> bool {
        (self.values[variable] - self.minimiser(variable, coefficient)).abs() <= AT_BOUND
    }

    /// Whether nothing is lost by taking the variable at a bound. The slack of an equation counts,
    /// although the row's error gives it a range.
    pub(super) fn is_fixed(&self, variable: usize) -> bool {
        self.upper[variable] - self.lower[variable] <= AT_BOUND
    }
}

pub(super) fn is_fractional(value: f64) -> bool {
    (value - floor(value + 0.5)).abs() > INTEGRALITY
}
