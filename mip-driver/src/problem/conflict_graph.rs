//! Which literals exclude each other, stored as cliques so that a long row is not squared.

use fixedbitset::FixedBitSet;

use crate::control::Budget;

/// The cliques of a knapsack beyond its largest may together be this many times as long as it.
const GROWTH_LIMIT: usize = 8;

/// A binary column at one of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Literal(u32);

impl Literal {
    pub(crate) fn new(column: usize, value: bool) -> Self {
        Self(2 * column as u32 + u32::from(value))
    }

    pub(crate) fn column(self) -> usize {
        self.0 as usize / 2
    }

    pub(crate) fn value(self) -> bool {
        self.0 % 2 == 1
    }

    /// How true it is at an LP solution, from zero to one.
    pub(crate) fn truth(self, values: &[f64]) -> f64 {
        if self.value() { values[self.column()] } else { 1.0 - values[self.column()] }
    }

    /// Its term in a row over columns. A negated literal also has the constant 1.
    pub(crate) fn entry(self) -> (usize, f64) {
        (self.column(), if self.value() { 1.0 } else { -1.0 })
    }

    fn negated(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub(crate) struct ConflictGraph {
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
    pub(crate) fn new(column_count: usize, cliques: Vec<Box<[Literal]>>) -> Self {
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

    pub(crate) fn clique(&self, number: usize) -> &[Literal] {
        &self.cliques[number]
    }

    pub(crate) fn degree(&self, literal: Literal) -> usize {
        self.degrees[literal.index()]
    }

    pub(crate) fn cliques_of(&self, literal: Literal) -> impl ExactSizeIterator<Item = usize> {
        self.occurrences[literal.index()].iter().map(|&number| number as usize)
    }

    /// The members of the given cliques in order, each once, except for the columns of `excluded`.
    pub(crate) fn members(
        &mut self,
        cliques: &[usize],
        excluded: &[Literal],
        budget: &Budget,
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
    pub(crate) fn keep_neighbours(
        &mut self,
        literal: Literal,
        candidates: &mut Vec<Literal>,
        budget: &Budget,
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

/// The cliques of a knapsack, largest first. Its heaviest items of which no two fit are one, and so
/// is each lighter item together with those that it does not fit with.
pub(crate) fn knapsack_cliques(items: &mut [(Literal, f64)], capacity: f64) -> Vec<Box<[Literal]>> {
    items.sort_by(|a, b| b.1.total_cmp(&a.1));
    let size = 1 + items.windows(2).take_while(|pair| pair[0].1 + pair[1].1 > capacity).count();
    if size < 2 {
        return Vec::new();
    }
    let heaviest = |count: usize| items[..count].iter().map(|item| item.0);
    let mut allowance = GROWTH_LIMIT * items.len();
    let further = items[size..].iter().map_while(|&(literal, weight)| {
        let partners = items[..size].partition_point(|item| item.1 + weight > capacity);
        allowance = allowance.checked_sub(partners).filter(|_| partners > 0)?;
        Some(heaviest(partners).chain([literal]).collect())
    });
    std::iter::once(heaviest(size).collect()).chain(further).collect()
}
