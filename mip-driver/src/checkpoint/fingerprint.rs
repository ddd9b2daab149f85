//! A hash of a model's numbers, by which a checkpoint knows its model. Names play no part.
//!
//! It is stored, so it must stay the same in every release and on every machine.

use std::hash::Hasher;

use twox_hash::XxHash64;

use crate::model::{Model, SosKind};

pub(super) fn fingerprint(model: &Model) -> u64 {
    let mut hasher = XxHash64::with_seed(0);
    // Adding zero makes the two zeros one.
    let mut add = |numbers: &[f64]| {
        numbers.iter().for_each(|number| hasher.write(&(number + 0.0).to_le_bytes()));
    };
    let counts = [model.columns.len(), model.row_count(), model.indicators.len(), model.sets.len()];
    add(&counts.map(|count| count as f64));
    add(&[model.sign(), model.objective_constant]);
    for column in &model.columns {
        let (is_integer, is_semi) = (column.kind.is_integer(), column.kind.is_semi());
        add(&[is_integer.into(), is_semi.into(), column.lower, column.upper, column.cost]);
    }
    for (row, entries) in model.rows.lines().enumerate() {
        add(&[model.row_lower[row], model.row_upper[row], entries.len() as f64]);
        entries.iter().for_each(|(column, value)| add(&[column as f64, value]));
    }
    for (row, indicator) in &model.indicators {
        add(&[row.index() as f64, indicator.trigger.index() as f64, indicator.when.into()]);
    }
    for set in &model.sets {
        add(&[(set.kind == SosKind::Two).into(), set.members.len() as f64]);
        set.members.iter().for_each(|(member, _)| add(&[member.index() as f64]));
    }
    hasher.finish()
}
