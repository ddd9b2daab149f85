//! Leader rows along a chain of stabilisers.
//!
//! Some symmetry brings the largest value in a column's orbit to that column, so the column may be
//! required to lead its orbit. The symmetries that fix the leader keep these rows true, so the
//! argument repeats with them and a new leader. A binary that conflicts with its leader is zero.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::{Breaker, Permutation};
use crate::control::Budget;
use crate::presolve::parity::ParitySets;

/// Each generator must fix the first moved column of every earlier one, or share it.
pub(super) fn add_rows(breaker: &mut Breaker<'_>, generators: &[&Permutation]) {
    if let Some(start) = breaker.start.as_deref_mut() {
        let mut stabiliser = generators;
        for level in generators.chunk_by(|a, b| a.moves[0].0 == b.moves[0].0) {
            bring_to_leader(start, stabiliser, &breaker.budget);
            stabiliser = &stabiliser[level.len()..];
        }
    }
    let mut columns: Vec<usize> =
        generators.iter().flat_map(|generator| generator.moved()).collect();
    columns.sort_unstable();
    columns.dedup();
    let numbers: HashMap<usize, usize> = columns.iter().copied().zip(0..).collect();
    let mut orbits = ParitySets::new(columns.len());
    // A column that already follows a later leader follows an earlier one through it.
    let mut followers = HashSet::new();
    let mut chain = Vec::new();
    for level in generators.chunk_by(|a, b| a.moves[0].0 == b.moves[0].0).rev() {
        for (from, to) in level.iter().flat_map(|generator| &generator.moves) {
            orbits.join(numbers[from], numbers[to], false);
        }
        let leader = level[0].moves[0].0;
        let root = orbits.find(numbers[&leader]).0;
        let members = (0..columns.len()).filter(|&number| orbits.find(number).0 == root);
        let orbit: Vec<usize> =
            members.map(|number| columns[number]).filter(|&column| column != leader).collect();
        for column in breaker.conflicting(leader, &orbit) {
            breaker.fix_to_zero(column);
        }
        chain.extend(
            orbit
                .into_iter()
                .filter(|&column| followers.insert(column))
                .map(|column| (leader, column)),
        );
    }
    for (leader, column) in chain.into_iter().rev() {
        if breaker.problem.lower[column] < breaker.problem.upper[column] {
            breaker.add_row(&[(leader, 1.0), (column, -1.0)]);
        }
    }
}

/// Permutes the point until the first generator's leader has the largest value of its orbit.
fn bring_to_leader(point: &mut [f64], generators: &[&Permutation], budget: &Budget) {
    let leader = generators[0].moves[0].0;
    // For each column of the orbit, a generator that takes it nearer to the leader, and where to.
    let mut ways = BTreeMap::from([(leader, None)]);
    let mut count = 0;
    while std::mem::replace(&mut count, ways.len()) < count && !budget.is_exhausted() {
        for &generator in generators {
            budget.spend(generator.moves.len());
            for &(from, to) in &generator.moves {
                if ways.contains_key(&to) {
                    ways.entry(from).or_insert(Some((generator, to)));
                }
            }
        }
    }
    let mut column =
        ways.keys().fold(leader, |best, &next| if point[next] > point[best] { next } else { best });
    while let Some((generator, to)) = ways[&column] {
        generator.apply_to(point);
        column = to;
    }
}
