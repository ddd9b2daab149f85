//! Lattice reformulation: new integer columns that run along and across a thin polyhedron.
//!
//! Branching on a column cuts across one axis. If the polyhedron is long and thin, and lies askew,
//! each branch removes only a slice of its length. That is so for an equation with large
//! coefficients over wide integers, and without end for a direction that changes no row.
//!
//! The cure is that of Aardal, Hurkens and Lenstra, extended to inequalities. A step between integer
//! points is measured by how much of its range over the relaxation each row and column uses up. A
//! basis of the integer points that is reduced in this norm has the long directions among its
//! vectors, and the polyhedron has few values in the other coordinates. So the wide integers `x`
//! become `centre + basis · y`. An equation then fixes a `y`, and a direction that changes no row is
//! a `y` in no row, both of which presolve knows how to treat.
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
use self::lll::{Basis, Norm};
use self::ranges::Ranges;
use super::Postsolve;
use crate::model::{Problem, Stop, Tuning};

/// A reformulation hides the structure that cuts and heuristics use. So it takes a basis vector that
/// is this many times shorter than a unit step in one of its columns.
const LEAST_GAIN: f64 = 1e3;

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
    let block = Block::find(problem)?;
    let ranges = Ranges::measure(&block, stop)?;
    let weights = ranges.widths.iter().map(|width| width.recip()).collect();
    let norm = Norm::new(weights, block.reals().map(|column| block.step(column)));
    let steps = (0..block.integers.len()).map(|column| block.step(column)).collect();
    let basis = Basis::reduced(steps, &norm, stop)?;
    if gain(&block, &ranges, &norm, &basis) < LEAST_GAIN {
        return None;
    }
    let reformulated = rewrite::in_basis(problem, &block.integers, &basis, &ranges.point)?;
    *counters.entry("presolve.reduced_bases").or_default() += 1;
    Some(reformulated)
}

/// The largest ratio of the length of a unit step to that of a basis vector which has its column.
/// An equation with unit coefficients, such as a flow balance, does not count towards the step:
/// branching on columns copes with it.
fn gain(block: &Block, ranges: &Ranges, norm: &Norm, basis: &Basis) -> f64 {
    let mut gain = 0.0_f64;
    for column in 0..block.integers.len() {
        let step = block.step(column);
        let rows = (0..block.forms.len()).filter(|&row| !block.is_unit_equation(row));
        let across_rows = rows.map(|row| step[row].abs() / ranges.widths[row]).fold(0.0, f64::max);
        let length = norm.length(&step).min(across_rows);
        for (vector, image) in basis.vectors.iter().zip(&basis.images) {
            if vector[column] != 0 {
                gain = gain.max(length / norm.length(image));
            }
        }
    }
    gain
}
