//! The conflict graph, stored as the cliques that make it up.

use fixedbitset::FixedBitSet;

use crate::presolve::workspace::Budget;

/// A binary column at one of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::presolve) struct Literal(u32);

impl Literal {
    pub(in crate::presolve) fn new(column: usize, value: bool) -> Self {
        Self(2 * column as u32 + u32::from(value))
    }

    pub(in crate::presolve) fn column(self) -> usize {
        self.0 as usize / 2
    }

    pub(in crate::presolve) fn value(self) -> bool {
        self.0 % 2 == 1
    }

    fn negated(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub(in crate::presolve) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(in crate::presolve) struct ConflictGraph {
    /// Sets of literals of which at most one is true.
    cliques: Vec<Box<[Literal]>>,
    /// The cliques of each literal.
    occurrences: Vec<Vec<u32>>,
    /// The total size of each literal's cliques.
    degrees: Vec<usize>,
    /// Scratch marks, all clear between calls.
    marked_literals: FixedBitSet,
    marked_cliques: FixedBitSet,
}

impl ConflictGraph {
    pub(in crate::presolve) fn new(column_count: usize, cliques: Vec<Box<[Literal]>>) -> Self {
        let mut occurrences = vec![Vec::new(); 2 * column_count];
        let mut degrees = vec![0; 2 * column_count];
        for (number, clique) in cliques.iter().enumerate() {
            for literal in clique {
                occurrences[literal.index()].push(number as u32);
                degrees[literal.index()] += clique.len();
            }
        }
        let marked_literals = FixedBitSet::with_capacity(2 * column_count);
        let marked_cliques = FixedBitSet::with_capacity(cliques.len());
        Self { cliques, occurrences, degrees, marked_literals, marked_cliques }
    }

    pub(super) fn clique(&self, number: usize) -> &[Literal] {
        &self.cliques[number]
    }

    pub(super) fn degree(&self, literal: Literal) -> usize {
        self.degrees[literal.index()]
    }

    pub(super) fn cliques_of(&self, literal: Literal) -> impl ExactSizeIterator<Item = usize> {
        self.occurrences[literal.index()].iter().map(|&number| number as usize)
    }

    /// The members of the given cliques in order, each once, except for the columns of `excluded`.
    pub(super) fn members(
        &mut self,
        cliques: &[usize],
        excluded: &[Literal],
        budget: &Budget<'_>,
    ) -> Vec<Literal> {
        let barred = excluded.iter().flat_map(|&literal| [literal, literal.negated()]);
        self.marked_literals.extend(barred.clone().map(Literal::index));
        let mut members = Vec::new();
        for &number in cliques {
            budget.spend(self.cliques[number].len());
            let clique = self.cliques[number].iter();
            members.extend(clique.filter(|literal| !self.marked_literals.put(literal.index())));
        }
        for literal in barred.chain(members.iter().copied()) {
            self.marked_literals.remove(literal.index());
        }
        members
    }

    /// Keeps the candidates that conflict with `literal`, by whichever way is cheaper.
    pub(in crate::presolve) fn keep_neighbours(
        &mut self,
        literal: Literal,
        candidates: &mut Vec<Literal>,
        budget: &Budget<'_>,
    ) {
        candidates.retain(|candidate| candidate.column() != literal.column());
        let own = &self.occurrences[literal.index()];
        let of_candidates: usize =
            candidates.iter().map(|candidate| self.occurrences[candidate.index()].len()).sum();
        budget.spend(candidates.len() + own.len() + of_candidates.min(self.degree(literal)));
        if of_candidates < self.degree(literal) {
            self.marked_cliques.extend(own.iter().map(|&number| number as usize));
            candidates.retain(|candidate| {
                let mut cliques = self.occurrences[candidate.index()].iter();
                cliques.any(|&number| self.marked_cliques.contains(number as usize))
            });
            own.iter().for_each(|&number| self.marked_cliques.remove(number as usize));
        } else {
            // The candidates that are still marked afterwards are the ones that were not met.
            self.marked_literals.extend(candidates.iter().map(|candidate| candidate.index()));
            for neighbour in own.iter().flat_map(|&number| &self.cliques[number as usize]) {
                self.marked_literals.remove(neighbour.index());
            }
            candidates.retain(|candidate| {
                let was_met = !self.marked_literals.contains(candidate.index());
                self.marked_literals.remove(candidate.index());
                was_met
            });
        }
    }
}
