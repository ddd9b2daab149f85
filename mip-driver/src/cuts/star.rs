//! Star inequalities (Atamtürk, Nemhauser and Savelsbergh), for a column with many variable bounds.
//!
//! Let each true literal `ℓ` hold a column at least `depth(ℓ)` away from its bound, as the jobs do a
//! makespan. The column's distance is the integral over `t` of "some literal of a depth over `t`
//! holds", and for each `t` that is at least the sum of such literals in any one clique. So a sweep
//! from the deepest literal to the bound takes the heaviest clique for each stretch of `t`. With lone
//! literals this is the mixing inequality, and with one clique it is `distance ≥ Σ depth(ℓ) · ℓ`.

use std::collections::BTreeMap;

use super::cut::{AT_BOUND, Cut, Point, is_fractional};
use super::finish::finish;
use super::variable_bounds::VariableBounds;
use crate::control::Budget;
use crate::numerics::{Side, Sum};
use crate::problem::{ConflictGraph, Literal};

/// A literal's cliques that are looked at. Rows come first in the graph, and pairs from probing last.
const MAX_CLIQUES: usize = 8;

const MAX_LENGTH: usize = 500;

/// The rounding errors of the coefficients are far below this share of the numbers that made them.
const ROUNDING: f64 = 1e-12;

/// Literals of which at most one holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Lone(Literal),
    Clique(usize),
}

/// A range of depths, and the group that accounts for it.
struct Stretch {
    group: Group,
    from: f64,
    to: f64,
}

/// One side of one column.
struct Star<'a> {
    column: usize,
    sign: f64,
    /// The global bound on `sign · column`.
    bound: f64,
    /// Sorted by literal.
    depths: Vec<(Literal, f64)>,
    graph: &'a ConflictGraph,
    point: Point<'a>,
    work: &'a Budget<'a>,
}

pub(super) fn separate(
    bounds: &VariableBounds,
    graph: &ConflictGraph,
    point: Point,
    work: &Budget,
) -> Vec<Cut> {
    let mut cuts = Vec::new();
    for column in 0..point.values.len() {
        for side in [Side::Lower, Side::Upper] {
            let sign = side.outward();
            let bound = sign * point.minimiser(column, -sign);
            if bounds.count(column, side) < 2 || bound.is_infinite() {
                continue;
            }
            work.spend(bounds.count(column, side));
            let depths = bounds.of_literals(column, side).map(|(it, limit)| (it, bound - limit));
            let depths = depths.filter(|&(_, depth)| depth > AT_BOUND && depth.is_finite());
            let is_open =
                |(literal, _): &(Literal, f64)| is_fractional(literal.truth(point.values));
            if depths.clone().filter(is_open).count() >= 2 {
                let mut depths: Vec<_> = depths.collect();
                depths.sort_unstable_by_key(|&(literal, _)| literal);
                Star { column, sign, bound, depths, graph, point, work }.separate(&mut cuts);
            }
        }
    }
    cuts
}

impl Star<'_> {
    /// Adds the cut of the sweep, and that of each clique that is violated alone.
    fn separate(&self, cuts: &mut Vec<Cut>) {
        let truth = |literal: Literal| literal.truth(self.point.values);
        let mut support = self.depths.clone();
        support.retain(|&(literal, _)| truth(literal) > AT_BOUND);
        support.sort_by(|a, b| b.1.total_cmp(&a.1));
        // By group, its literals' truth so far, and the same weighted by their depths.
        let mut sums = BTreeMap::<Group, (f64, f64)>::new();
        let (mut stretches, mut heaviest, mut integral) = (Vec::<Stretch>::new(), 0.0, 0.0);
        for (literal, depth) in support {
            let cliques = self.graph.cliques_of(literal).take(MAX_CLIQUES).map(Group::Clique);
            for group in cliques.chain([Group::Lone(literal)]) {
                self.work.spend(4);
                let (weight, total) = sums.entry(group).or_default();
                (*weight, *total) = (*weight + truth(literal), *total + depth * truth(literal));
                if *weight > heaviest + AT_BOUND {
                    integral += depth * (*weight - std::mem::replace(&mut heaviest, *weight));
                    stretches.last_mut().into_iter().for_each(|last| last.from = depth);
                    stretches.push(Stretch { group, from: 0.0, to: depth });
                }
            }
        }
        let distance = self.bound - self.sign * self.point.values[self.column];
        let is_violated = |needed: f64| needed > distance + AT_BOUND * needed.max(1.0);
        if is_violated(integral) {
            stretches.iter_mut().take(1).for_each(|deepest| deepest.to = f64::INFINITY);
            cuts.extend(self.cut(&stretches));
        }
        for (group, (_, total)) in sums {
            if matches!(group, Group::Clique(_)) && is_violated(total) {
                cuts.extend(self.cut(&[Stretch { group, from: 0.0, to: f64::INFINITY }]));
            }
        }
    }

    /// Each member of a stretch's group gains the part of the stretch that lies below its depth.
    fn cut(&self, stretches: &[Stretch]) -> Option<Cut> {
        let mut gains = BTreeMap::<Literal, f64>::new();
        for Stretch { group, from, to } in stretches.iter().filter(|it| it.from < it.to) {
            let members = match group {
                Group::Lone(literal) => std::slice::from_ref(literal),
                Group::Clique(number) => self.graph.clique(*number),
            };
            self.work.spend(4 * members.len());
            for literal in members {
                if let Ok(at) = self.depths.binary_search_by_key(literal, |entry| entry.0)
                    && self.depths[at].1 > *from
                {
                    *gains.entry(*literal).or_default() += self.depths[at].1.min(*to) - from;
                }
            }
        }
        let (mut terms, mut rhs) = (vec![(self.column, self.sign)], Sum::of(self.bound));
        rhs.add(ROUNDING * (self.bound.abs() + gains.values().sum::<f64>()));
        for (literal, gain) in gains {
            let (column, sign) = literal.entry();
            terms.push((column, sign * gain));
            rhs.add(sign.min(0.0) * gain);
        }
        finish(terms, rhs, self.point, MAX_LENGTH)
    }
}
