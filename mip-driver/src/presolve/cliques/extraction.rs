//! Reading cliques off rows.
//!
//! Two binaries conflict if their weights together exceed a row's slack. With the weights sorted,
//! the heaviest few conflict pairwise, and each lighter one with some of the heaviest.

use super::graph::Literal;
use crate::numerics::tolerance::{FEASIBILITY, ROUNDING};
use crate::numerics::{Side, Sum, is_in_exact_range};
use crate::presolve::interval::SIDES;
use crate::presolve::workspace::Workspace;

/// The further cliques of a row may together be this many times as long as the row.
const GROWTH_LIMIT: usize = 4;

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
    pub(super) fn from_rows(workspace: &Workspace<'_>) -> Self {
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

    fn read(&mut self, workspace: &Workspace<'_>, row: usize, side: Side, slack: Sum) {
        let mut items: Vec<(f64, Literal)> = workspace
            .row(row)
            .filter(|&(column, _)| workspace.is_binary(column))
            .map(|(column, value)| {
                (value.abs(), Literal::new(column, side.times(value) == Side::Upper))
            })
            .collect();
        items.sort_by(|left, right| right.0.total_cmp(&left.0));
        // Two weights that nearly fill the capacity have about its rounding.
        let rounding = if workspace.is_integral(row) { 0.0 } else { ROUNDING * slack.value() };
        let capacity = slack.upper() + rounding + FEASIBILITY;
        let size = 1 + items.windows(2).take_while(|pair| pair[0].0 + pair[1].0 > capacity).count();
        if size < 2 {
            return;
        }
        let heaviest = |count: usize| items[..count].iter().map(|&(_, literal)| literal);
        let is_whole_row = size == workspace.row_length(row) && items[0].0 <= slack.value();
        let source = if is_whole_row && workspace.sides(row).only_side().is_some() {
            Source::Packing(row)
        } else if is_whole_row && workspace.is_equation(row) && slack.lower() > FEASIBILITY {
            Source::Partition
        } else {
            Source::Implied
        };
        self.push(heaviest(size), source);
        let mut allowance = GROWTH_LIMIT * items.len();
        for &(weight, literal) in &items[size..] {
            let partners = items[..size].partition_point(|&(heavy, _)| heavy + weight > capacity);
            if partners == 0 || partners > allowance {
                break;
            }
            allowance -= partners;
            self.push(heaviest(partners).chain([literal]), Source::Implied);
        }
    }
}
