//! The one-sided view of a row that reveals its cliques and implied bounds.

use crate::numerics::Sum;
use crate::problem::{Literal, Problem};

/// One side of a row, as `Σ coefficient · x ≤ side`, with its columns sorted into two kinds.
pub(super) struct RowSide {
    /// Each binary as the literal that raises the activity, and by how much.
    pub(super) literals: Vec<(Literal, f64)>,
    pub(super) others: Vec<(usize, f64)>,
    /// The side, less the least activity of the binaries.
    pub(super) capacity: f64,
}

/// Each finite side of each row.
pub(super) fn row_sides(problem: &Problem) -> impl Iterator<Item = RowSide> {
    problem.widened_rows().flat_map(move |(lower, entries, upper)| {
        let sides = [(1.0, upper), (-1.0, -lower)].into_iter();
        sides.filter(|(_, side)| side.is_finite()).map(move |(sign, side)| {
            let (mut literals, mut others) = (Vec::new(), Vec::new());
            let mut capacity = Sum::of(side);
            for (column, value) in entries.iter().map(|(column, value)| (column, sign * value)) {
                if problem.is_binary(column) {
                    literals.push((Literal::new(column, value > 0.0), value.abs()));
                    capacity.add(-value.min(0.0));
                } else {
                    others.push((column, value));
                }
            }
            RowSide { literals, others, capacity: capacity.upper() }
        })
    })
}

impl RowSide {
    /// What is left of the capacity when every non-binary column but `except` takes the least of
    /// it. It is infinite if one of them is unbounded.
    pub(super) fn residual(&self, problem: &Problem, except: Option<usize>) -> f64 {
        let mut residual = Sum::of(self.capacity);
        for &(column, value) in self.others.iter().filter(|&&(column, _)| Some(column) != except) {
            let bound = if value > 0.0 { problem.lower[column] } else { problem.upper[column] };
            if bound.is_infinite() {
                return f64::INFINITY;
            }
            residual.add(-value * bound);
        }
        residual.upper()
    }
}
