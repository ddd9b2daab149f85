//! The values of the variables that the OPB reader adds, which other solvers' solutions lack.
//!
//! Each such variable is known by its name, and is 1 just when one of its rows needs that. So the
//! model keeps no table of them, and they are still found after it is written as MPS or LP.

use bigdecimal::{BigDecimal, RoundingMode};
use fixedbitset::FixedBitSet;

use crate::io::opb::{ABOVE_PREFIX, PRODUCT_PREFIX};
use crate::model::Model;
use crate::numerics::decimal::exact;

/// Fills in those of the added variables that `values` lacks and that are 1, and returns them.
pub(super) fn work_out(model: &Model, values: &mut [Option<BigDecimal>]) -> FixedBitSet {
    let mut implied = FixedBitSet::new();
    // The sum of a `!=` may hold products, so those come first.
    for prefix in [PRODUCT_PREFIX, ABOVE_PREFIX] {
        for (variable, row) in defining_rows(model, values, prefix) {
            let terms = model.rows.line(row).iter().filter_map(|(other, coefficient)| {
                let whole = values[other].as_ref()?.with_scale_round(0, RoundingMode::HalfEven);
                Some(exact(coefficient) * whole)
            });
            if terms.sum::<BigDecimal>() > exact(model.row_upper[row]) {
                values[variable] = Some(1.into());
                implied.grow_and_insert(variable);
            }
        }
    }
    implied
}

/// Each variable without a value whose name starts with `prefix`, and the row that forces it to 1:
/// the last one with a negative coefficient on it and only an upper side.
fn defining_rows(
    model: &Model,
    values: &[Option<BigDecimal>],
    prefix: &str,
) -> Vec<(usize, usize)> {
    let is_added =
        |name: &str| name.strip_prefix(prefix).is_some_and(|it| it.parse::<u32>().is_ok());
    let mut wanted: FixedBitSet = (model.variable_names().enumerate())
        .filter(|&(at, name)| {
            is_added(name) && values[at].is_none() && model.columns[at].is_binary()
        })
        .map(|(at, _)| at)
        .collect();
    let mut found = Vec::new();
    if wanted.is_clear() {
        return found;
    }
    let has_upper_only = |&row: &usize| {
        model.row_lower[row] == f64::NEG_INFINITY && model.row_upper[row].is_finite()
    };
    for row in (0..model.row_count()).rev().filter(has_upper_only) {
        for (variable, coefficient) in model.rows.line(row).iter() {
            if coefficient < 0.0 && wanted.contains(variable) {
                wanted.remove(variable);
                found.push((variable, row));
            }
        }
    }
    found
}
