//! The search for generators.
//!
//! A first descent picks a column, gives it a cell of its own and refines, until all columns are
//! told apart. Then, from the last pick back to the first, each other column of the pick's cell is
//! tried in its place. If that descent refines the same way, matching the two ends position by
//! position gives a permutation, which is checked against the graph. The generators found at and
//! below a pick fix all earlier picks, so they come as a chain of stabilisers.

use super::Permutation;
use super::graph::Graph;
use super::partition::Partition;
use crate::control::Budget;
use crate::presolve::parity::ParitySets;

/// The wrong turns that one descent may take before it is given up.
const DETOURS: usize = 20;

/// After this many columns of a cell have failed in a row, the cell is taken not to be an orbit.
const FAILURES: usize = 30;

struct Pick {
    column: usize,
    cell: usize,
    /// The partition's marks before and after the pick.
    marks: (usize, usize),
    trace: u64,
}

struct Search<'a> {
    graph: &'a Graph,
    budget: &'a Budget<'a>,
    partition: Partition<'a>,
    picks: Vec<Pick>,
    /// The order of the vertices at the end of the first descent.
    first_leaf: Vec<usize>,
}

/// Generators in the order of their picks, each with its pick as its first move. The search ends with
/// the orbit that gives it `enough`.
pub(super) fn generators(graph: &Graph, enough: usize, budget: &Budget) -> Vec<Permutation> {
    let mut search = Search::descend_first(graph, budget);
    let mut orbits = ParitySets::new(graph.column_count);
    let mut generators = Vec::new();
    for depth in (0..search.picks.len()).rev() {
        if generators.len() >= enough || budget.is_exhausted() {
            break;
        }
        search.complete_orbit(depth, &mut orbits, &mut generators);
    }
    generators.reverse();
    generators
}

impl<'a> Search<'a> {
    fn descend_first(graph: &'a Graph, budget: &'a Budget<'a>) -> Self {
        let mut partition = Partition::new(graph, budget);
        let mut picks = Vec::new();
        while !budget.is_exhausted()
            && let Some(cell) = partition.largest_column_cell()
        {
            let (column, before) = (partition.members(cell)[0], partition.mark());
            let trace = partition.individualise(column);
            picks.push(Pick { column, cell, marks: (before, partition.mark()), trace });
        }
        Self { graph, budget, first_leaf: partition.vertices().to_vec(), partition, picks }
    }

    fn complete_orbit(
        &mut self,
        depth: usize,
        orbits: &mut ParitySets,
        generators: &mut Vec<Permutation>,
    ) {
        let Pick { column: picked, cell, marks: (mark, _), .. } = self.picks[depth];
        self.partition.undo_to(mark);
        // Later picks are tried first: they tend to give plain exchanges of two blocks.
        let later = self.picks.get(depth + 1).map(|pick| pick.column);
        let later = later.filter(|&column| self.partition.cell_of(column) == cell);
        let candidates: Vec<usize> =
            later.into_iter().chain(self.partition.members(cell).iter().copied()).collect();
        self.budget.spend(candidates.len());
        let mut failed = vec![];
        for candidate in candidates {
            let orbit = orbits.find(candidate).0;
            if failed.iter().chain([&picked]).any(|&known| orbits.find(known).0 == orbit) {
                continue;
            }
            let found = self.descend(depth, candidate);
            self.partition.undo_to(mark);
            match found {
                Some(permutation) => {
                    for &(from, to) in &permutation.moves {
                        orbits.join(from, to, false);
                    }
                    generators.push(permutation);
                }
                None if failed.len() < FAILURES => failed.push(candidate),
                None => break,
            }
        }
    }

    /// A symmetry that fixes the picks before `depth` and takes that one to `candidate`.
    fn descend(&mut self, depth: usize, candidate: usize) -> Option<Permutation> {
        if !self.follows(depth, candidate) {
            return None;
        }
        let mut detours = 0;
        for deeper in depth + 1..self.picks.len() {
            let Pick { column, cell, marks: (mark, _), .. } = self.picks[deeper];
            // Repeating the first descent's pick, where possible, keeps the permutation small.
            let preferred = [column, self.picks[depth].column];
            let preferred =
                preferred.into_iter().filter(|&column| self.partition.cell_of(column) == cell);
            let members = self.partition.members(cell).iter().copied().take(DETOURS);
            let mut choices = preferred.chain(members).collect::<Vec<_>>().into_iter();
            while !self.follows(deeper, choices.next().filter(|_| detours < DETOURS)?) {
                self.partition.undo_to(mark);
                detours += 1;
            }
            if (deeper - depth).is_power_of_two()
                && let Some(found) =
                    self.early_image().and_then(|image| self.verified(&image, depth))
            {
                return Some(found);
            }
        }
        self.verified(&self.leaf_image(), depth)
    }

    /// Picks the column, and tells whether that refines as the first descent did at `depth`.
    fn follows(&mut self, depth: usize, column: usize) -> bool {
        let pick = &self.picks[depth];
        !self.budget.is_exhausted()
            && self.partition.individualise(column) == pick.trace
            && self.partition.mark() == pick.marks.1
    }

    /// Most symmetries move few columns. If every larger cell has the same members as it had in
    /// the first descent, these can stay where they are and the descent need not go on.
    fn early_image(&self) -> Option<Vec<u32>> {
        self.budget.spend(self.first_leaf.len() / 4);
        let mut image: Vec<u32> = (0..self.first_leaf.len() as u32).collect();
        for (&from, &to) in self.first_leaf.iter().zip(self.partition.vertices()) {
            let cell = self.partition.cell_of(to);
            if self.partition.members(cell).len() == 1 {
                image[from] = to as u32;
            } else if self.partition.cell_of(from) != cell {
                return None;
            }
        }
        Some(image)
    }

    fn leaf_image(&self) -> Vec<u32> {
        let mut image = vec![0; self.first_leaf.len()];
        for (&from, &to) in self.first_leaf.iter().zip(self.partition.vertices()) {
            image[from] = to as u32;
        }
        image
    }

    /// The image's effect on the columns, if it is a symmetry.
    fn verified(&self, image: &[u32], depth: usize) -> Option<Permutation> {
        let picked = self.picks[depth].column;
        let moved: Vec<usize> =
            (0..image.len()).filter(|&vertex| image[vertex] as usize != vertex).collect();
        let edges: usize = moved.iter().map(|&vertex| self.graph.edges(vertex).len()).sum();
        self.budget.spend(image.len() / 4 + edges);
        self.graph.is_automorphism(image, &moved).then(|| {
            let columns = moved.into_iter().filter(|&vertex| vertex < self.graph.column_count);
            let mut moves: Vec<_> =
                columns.map(|column| (column, image[column] as usize)).collect();
            moves.sort_by_key(|&(from, _)| from != picked);
            Permutation { moves }
        })
    }
}
