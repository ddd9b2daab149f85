//! Symmetry: permutations of the columns that map the problem to itself.
//!
//! A search meets each symmetric copy of a subtree anew. Rows that only some copies of each
//! solution satisfy spare it that. They are added once, before the search, and are then part of the
//! problem, so every conflict that is learned later is sound beside them. A start is replaced by its
//! copy that satisfies them, or they would exclude the centre of each neighbourhood of it.

mod graph;
mod leaders;
mod orbitope;
mod partition;
mod search;

use std::collections::BTreeMap;

use self::graph::Graph;
use self::orbitope::Orbitope;
use super::cliques::conflict_graph;
use super::parity::ParitySets;
use super::workspace::Workspace;
use crate::control::{Budget, Stop, Tuning};
use crate::problem::{ConflictGraph, Footprint, Literal, Problem};

/// Edges visited in the search for generators, for each entry of the problem.
const EFFORT: u64 = 300;

/// Bounds on that work: some milliseconds at least, about a second at most.
const WORK_RANGE: (u64, u64) = (2_000_000, 50_000_000);

/// The memory of the graph and of its partitions.
const FOOTPRINT: Footprint = Footprint { column: 150, row: 150, nonzero: 40 };

/// The new rows may add this share to the problem's rows and to its entries.
const GROWTH_SHARE: f64 = 0.3;

/// The rows, and a tenth of the entries, that may be added to however small a problem.
const BASE_GROWTH: usize = 100;

/// A permutation of the columns that keeps the costs, the bounds and the set of rows.
#[derive(Clone, Debug)]
pub(crate) struct Permutation {
    /// Each column that moves, and its image. Never empty.
    pub(crate) moves: Vec<(usize, usize)>,
}

impl Permutation {
    fn moved(&self) -> impl Iterator<Item = usize> {
        self.moves.iter().map(|&(from, _)| from)
    }

    fn apply_to(&self, point: &mut [f64]) {
        let values: Vec<f64> = self.moved().map(|from| point[from]).collect();
        self.moves.iter().zip(values).for_each(|(&(_, to), value)| point[to] = value);
    }
}

pub(super) fn is_wanted(tuning: &Tuning) -> bool {
    tuning.presolve && tuning.presolve_dual && tuning.presolve_symmetry
}

/// Generators of the problem's symmetries, or of a subgroup if the work budget runs out.
pub(crate) fn generators(problem: &Problem, stop: &Stop) -> Vec<Permutation> {
    find_generators(problem, usize::MAX, stop)
}

pub(super) fn has_symmetry(problem: &Problem, stop: &Stop) -> bool {
    !find_generators(problem, 1, stop).is_empty()
}

fn find_generators(problem: &Problem, enough: usize, stop: &Stop) -> Vec<Permutation> {
    if !stop.has_room(FOOTPRINT.of(problem)) {
        return Vec::new();
    }
    let work = (EFFORT * problem.rows.nonzero_count() as u64).clamp(WORK_RANGE.0, WORK_RANGE.1);
    search::generators(&Graph::new(problem), enough, &Budget::new(work, stop))
}

/// Adds rows and fixings that keep at least one symmetric copy of every solution, and turns `start`
/// into such a copy. The columns stay as they are. Returns whether the problem changed.
pub(crate) fn break_symmetry(
    problem: &mut Problem,
    start: Option<&mut [f64]>,
    tuning: &Tuning,
    stop: &Stop,
    counters: &mut BTreeMap<&'static str, u64>,
) -> bool {
    if !is_wanted(tuning) || !problem.has_integers() || stop.is_due() {
        return false;
    }
    let generators = generators(problem, stop);
    if generators.is_empty() || stop.is_due() {
        return false;
    }
    *counters.entry("presolve.symmetry_generators").or_default() += generators.len() as u64;
    let Ok(conflicts) =
        Workspace::load(problem, tuning, stop, counters).map(|loaded| conflict_graph(&loaded))
    else {
        return false;
    };
    let share = |count: usize| (GROWTH_SHARE * count as f64) as usize;
    let mut breaker = Breaker {
        row_limit: problem.row_count() + share(problem.row_count()) + BASE_GROWTH,
        entry_limit: problem.rows.nonzero_count()
            + share(problem.rows.nonzero_count())
            + 10 * BASE_GROWTH,
        problem,
        start,
        conflicts,
        budget: Budget::new(WORK_RANGE.1, stop),
        counters,
        has_changed: false,
    };
    for factor in factors(&generators, breaker.problem.column_count()) {
        breaker.break_factor(&factor);
    }
    breaker.has_changed
}

/// The generators in groups that move disjoint columns, and so can be treated one by one.
fn factors(generators: &[Permutation], column_count: usize) -> Vec<Vec<&Permutation>> {
    let mut sets = ParitySets::new(column_count);
    for generator in generators {
        for column in generator.moved() {
            sets.join(generator.moves[0].0, column, false);
        }
    }
    let mut factors: BTreeMap<usize, Vec<&Permutation>> = BTreeMap::new();
    for generator in generators {
        factors.entry(sets.find(generator.moves[0].0).0).or_default().push(generator);
    }
    factors.into_values().collect()
}

/// Adds rows and fixings to a problem, within a limit on its growth.
struct Breaker<'a> {
    problem: &'a mut Problem,
    start: Option<&'a mut [f64]>,
    conflicts: ConflictGraph,
    budget: Budget<'a>,
    counters: &'a mut BTreeMap<&'static str, u64>,
    row_limit: usize,
    entry_limit: usize,
    has_changed: bool,
}

impl Breaker<'_> {
    /// Applies one method, since two could each keep only copies that the other removes.
    fn break_factor(&mut self, generators: &[&Permutation]) {
        let moves_integer = |generator: &&Permutation| {
            generator.moved().any(|column| self.problem.is_integer[column])
        };
        if !generators.iter().any(moves_integer) || self.budget.is_exhausted() {
            return;
        }
        if let Some(orbitope) = Orbitope::find(generators, &self.budget) {
            let is_whole_group = orbitope.generator_count == generators.len();
            let packed = orbitope.packed_positions(self);
            if packed.len() > 1 && (is_whole_group || orbitope.block_count() > 2) {
                return orbitope.order_by_packed(self, &packed);
            }
            if is_whole_group && packed.is_empty() {
                return orbitope.order_by_value(self);
            }
        }
        leaders::add_rows(self, generators);
    }

    /// Those of the `others` that are binary and cannot be one together with the binary `column`.
    fn conflicting(&mut self, column: usize, others: &[usize]) -> Vec<usize> {
        let mut literals = others.iter().map(|&other| Literal::new(other, true)).collect();
        self.conflicts.keep_neighbours(Literal::new(column, true), &mut literals, &self.budget);
        literals.into_iter().map(Literal::column).collect()
    }

    fn fix_to_zero(&mut self, column: usize) {
        if self.problem.upper[column] != 0.0 {
            self.problem.upper[column] = 0.0;
            self.count("presolve.symmetry_fixings");
        }
    }

    fn has_room(&self) -> bool {
        self.problem.row_count() < self.row_limit
            && self.problem.rows.nonzero_count() < self.entry_limit
    }

    /// Requires the sum to be at least zero, if there is room for another row.
    fn add_row(&mut self, entries: &[(usize, f64)]) {
        if self.has_room() {
            self.problem.add_row(0.0, entries.iter().copied(), f64::INFINITY);
            self.count("presolve.symmetry_rows");
        }
    }

    fn count(&mut self, counter: &'static str) {
        *self.counters.entry(counter).or_default() += 1;
        self.has_changed = true;
    }
}
