//! Gomory mixed-integer cuts.
//!
//! The tableau row of a fractional basic integer has every other variable at a bound, so rounding it
//! always cuts the point off. Only the row's weights come from the factorisation: the row itself is
//! summed afresh from the LP's rows, so an error in the weights weakens a cut and never breaks it.
//! Rows are tried in the order of their promise: a fraction near one half and small weights.

use super::cut::Family;
use super::generator::Generator;
use crate::lp::{BasicVariable, Lp};
use crate::numerics::floor;

/// A basic integer nearer than this to a whole number gives a shallow cut.
const MIN_FRACTION: f64 = 1e-3;

/// Weights smaller than this beside the largest are noise from the factorisation.
const NEGLIGIBLE_WEIGHT: f64 = 1e-11;

/// The LP counts its work in units of about this fraction of ours.
const LP_WORK_PER_ENTRY: u64 = 8;

/// The most tableau rows of one round.
const MAX_ROWS: usize = 300;

pub(super) fn separate(lp: &mut Lp, generator: &mut Generator) {
    let mut weights = Vec::new();
    for position in promising_positions(lp, generator) {
        if generator.work.is_exhausted() {
            return;
        }
        let before = lp.work();
        lp.basis_inverse_row(position, &mut weights);
        generator.work.spend(weights.len() + ((lp.work() - before) / LP_WORK_PER_ENTRY) as usize);
        let largest = weights.iter().fold(0.0, |largest, &(_, weight)| weight.abs().max(largest));
        weights.retain(|&(_, weight)| weight.abs() > NEGLIGIBLE_WEIGHT * largest);
        generator.combine(weights.iter().copied());
        if let Some(base) = generator.base_row(1.0) {
            generator.cut_from(&base, Some(Family::Gomory));
        }
    }
}

fn promising_positions(lp: &Lp, generator: &Generator) -> Vec<usize> {
    let point = generator.relaxation.point();
    let mut scored = Vec::new();
    for position in 0..lp.row_count() {
        let variable = match lp.basic_variable(position) {
            BasicVariable::Column(column) => column,
            BasicVariable::Row(row) => generator.relaxation.slack(row),
        };
        let fraction = point.values[variable] - floor(point.values[variable]);
        if point.is_integer[variable] && (MIN_FRACTION..1.0 - MIN_FRACTION).contains(&fraction) {
            scored.push((fraction * (1.0 - fraction) / lp.edge_weight(position), position));
        }
    }
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().take(MAX_ROWS).map(|(_, position)| position).collect()
}
