//! Lattice reformulation: new integer columns that run along and across a thin polyhedron.
//!
//! Branching on a column cuts across one axis. If the polyhedron is long and thin, and lies askew,
//! each branch removes only a slice of its length. That is so for an equation with large
//! coefficients over wide integers, and without end for a direction that changes no row.
//!
//! The cure is that of Aardal, Hurkens and Lenstra, extended to inequalities. A step between
//! integer points is measured by how much of its range over the relaxation each row and column uses
//! up. A basis of the integer points that is reduced in this norm has the long directions among its
//! vectors, and the polyhedron has few values in the other coordinates. So the wide integers `x`
//! become `centre + basis · y`. An equation then fixes a `y`, and a direction that changes no row
//! is a `y` in no row, both of which presolve knows how to treat. Continuous columns in the same
//! rows move along by whole multiples of `y`, since such a direction may need them.
//!
//! The basis is unimodular, so the two problems have the same points. Floating point only chooses
//! it: an error there can cost time, and never a solution.

mod block;
mod form;
mod lll;
mod ranges;
mod rewrite;

use std::collections::BTreeMap;

use self::block::Block;
use self::lll::Basis;
use self::ranges::Ranges;
use super::Postsolve;
use crate::control::{Stop, Tuning};
use crate::problem::Problem;

/// A reformulation hides the structure that cuts and heuristics use. So it takes a basis vector
/// that is this many times shorter than a unit step in one of its columns.
const LEAST_GAIN: f64 = 100.0;

/// The search is taken to stay within the cost of this many steps along every basis vector from the
/// LP's optimum. That is generous, so that a direction without end still counts as long.
const STEPS_FROM_OPTIMUM: f64 = 100.0;

/// A basis that is reduced for the shape of a block's relaxation.
struct Candidate {
    ranges: Ranges,
    basis: Basis,
    gain: f64,
}

/// The problem in a reduced basis of its wide integers, if they are few and that promises a far
/// smaller tree.
pub(crate) fn reformulate(
    problem: &Problem,
    tuning: &Tuning,
    stop: &Stop,
    counters: &mut BTreeMap<&'static str, u64>,
) -> Option<(Problem, Postsolve)> {
    if !tuning.presolve || !tuning.presolve_lattice || stop.is_due() {
        return None;
    }
    let mut block = Block::find(problem)?;
    let whole = Candidate::new(&block, stop)?;
    // A wide polyhedron can still be long and thin near its optimal face, where the search stays.
    let near_optimum = whole.cutoff(&block).and_then(|cutoff| {
        block.limit_objective(cutoff);
        Candidate::new(&block, stop)
    });
    let Candidate { ranges, basis, gain } = near_optimum.as_ref().unwrap_or(&whole);
    if gain.max(whole.gain) < LEAST_GAIN {
        return None;
    }
    let reformulated = rewrite::in_basis(problem, &block.columns, basis, &ranges.point)?;
    *counters.entry("presolve.reduced_bases").or_default() += 1;
    Some(reformulated)
}

impl Candidate {
    fn new(block: &Block, stop: &Stop) -> Option<Self> {
        let ranges = Ranges::measure(block, stop)?;
        let weights = ranges.widths.iter().map(|width| width.recip()).collect();
        let steps = (0..block.columns.len()).map(|column| block.step(column)).collect();
        let basis = Basis::reduced(steps, weights, block.real_count, stop)?;
        let gain = gain(block, &ranges, &basis);
        Some(Self { ranges, basis, gain })
    }

    /// An objective value that the search is unlikely to pass, if the LP has an optimum and some
    /// column has a cost.
    fn cutoff(&self, block: &Block) -> Option<f64> {
        let objective = block.objective();
        let of_steps: f64 = self.basis.vectors.iter().map(|step| objective.at(step).abs()).sum();
        let others = &block.relaxation.costs[block.columns.len()..];
        let margin = of_steps + others.iter().map(|cost| cost.abs()).sum::<f64>();
        let cutoff = self.ranges.optimum + STEPS_FROM_OPTIMUM * margin;
        (margin > 0.0 && cutoff.is_finite()).then_some(cutoff)
    }
}

/// The largest ratio of the length of a unit step to that of a basis vector which has its column.
/// An equation with unit coefficients, such as a flow balance, does not count towards the step:
/// branching on columns copes with it.
fn gain(block: &Block, ranges: &Ranges, basis: &Basis) -> f64 {
    let mut gain = 0.0_f64;
    for column in block.real_count..block.columns.len() {
        let step = block.step(column);
        let rows = (0..block.forms.len()).filter(|&row| !block.is_unit_equation(row));
        let across_rows = rows.map(|row| step[row].abs() / ranges.widths[row]).fold(0.0, f64::max);
        let length = basis.length(&step).min(across_rows);
        for (vector, image) in basis.vectors.iter().zip(&basis.images) {
            if vector[column] != 0 {
                gain = gain.max(length / basis.length(image));
            }
        }
    }
    gain
}
