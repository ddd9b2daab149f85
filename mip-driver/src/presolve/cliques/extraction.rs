//! Reading cliques off rows.

use crate::numerics::tolerance::{FEASIBILITY, ROUNDING};
use crate::numerics::{Side, Sum, is_in_exact_range};
use crate::presolve::interval::SIDES;
use crate::presolve::workspace::Workspace;
use crate::problem::{Literal, knapsack_cliques};

/// How a clique relates to the row that it was read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// The row says more, or there is no row.
    Implied,
    /// The row says that at most one literal is true, and no more.
    Packing(usize),
    /// The row says that exactly one literal is true.
    Partition,
}

#[derive(Default)]
pub(super) struct Extracted {
    pub(super) cliques: Vec<Box<[Literal]>>,
    pub(super) sources: Vec<Source>,
}

impl Extracted {
    pub(super) fn from_rows(workspace: &Workspace) -> Self {
        let mut extracted = Self::default();
        for row in workspace.live_rows() {
            for side in SIDES {
                let slack = workspace.slack(row, side);
                if is_in_exact_range(2.0 * slack.value()) {
                    extracted.read(workspace, row, side, slack);
                }
            }
        }
        extracted
    }

    pub(super) fn push(&mut self, literals: impl IntoIterator<Item = Literal>, source: Source) {
        self.cliques.push(literals.into_iter().collect());
        self.sources.push(source);
    }

    fn read(&mut self, workspace: &Workspace, row: usize, side: Side, slack: Sum) {
        let mut items: Vec<(Literal, f64)> = workspace
            .row(row)
            .filter(|&(column, _)| workspace.is_binary(column))
            .map(|(column, value)| {
                (Literal::new(column, side.times(value) == Side::Upper), value.abs())
            })
            .collect();
        // Two weights that nearly fill the capacity have about its rounding.
        let rounding = if workspace.is_integral(row) { 0.0 } else { ROUNDING * slack.value() };
        let mut cliques =
            knapsack_cliques(&mut items, slack.upper() + rounding + FEASIBILITY).into_iter();
        let Some(largest) = cliques.next() else { return };
        let is_whole_row =
            largest.len() == workspace.row_length(row) && items[0].1 <= slack.value();
        let source = if is_whole_row && workspace.sides(row).only_side().is_some() {
            Source::Packing(row)
        } else if is_whole_row && workspace.is_equation(row) && slack.lower() > FEASIBILITY {
            Source::Partition
        } else {
            Source::Implied
        };
        self.push(largest, source);
        cliques.for_each(|clique| self.push(clique, Source::Implied));
    }
}
