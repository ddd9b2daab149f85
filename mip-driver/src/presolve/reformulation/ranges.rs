//! How far each row and column of a block can move over its relaxation.
//!
//! The sides alone do not tell: three one-sided rows whose sum is constant are all narrow. The LPs'
//! answers are estimates, and nothing is derived from them.

use super::block::Block;
use crate::control::Stop;
use crate::lp::{Limits, Lp, LpStatus};
use crate::problem::Problem;

/// The work of one set of ranges: some tens of milliseconds.
const MOST_WORK: u64 = 50_000_000;

/// A bound this far from the origin and from the other bound mostly stands for none.
const FAR: f64 = 1e7;

/// The range of a column without end. A larger value would let rounding errors outweigh a step
/// along it, and a smaller one would not tell a direction with large entries from its neighbours.
const LARGEST_RANGE: f64 = 1e9;

/// The width of an equation that has no unit of its own, as a share of its largest coefficient.
const LEAST_WIDTH: f64 = 1e-6;

pub(super) struct Ranges {
    /// For each row and then each changing column, in the units of [`Block::step`]. One step is
    /// added, so that an equation has the width of the one value that it allows. A row's may be
    /// infinite.
    pub(super) widths: Vec<f64>,
    /// The least objective, which may be infinite.
    pub(super) optimum: f64,
    /// A point of the relaxation, which is optimal if there is an optimum.
    pub(super) point: Vec<f64>,
}

impl Ranges {
    /// There are none if the relaxation is infeasible, or an LP fails or is stopped.
    pub(super) fn measure(block: &Block, stop: &Stop) -> Option<Self> {
        let near = Self::over(without_far_bounds(&block.relaxation), block, stop)?;
        if near.optimum.is_finite() {
            return Some(near);
        }
        let far = Self::over(Lp::new(&block.relaxation), block, stop);
        far.filter(|far| far.optimum.is_finite()).or(Some(near))
    }

    fn over(mut lp: Lp, block: &Block, stop: &Stop) -> Option<Self> {
        let problem = &block.relaxation;
        let optimum = minimum(&mut lp, &problem.costs, stop)?;
        if optimum.is_infinite() {
            minimum(&mut lp, &vec![0.0; problem.column_count()], stop)?;
        }
        let point = lp.values().to_vec();
        let mut widths = Vec::new();
        for ((lower, entries, upper), form) in problem.ranged_rows().zip(&block.forms) {
            let range = if lower == upper { 0.0 } else { range(&mut lp, entries.iter(), stop)? };
            let largest = entries.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max);
            let unit =
                if form.unit() > 0.0 { form.unit() } else { LEAST_WIDTH * largest * form.scale };
            widths.push(range * form.scale + unit);
        }
        for column in 0..block.columns.len() {
            let range = range(&mut lp, [(column, 1.0)], stop)?;
            let unit = if problem.is_integer[column] { 1.0 } else { LEAST_WIDTH };
            widths.push(range.min(LARGEST_RANGE) + unit);
        }
        Some(Self { widths, optimum, point })
    }
}

/// The LP without the far bounds of wide columns, which would draw its vertices away from the
/// origin.
fn without_far_bounds(problem: &Problem) -> Lp {
    let mut lp = Lp::new(problem);
    for (column, (&lower, &upper)) in problem.lower.iter().zip(&problem.upper).enumerate() {
        lp.set_bounds(
            column,
            if lower < upper.min(0.0) - FAR { f64::NEG_INFINITY } else { lower },
            if upper > lower.max(0.0) + FAR { f64::INFINITY } else { upper },
        );
    }
    lp
}

/// The greatest value of a sum of terms minus its least.
fn range(lp: &mut Lp, terms: impl IntoIterator<Item = (usize, f64)>, stop: &Stop) -> Option<f64> {
    let mut costs = vec![0.0; lp.column_count()];
    terms.into_iter().for_each(|(column, value)| costs[column] = value);
    let least = minimum(lp, &costs, stop)?;
    costs.iter_mut().for_each(|cost| *cost = -*cost);
    Some((-minimum(lp, &costs, stop)? - least).max(0.0))
}

fn minimum(lp: &mut Lp, costs: &[f64], stop: &Stop) -> Option<f64> {
    if lp.work() > MOST_WORK {
        return None;
    }
    lp.set_costs(costs);
    match lp.solve(Limits::default(), stop) {
        LpStatus::Optimal => Some(lp.objective()),
        LpStatus::Unbounded => Some(f64::NEG_INFINITY),
        _ => None,
    }
}
