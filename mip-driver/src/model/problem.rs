//! The solver's form of a model: a minimisation over plain columns, without names.
//!
//! Indicator rows, special ordered sets and semi-continuous variables all become one kind of
//! constraint here, the [`Implication`]. Bounds of integer columns are integers or infinite.

use super::{SparseMatrix, SparseView};

/// Which end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Lower,
    Upper,
}

/// When the binary column `trigger` has the value `when`, `column` has `bound` on its `side`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Implication {
    pub(crate) trigger: usize,
    pub(crate) when: bool,
    pub(crate) column: usize,
    pub(crate) side: Side,
    pub(crate) bound: f64,
}

/// Minimise `offset + costs · x` subject to `row_lower ≤ rows · x ≤ row_upper`, the bounds, the
/// integrality of some columns and the implications. A missing bound is an infinite `f64`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Problem {
    pub(crate) offset: f64,
    pub(crate) costs: Vec<f64>,
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    pub(crate) is_integer: Vec<bool>,
    pub(crate) rows: SparseMatrix,
    pub(crate) row_lower: Vec<f64>,
    pub(crate) row_upper: Vec<f64>,
    pub(crate) implications: Vec<Implication>,
}

impl Problem {
    pub(crate) fn column_count(&self) -> usize {
        self.costs.len()
    }

    pub(crate) fn row_count(&self) -> usize {
        self.row_lower.len()
    }

    pub(crate) fn add_column(&mut self, cost: f64, lower: f64, upper: f64, integer: bool) -> usize {
        self.costs.push(cost);
        self.lower.push(lower);
        self.upper.push(upper);
        self.is_integer.push(integer);
        self.costs.len() - 1
    }

    pub(crate) fn add_row(
        &mut self,
        lower: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
        upper: f64,
    ) {
        self.rows.push_line(entries);
        self.row_lower.push(lower);
        self.row_upper.push(upper);
    }

    /// Each row as its lower side, its entries and its upper side.
    pub(crate) fn ranged_rows(&self) -> impl ExactSizeIterator<Item = (f64, SparseView<'_>, f64)> {
        (0..self.row_count())
            .map(|row| (self.row_lower[row], self.rows.line(row), self.row_upper[row]))
    }

    pub(crate) fn is_binary(&self, column: usize) -> bool {
        self.is_integer[column] && self.lower[column] == 0.0 && self.upper[column] == 1.0
    }

    pub(crate) fn objective(&self, point: &[f64]) -> f64 {
        self.offset + self.costs.iter().zip(point).map(|(cost, value)| cost * value).sum::<f64>()
    }
}
