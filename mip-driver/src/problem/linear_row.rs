//! A row by itself, on its way from a callback to the problem that is being searched.

use super::formulate::sharpening_power;
use crate::numerics::SparseView;
use crate::numerics::decimal::times_power_of_ten;

/// `lower ≤ entries · x ≤ upper`, with distinct columns and no zero entry.
#[derive(Clone, Debug)]
pub(crate) struct LinearRow {
    lower: f64,
    indices: Vec<u32>,
    values: Vec<f64>,
    upper: f64,
}

impl LinearRow {
    /// A row with a side that no finite sum can reach becomes `1 ≤ 0`.
    pub(crate) fn new(
        lower: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
        upper: f64,
    ) -> Self {
        if lower == f64::INFINITY || upper == f64::NEG_INFINITY {
            return Self { lower: 1.0, ..Self::free() };
        }
        let nonzeros = entries.into_iter().filter(|&(_, value)| value != 0.0);
        let (indices, values) = nonzeros.map(|(column, value)| (column as u32, value)).unzip();
        Self { lower, indices, values, upper }
    }

    /// A row that requires nothing.
    pub(crate) fn free() -> Self {
        Self::new(f64::NEG_INFINITY, [], f64::INFINITY)
    }

    /// The lower side, the entries and the upper side.
    pub(crate) fn ranged(&self) -> (f64, SparseView<'_>, f64) {
        (self.lower, SparseView { indices: &self.indices, values: &self.values }, self.upper)
    }

    /// The row scaled up as the model's rows are for this feasibility tolerance.
    pub(crate) fn sharpened(&self, tolerance: f64) -> Self {
        let power = sharpening_power(tolerance);
        let scaled = |value: f64| times_power_of_ten(value, power);
        let (lower, entries, upper) = self.ranged();
        Self::new(scaled(lower), entries.iter().map(|(at, a)| (at, scaled(a))), scaled(upper))
    }

    /// A hash that is the same in every run.
    pub(crate) fn fingerprint(&self) -> u64 {
        use std::hash::{DefaultHasher, Hash, Hasher};
        let mut hasher = DefaultHasher::new();
        self.indices.hash(&mut hasher);
        for number in self.values.iter().chain([&self.lower, &self.upper]) {
            hasher.write_u64(number.to_bits());
        }
        hasher.finish()
    }
}
