//! Colour refinement on an ordered partition of the vertices, with undo.
//!
//! Vertices of a cell that see another cell differently cannot be exchanged, so the cell is split.
//! Where the pieces go depends only on what the vertices see, never on their numbers: two
//! refinements that a symmetry relates end with corresponding vertices in the same cells.

use std::collections::VecDeque;

use super::graph::Graph;
use crate::control::Budget;
use crate::presolve::proportional::scramble;

/// A cell is named by the position at which it starts.
pub(super) struct Partition<'a> {
    graph: &'a Graph,
    budget: &'a Budget<'a>,
    vertices: Vec<usize>,
    positions: Vec<usize>,
    cell_of: Vec<usize>,
    /// The length of the cell that starts at each position.
    lengths: Vec<usize>,
    /// The cells that were split off, in order.
    trail: Vec<usize>,
    splitters: VecDeque<usize>,
    is_splitter: Vec<bool>,
    /// A hash of each vertex's edges into the current splitter; zero if it has none.
    views: Vec<u64>,
}

impl<'a> Partition<'a> {
    /// The coarsest stable partition that respects the colours.
    pub(super) fn new(graph: &'a Graph, budget: &'a Budget<'a>) -> Self {
        let count = graph.colours.len();
        let mut partition = Self {
            graph,
            budget,
            vertices: (0..count).collect(),
            positions: (0..count).collect(),
            cell_of: vec![0; count],
            lengths: vec![count; count],
            trail: Vec::new(),
            splitters: VecDeque::new(),
            is_splitter: vec![false; count],
            views: graph.colours.iter().map(|&colour| u64::from(colour) + 1).collect(),
        };
        if count > 0 {
            partition.enqueue(0);
            partition.split_by_views((0..count).collect());
            partition.refine();
        }
        partition
    }

    pub(super) fn vertices(&self) -> &[usize] {
        &self.vertices
    }

    pub(super) fn cell_of(&self, vertex: usize) -> usize {
        self.cell_of[vertex]
    }

    pub(super) fn members(&self, cell: usize) -> &[usize] {
        &self.vertices[cell..cell + self.lengths[cell]]
    }

    /// The first of the largest cells of columns, unless all are single columns.
    pub(super) fn largest_column_cell(&self) -> Option<usize> {
        let (mut cell, mut best) = (0, None);
        while cell < self.graph.column_count {
            if self.lengths[cell] > best.map_or(1, |best| self.lengths[best]) {
                best = Some(cell);
            }
            self.budget.spend(1);
            cell += self.lengths[cell];
        }
        best
    }

    /// The number of splits so far, to return to with `undo_to`.
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn undo_to(&mut self, mark: usize) {
        for cell in self.trail.drain(mark..).rev() {
            let before = self.cell_of[self.vertices[cell - 1]];
            for &vertex in &self.vertices[cell..cell + self.lengths[cell]] {
                self.cell_of[vertex] = before;
            }
            self.lengths[before] += self.lengths[cell];
        }
    }

    /// Gives the vertex a cell of its own and refines. Returns a hash of all that happened.
    pub(super) fn individualise(&mut self, vertex: usize) -> u64 {
        self.views[vertex] = 1;
        self.split_by_views(vec![vertex]);
        self.refine()
    }

    fn enqueue(&mut self, cell: usize) {
        if !std::mem::replace(&mut self.is_splitter[cell], true) {
            self.splitters.push_back(cell);
        }
    }

    fn refine(&mut self) -> u64 {
        let mut trace = 0;
        while let Some(splitter) = self.splitters.pop_front() {
            self.is_splitter[splitter] = false;
            if !self.budget.is_exhausted() {
                let touched = self.look_from(splitter);
                trace = scramble(trace ^ self.split_by_views(touched));
            }
        }
        trace
    }

    /// Sets the views of the splitter's neighbours that are not alone in their cells.
    fn look_from(&mut self, splitter: usize) -> Vec<usize> {
        let mut touched = Vec::new();
        for &vertex in &self.vertices[splitter..splitter + self.lengths[splitter]] {
            let edges = self.graph.edges(vertex);
            self.budget.spend(2 * (1 + edges.len()));
            for (neighbour, value) in edges.iter() {
                if self.lengths[self.cell_of[neighbour]] > 1 {
                    let view = &mut self.views[neighbour];
                    if *view == 0 {
                        touched.push(neighbour);
                    }
                    // Terms of 32 bits, none zero, cannot add up to zero.
                    *view += (scramble(value.to_bits()) >> 32) + 1;
                }
            }
        }
        touched
    }

    /// Splits every cell with a touched vertex, clears the views, and returns a hash of them.
    fn split_by_views(&mut self, touched: Vec<usize>) -> u64 {
        let keyed =
            |vertex: usize| (self.cell_of[vertex], std::mem::take(&mut self.views[vertex]), vertex);
        let mut touched: Vec<_> = touched.into_iter().map(keyed).collect();
        touched.sort_unstable();
        self.budget.spend(4 * touched.len());
        for in_cell in touched.chunk_by(|left, right| left.0 == right.0) {
            self.split(in_cell);
        }
        touched.iter().fold(0, |hash, &(cell, view, _)| scramble(hash ^ view) ^ cell as u64)
    }

    /// Moves the touched vertices, given as cell, view and vertex, to the end of their cell, and
    /// makes a new cell of each run of equal views.
    fn split(&mut self, touched: &[(usize, u64, usize)]) {
        let cell = touched[0].0;
        let (mark, was_splitter) = (self.mark(), self.is_splitter[cell]);
        for run in touched.chunk_by(|left, right| left.1 == right.1).rev() {
            if run.len() == self.lengths[cell] {
                break;
            }
            self.lengths[cell] -= run.len();
            let piece = cell + self.lengths[cell];
            self.lengths[piece] = run.len();
            for (position, &(.., vertex)) in (piece..).zip(run) {
                let (displaced, vacated) = (self.vertices[position], self.positions[vertex]);
                self.vertices.swap(position, vacated);
                self.positions[displaced] = vacated;
                self.positions[vertex] = position;
                self.cell_of[vertex] = piece;
            }
            self.trail.push(piece);
        }
        // What the others see of one piece follows from the whole and the rest: skip the largest.
        let pieces: Vec<usize> = self.trail[mark..].iter().copied().chain([cell]).collect();
        let largest = pieces.iter().copied().max_by_key(|&piece| self.lengths[piece]);
        for piece in pieces.into_iter().filter(|&piece| was_splitter || Some(piece) != largest) {
            self.enqueue(piece);
        }
    }
}
