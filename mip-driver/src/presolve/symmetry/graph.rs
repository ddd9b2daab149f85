//! A problem as a coloured graph, whose automorphisms are its symmetries.
//!
//! The columns are the first vertices and the rows follow. An entry is an edge, coloured by its
//! value. A column that an implication names has a colour of its own, so no symmetry moves it.

use hashbrown::HashMap;

use crate::numerics::{SparseMatrix, SparseView};
use crate::problem::Problem;

pub(super) struct Graph {
    pub(super) column_count: usize,
    pub(super) colours: Vec<u32>,
    edges: SparseMatrix,
}

impl Graph {
    pub(super) fn new(problem: &Problem) -> Self {
        let column_count = problem.column_count();
        let mut edges = SparseMatrix::default();
        for column in problem.columns().lines() {
            edges.push_line(column.iter().map(|(row, value)| (column_count + row, value)));
        }
        problem.rows.lines().for_each(|row| edges.push_line(row.iter()));
        Self { column_count, colours: colours(problem), edges }
    }

    pub(super) fn edges(&self, vertex: usize) -> SparseView<'_> {
        self.edges.line(vertex)
    }

    /// Whether the permutation `image`, which moves only `moved`, keeps every colour and edge.
    pub(super) fn is_automorphism(&self, image: &[u32], moved: &[usize]) -> bool {
        let mut values = vec![0.0; image.len()];
        moved.iter().all(|&vertex| {
            let target = image[vertex] as usize;
            let (from, to) = (self.edges(vertex), self.edges(target));
            to.iter().for_each(|(neighbour, value)| values[neighbour] = value);
            let keeps_edges = from.len() == to.len()
                && from.iter().all(|(neighbour, value)| values[image[neighbour] as usize] == value);
            to.iter().for_each(|(neighbour, _)| values[neighbour] = 0.0);
            keeps_edges && self.colours[vertex] == self.colours[target]
        })
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Colour {
    Column { cost: u64, lower: u64, upper: u64, is_integer: bool },
    Pinned(usize),
    Row { lower: u64, upper: u64 },
}

/// Colours are numbered as they first occur, so those of columns come before those of rows.
fn colours(problem: &Problem) -> Vec<u32> {
    // Adding zero gives both zeros the same bits.
    let bits = |value: f64| (value + 0.0).to_bits();
    let column = |column: usize| Colour::Column {
        cost: bits(problem.costs[column]),
        lower: bits(problem.lower[column]),
        upper: bits(problem.upper[column]),
        is_integer: problem.is_integer[column],
    };
    let mut colours: Vec<Colour> = (0..problem.column_count()).map(column).collect();
    for column in problem.implications.iter().flat_map(|named| [named.trigger, named.column]) {
        colours[column] = Colour::Pinned(column);
    }
    let rows = problem.ranged_rows();
    colours.extend(
        rows.map(|(lower, _, upper)| Colour::Row { lower: bits(lower), upper: bits(upper) }),
    );
    let mut numbers = HashMap::new();
    let number = |colour| {
        let next = numbers.len() as u32;
        *numbers.entry(colour).or_insert(next)
    };
    colours.into_iter().map(number).collect()
}
