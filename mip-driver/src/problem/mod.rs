//! The solver's form of a model: a minimisation over plain columns, without names.
//!
//! Indicator rows, special ordered sets and semi-continuous variables all become one kind of
//! constraint here, the [`Implication`]. Bounds of integer columns are integers or infinite.

mod check;
mod conflict_graph;
mod disjunctions;
mod footprint;
mod formulate;
mod linear_row;
mod rows;

pub(crate) use check::Margin;
pub(crate) use conflict_graph::{ConflictGraph, Literal, knapsack_cliques};
pub(crate) use footprint::Footprint;
pub(crate) use formulate::Formulation;
pub(crate) use linear_row::LinearRow;

use self::rows::Rows;
use crate::numerics::{Side, SparseMatrix, SparseView, Sum, gcd, integral_scale};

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
    pub(crate) rows: Rows,
    pub(crate) row_lower: Vec<f64>,
    pub(crate) row_upper: Vec<f64>,
    /// By row and [`Side`], how far a point that is feasible up to the rounding of the model may
    /// miss the side, beyond the rounding of this row. Terms that presolve took out leave that.
    pub(crate) row_errors: Vec<[f64; 2]>,
    pub(crate) implications: Vec<Implication>,
}

impl Problem {
    pub(crate) fn column_count(&self) -> usize {
        self.costs.len()
    }

    pub(crate) fn row_count(&self) -> usize {
        self.row_lower.len()
    }

    pub(crate) fn has_integers(&self) -> bool {
        self.is_integer.contains(&true)
    }

    /// The matrix by columns.
    pub(crate) fn columns(&self) -> &SparseMatrix {
        self.rows.columns.get_or_init(|| self.rows.transposed(self.column_count()))
    }

    pub(crate) fn add_column(&mut self, cost: f64, lower: f64, upper: f64, integer: bool) -> usize {
        self.rows.forget_columns();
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
        self.add_row_with_errors(lower, entries, upper, [0.0; 2]);
    }

    pub(crate) fn add_row_with_errors(
        &mut self,
        lower: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
        upper: f64,
        errors: [f64; 2],
    ) {
        self.rows.push_line(entries);
        self.row_lower.push(lower);
        self.row_upper.push(upper);
        self.row_errors.push(errors);
    }

    /// Each row as its lower side, its entries and its upper side.
    pub(crate) fn ranged_rows(&self) -> impl ExactSizeIterator<Item = (f64, SparseView<'_>, f64)> {
        (0..self.row_count())
            .map(|row| (self.row_lower[row], self.rows.line(row), self.row_upper[row]))
    }

    /// Each row with its sides moved outward by their errors: the form that may discard points.
    pub(crate) fn widened_rows(&self) -> impl ExactSizeIterator<Item = (f64, SparseView<'_>, f64)> {
        (0..self.row_count()).map(|row| self.widened_row(row))
    }

    pub(crate) fn widened_row(&self, row: usize) -> (f64, SparseView<'_>, f64) {
        let [below, above] = self.row_errors[row];
        (self.row_lower[row] - below, self.rows.line(row), self.row_upper[row] + above)
    }

    /// The problem whose rows have the integers' terms at `point`, rounded, moved into their sides.
    pub(crate) fn with_integers_in_sides(mut self, point: &[f64]) -> Self {
        let mut point = point.to_vec();
        self.snap(&mut point);
        for (row, entries) in std::mem::take(&mut self.rows).lines().enumerate() {
            let integers = entries.iter().filter(|&(column, _)| self.is_integer[column]);
            let moved = Sum::of_products(integers.map(|(column, value)| (-value, point[column])));
            let sides = [&mut self.row_lower[row], &mut self.row_upper[row]];
            for (side, error) in sides.into_iter().zip(&mut self.row_errors[row]) {
                let rest = Sum::of(*side).widened_by(*error).plus_rounded(moved);
                (*side, *error) = (rest.value(), rest.carried_error());
            }
            self.rows.push_line(entries.iter().filter(|&(column, _)| !self.is_integer[column]));
        }
        self
    }

    pub(crate) fn is_binary(&self, column: usize) -> bool {
        self.is_integer[column] && self.lower[column] == 0.0 && self.upper[column] == 1.0
    }

    pub(crate) fn objective(&self, point: &[f64]) -> f64 {
        let terms = self.costs.iter().copied().zip(point.iter().copied());
        Sum::of_products(terms).plus(Sum::of(self.offset)).value()
    }

    /// The number of which each cost is a whole multiple, if only integer columns have costs. Every
    /// solution's objective is then the offset plus a multiple of it.
    pub(crate) fn objective_step(&self) -> Option<f64> {
        let mut costs = self.costs.iter().zip(&self.is_integer);
        if costs.any(|(&cost, &is_integer)| cost != 0.0 && !is_integer) {
            return None;
        }
        let scale = integral_scale(self.costs.iter().copied())?;
        let scaled = self.costs.iter().map(|cost| (cost * scale).round());
        Some(scaled.fold(0.0, gcd).max(1.0) / scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
