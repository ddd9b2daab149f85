//! Lifted cover cuts, for pure and for mixed knapsacks.
//!
//! A cover is a set of items that together exceed the capacity by some `λ > 0`. In a pure knapsack
//! they cannot all be packed; the other items are lifted into that inequality by the superadditive
//! function of Letchford and Souli. With a continuous slack, packing them all costs `λ` of it, and
//! the lifting is that of Marchand and Wolsey. A superadditive function lifts all items at once,
//! general integers too. In the cover, a general integer counts as so many equal binaries.

use super::base_row::{BaseRow, Term};
use super::cut::AT_BOUND;
use crate::control::Budget;

/// An integer with a wider range is no candidate for a cover; rounding serves it better.
const MAX_COPIES: f64 = 8.0;

/// The least excess of a cover, relative to the capacity, so that no rounding error makes one.
const MIN_EXCESS: f64 = 1e-5;

/// The margin by which a weight must pass a step of the lifting function, relative to the capacity.
const STEP_MARGIN: f64 = 1e-9;

struct Cover {
    /// The members' places in the row.
    members: Vec<usize>,
    /// The weight of each copy of each member, heaviest first.
    weights: Vec<f64>,
    excess: f64,
}

/// A lifted cover inequality of the row. It need not be violated.
pub(super) fn lift(base: &BaseRow, work: &Budget) -> Option<BaseRow> {
    work.spend(2 * base.terms.len());
    let mut row = base.clone();
    for position in 0..row.terms.len() {
        let term = &mut row.terms[position];
        if term.is_integer && term.coefficient < 0.0 {
            term.is_integer = term.range <= MAX_COPIES;
            if term.is_integer {
                row.complement(position);
            }
        }
    }
    let cover = find_cover(&row)?;
    if row.terms.iter().all(|term| term.is_integer) {
        lift_pure(&mut row, &cover);
    } else {
        lift_mixed(&mut row, &cover)?;
    }
    Some(row)
}

/// Takes the items that the LP packs fully, and then those that fill most of the knapsack.
fn find_cover(row: &BaseRow) -> Option<Cover> {
    if row.rhs <= AT_BOUND {
        return None;
    }
    let is_candidate =
        |term: &Term| term.is_integer && term.value > AT_BOUND && term.range <= MAX_COPIES;
    let priority = |term: &Term| {
        let is_full = term.value >= term.range - AT_BOUND;
        if is_full { f64::INFINITY } else { term.coefficient * term.value }
    };
    let mut members: Vec<usize> =
        (0..row.terms.len()).filter(|&position| is_candidate(&row.terms[position])).collect();
    members.sort_by(|&a, &b| priority(&row.terms[b]).total_cmp(&priority(&row.terms[a])));
    let mut excess = -row.rhs;
    let last = members.iter().position(|&position| {
        excess += row.terms[position].coefficient * row.terms[position].range;
        excess > MIN_EXCESS * row.rhs.max(1.0)
    })?;
    members.truncate(last + 1);
    let copies = |term: Term| std::iter::repeat_n(term.coefficient, term.range as usize);
    let mut weights: Vec<f64> =
        members.iter().flat_map(|&place| copies(row.terms[place])).collect();
    weights.sort_unstable_by(|a, b| b.total_cmp(a));
    Some(Cover { members, weights, excess })
}

fn prefix_sums(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let running = weights.scan(0.0, |sum, weight| {
        *sum += weight;
        Some(*sum)
    });
    running.collect()
}

/// The level at which the cover's weights must be capped for them to fill the capacity exactly.
fn cap(cover: &Cover) -> f64 {
    let mut heaviest = 0.0;
    for (place, weight) in cover.weights.iter().enumerate() {
        heaviest += weight;
        let level = (heaviest - cover.excess) / (place + 1) as f64;
        if cover.weights.get(place + 1).is_none_or(|&next| next <= level) {
            return level;
        }
    }
    unreachable!("a cover is not empty")
}

/// An item gets the number of capped weights, heaviest first, that it strictly outweighs.
fn lift_pure(row: &mut BaseRow, cover: &Cover) {
    let (cap, margin) = (cap(cover), STEP_MARGIN * row.rhs.max(1.0));
    let steps = prefix_sums(cover.weights.iter().map(|weight| weight.min(cap)));
    for term in &mut row.terms {
        term.coefficient = steps.partition_point(|step| step + margin < term.coefficient) as f64;
    }
    for &member in &cover.members {
        row.terms[member].coefficient = row.terms[member].coefficient.max(1.0);
    }
    row.rhs = cover.weights.len() as f64 - 1.0;
}

/// The lifting function rises by `λ` just before each prefix sum of the weights above `λ`, is flat
/// in between, and keeps rising after the last.
fn lift_mixed(row: &mut BaseRow, cover: &Cover) -> Option<()> {
    let excess = cover.excess;
    let steps = prefix_sums(cover.weights.iter().copied().take_while(|&weight| weight > excess));
    let last = steps.len().checked_sub(1)?;
    let lifted = |weight: f64| {
        let passed = steps[..last].partition_point(|&step| step <= weight);
        passed as f64 * excess + (weight - (steps[passed] - excess)).max(0.0)
    };
    let capped: Vec<f64> =
        cover.members.iter().map(|&member| row.terms[member].coefficient.min(excess)).collect();
    for term in row.terms.iter_mut().filter(|term| term.is_integer) {
        term.coefficient = lifted(term.coefficient);
    }
    for (&member, coefficient) in cover.members.iter().zip(capped) {
        row.terms[member].coefficient = coefficient;
    }
    row.rhs = cover.weights.iter().map(|weight| weight.min(excess)).sum::<f64>() - excess;
    Some(())
}
