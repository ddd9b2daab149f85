//! Which literals exclude each other, stored as cliques so that a long row is not squared.

use super::structure::{Literal, RowSide, row_sides};
use crate::numerics::Side;
use crate::numerics::tolerance::allowed_violation;
use crate::problem::{Implication, Problem};

/// The cliques of a knapsack beyond its largest may have this many times the row's entries.
const EXTRA_ENTRIES_FACTOR: usize = 8;

/// Literals are known by [`Literal::index`].
#[derive(Debug)]
pub(super) struct ConflictGraph {
    members: Vec<Box<[u32]>>,
    cliques_of: Vec<Vec<u32>>,
}

impl ConflictGraph {
    pub(super) fn new(problem: &Problem, implications: &[Implication]) -> Self {
        let cliques_of = vec![Vec::new(); 2 * problem.column_count()];
        let mut graph = Self { members: Vec::new(), cliques_of };
        row_sides(problem).for_each(|row| graph.add_row(problem, row));
        for &Implication { trigger, when, column, side, bound } in implications {
            let value = side == Side::Upper;
            let excludes_value = if value { bound <= 0.0 } else { bound >= 1.0 };
            if problem.is_binary(column) && column != trigger && excludes_value {
                graph.add([Literal { column: trigger, value: when }, Literal { column, value }]);
            }
        }
        graph
    }

    /// The heaviest items of which no two fit are a clique, and so is each lighter item together
    /// with those that it does not fit with.
    fn add_row(&mut self, problem: &Problem, mut row: RowSide) {
        let capacity = row.residual(problem, None);
        let capacity = capacity + allowed_violation(capacity);
        row.literals.sort_by(|a, b| b.1.total_cmp(&a.1));
        let items = &row.literals;
        let size = 1 + items.windows(2).take_while(|pair| pair[0].1 + pair[1].1 > capacity).count();
        if size < 2 {
            return;
        }
        self.add(items[..size].iter().map(|item| item.0));
        let mut budget = EXTRA_ENTRIES_FACTOR * items.len();
        for &(literal, weight) in &items[size..] {
            let count = items[..size].partition_point(|item| item.1 + weight > capacity);
            if count == 0 || count > budget {
                return;
            }
            budget -= count;
            self.add(items[..count].iter().map(|item| item.0).chain([literal]));
        }
    }

    fn add(&mut self, clique: impl IntoIterator<Item = Literal>) {
        let members: Box<[u32]> =
            clique.into_iter().map(|literal| literal.index() as u32).collect();
        for &member in &members {
            self.cliques_of[member as usize].push(self.members.len() as u32);
        }
        self.members.push(members);
    }

    pub(super) fn clique_count(&self) -> usize {
        self.members.len()
    }

    pub(super) fn members(&self, clique: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.members[clique].iter().map(|&literal| literal as usize)
    }

    pub(super) fn cliques_of(&self, literal: usize) -> impl ExactSizeIterator<Item = usize> {
        self.cliques_of[literal].iter().map(|&clique| clique as usize)
    }
}
