//! Clique cuts.
//!
//! At most one literal of a clique in the conflict graph holds. A clique that spans several rows can
//! weigh more than one in the LP. Only fractional literals are searched, on an adjacency matrix of
//! bits: each starts a short branch and bound whose first dive is greedy. A violated clique is then
//! extended by literals that are zero now, so that the LP cannot simply move to them.

use fixedbitset::FixedBitSet;

use super::cut::{AT_BOUND, Cut, Point, is_fractional};
use super::finish::finish;
use super::structure::row_sides;
use crate::control::Budget;
use crate::numerics::tolerance::allowed_violation;
use crate::numerics::{Side, Sum};
use crate::problem::{ConflictGraph, Implication, Literal, Problem, knapsack_cliques};

/// The weight from which a clique is worth a cut.
const MIN_WEIGHT: f64 = 1.01;

/// The matrix is quadratic, so it takes only this many of the heaviest literals.
const MAX_LITERALS: usize = 2048;

/// The dead ends after which the search from one literal ends.
const MAX_DEAD_ENDS: usize = 20;

/// The graph on the fractional literals, which are numbered heaviest first.
struct Support {
    literals: Vec<Literal>,
    weights: Vec<f64>,
    neighbours: Vec<FixedBitSet>,
}

/// The search for the heaviest clique that holds one literal.
struct Search<'a> {
    support: &'a Support,
    work: &'a Budget<'a>,
    clique: Vec<usize>,
    best: Vec<usize>,
    best_weight: f64,
    dead_ends: usize,
}

/// The conflicts that single rows and the implications show.
pub(super) fn conflict_graph(problem: &Problem, implications: &[Implication]) -> ConflictGraph {
    let of_rows = row_sides(problem).flat_map(|mut row| {
        let capacity = row.residual(problem, None);
        knapsack_cliques(&mut row.literals, capacity + allowed_violation(capacity))
    });
    let pairs =
        implications.iter().filter_map(|&Implication { trigger, when, column, side, bound }| {
            let value = side == Side::Upper;
            let excludes_value = if value { bound <= 0.0 } else { bound >= 1.0 };
            let pair = [Literal::new(trigger, when), Literal::new(column, value)];
            (problem.is_binary(column) && column != trigger && excludes_value).then(|| pair.into())
        });
    ConflictGraph::new(problem.column_count(), of_rows.chain(pairs).collect())
}

/// The budget is for the search; setting it up takes one pass over the fractional literals' cliques.
pub(super) fn separate(
    graph: &mut ConflictGraph,
    point: Point,
    budget: u64,
    work: &Budget,
) -> Vec<Cut> {
    let mut cuts = Vec::new();
    let support = Support::new(graph, point, work);
    work.grant(budget);
    let mut is_covered = FixedBitSet::with_capacity(support.literals.len());
    for start in 0..support.literals.len() {
        if is_covered[start] {
            continue;
        }
        if work.is_exhausted() {
            break;
        }
        let found = support.heaviest_clique(start, work);
        if !found.is_empty() {
            is_covered.extend(found.iter().copied());
            let mut clique: Vec<Literal> = found.iter().map(|&at| support.literals[at]).collect();
            extend(graph, &mut clique, point, work);
            cuts.extend(to_cut(clique, point));
        }
    }
    cuts
}

impl Support {
    fn new(graph: &ConflictGraph, point: Point, work: &Budget) -> Self {
        let truth = |literal: Literal| literal.truth(point.values);
        let mut literals: Vec<Literal> = (0..point.values.len())
            .filter(|&column| point.is_integer[column] && is_fractional(point.values[column]))
            .flat_map(|column| [false, true].map(|value| Literal::new(column, value)))
            .filter(|&literal| graph.cliques_of(literal).len() > 0)
            .collect();
        literals.sort_by(|&a, &b| truth(b).total_cmp(&truth(a)));
        literals.truncate(MAX_LITERALS);
        work.spend(point.values.len());
        let neighbours = adjacency(graph, &literals, work);
        Self {
            weights: literals.iter().map(|&literal| truth(literal)).collect(),
            literals,
            neighbours,
        }
    }

    /// A violated clique that holds `start`, or an empty one.
    fn heaviest_clique(&self, start: usize, work: &Budget) -> Vec<usize> {
        let (clique, best) = (vec![start], Vec::new());
        let mut search =
            Search { support: self, work, clique, best, best_weight: MIN_WEIGHT, dead_ends: 0 };
        search.grow(self.weights[start], &self.neighbours[start].ones().collect::<Vec<_>>());
        search.best
    }
}

/// Which of the literals share a clique.
fn adjacency(graph: &ConflictGraph, literals: &[Literal], work: &Budget) -> Vec<FixedBitSet> {
    let mut memberships = Vec::new();
    for (at, &literal) in literals.iter().enumerate() {
        memberships.extend(graph.cliques_of(literal).map(|clique| (clique, at)));
    }
    memberships.sort_unstable();
    let mut neighbours = vec![FixedBitSet::with_capacity(literals.len()); literals.len()];
    let mut members = FixedBitSet::with_capacity(literals.len());
    for clique in memberships.chunk_by(|a, b| a.0 == b.0).filter(|clique| clique.len() > 1) {
        members.clear();
        members.extend(clique.iter().map(|&(_, at)| at));
        clique.iter().for_each(|&(_, at)| neighbours[at].union_with(&members));
    }
    neighbours.iter_mut().enumerate().for_each(|(at, others)| others.remove(at));
    work.spend(2 * memberships.len());
    neighbours
}

impl Search<'_> {
    fn grow(&mut self, weight: f64, candidates: &[usize]) {
        let Support { weights, neighbours, .. } = self.support;
        if candidates.is_empty() && weight > self.best_weight {
            self.best.clone_from(&self.clique);
            self.best_weight = weight + AT_BOUND;
        }
        let mut reachable = weight + candidates.iter().map(|&at| weights[at]).sum::<f64>();
        for (place, &next) in candidates.iter().enumerate() {
            if reachable <= self.best_weight || self.dead_ends >= MAX_DEAD_ENDS {
                break;
            }
            let rest = &candidates[place + 1..];
            self.work.spend(rest.len() + 8);
            let rest: Vec<usize> =
                rest.iter().copied().filter(|&at| neighbours[next][at]).collect();
            self.clique.push(next);
            self.grow(weight + weights[next], &rest);
            self.clique.pop();
            reachable -= weights[next];
        }
        self.dead_ends += 1;
    }
}

/// Makes the clique maximal in the whole graph, as far as the budget allows.
fn extend(graph: &mut ConflictGraph, clique: &mut Vec<Literal>, point: Point, work: &Budget) {
    clique.sort_by_key(|&literal| graph.degree(literal));
    let around: Vec<usize> = graph.cliques_of(clique[0]).collect();
    let mut candidates = graph.members(&around, clique, work);
    candidates.retain(|literal| !point.is_fixed(literal.column()));
    candidates.sort_unstable();
    clique[1..].iter().for_each(|&member| graph.keep_neighbours(member, &mut candidates, work));
    while let Some(added) = candidates.pop().filter(|_| !work.is_exhausted()) {
        clique.push(added);
        graph.keep_neighbours(added, &mut candidates, work);
    }
}

fn to_cut(mut literals: Vec<Literal>, point: Point) -> Option<Cut> {
    literals.sort_unstable();
    let negated = literals.iter().filter(|literal| !literal.value()).count();
    // A column that is there with both values adds only a constant.
    let lone = literals.chunk_by(|a, b| a.column() == b.column()).filter(|same| same.len() == 1);
    finish(
        lone.map(|same| same[0].entry()).collect(),
        Sum::of(1.0 - negated as f64),
        point,
        usize::MAX,
    )
}
