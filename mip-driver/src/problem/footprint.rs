//! Estimates of the memory that a step takes, from the size of its problem.
//!
//! A step that allocates much between two polls asks for its footprint first. The figures are
//! measured, and `benches/limits.py` shows when one has become too small.

use super::Problem;

/// Bytes for each column, row and nonzero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Footprint {
    pub(crate) column: usize,
    pub(crate) row: usize,
    pub(crate) nonzero: usize,
}

impl Footprint {
    /// A [`Problem`] with a matrix of its own.
    pub(crate) const PROBLEM: Self = Self { column: 25, row: 24, nonzero: 12 };

    /// A search from its start to its first LP: the engine, the LP, the separator and the heuristics.
    pub(crate) const SEARCH: Self = Self { column: 700, row: 750, nonzero: 130 };

    pub(crate) fn of_size(self, columns: usize, rows: usize, nonzeros: usize) -> usize {
        let parts = [(self.column, columns), (self.row, rows), (self.nonzero, nonzeros)];
        parts
            .into_iter()
            .fold(0, |sum, (bytes, count)| bytes.saturating_mul(count).saturating_add(sum))
    }

    /// An implication counts as a row.
    pub(crate) fn of(self, problem: &Problem) -> usize {
        let rows = problem.row_count() + problem.implications.len();
        self.of_size(problem.column_count(), rows, problem.rows.nonzero_count())
    }
}
