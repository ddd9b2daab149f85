//! Scale factors that bring the matrix and the costs near one, where the tolerances make sense.
//!
//! They are powers of two, so scaling and unscaling are exact.

use crate::numerics::{SparseMatrix, SparseView};

/// A column's factor stays within this of one: its tolerances move by as much.
const WIDEST_COLUMN_FACTOR: f64 = 65_536.0;

/// An entry counts as at least this share of the largest in its line, or one stray tiny
/// coefficient would set the scale of them all.
const WIDEST_SPREAD: f64 = 1e-8;

/// Below this share of its row's largest, an entry is too near the primal tolerance to be felt.
const HIDDEN_SHARE: f64 = 1e-4;

/// Costs are scaled down only to this mean, so that the dual tolerance stays a small share of each.
const LARGEST_MEAN_COST: f64 = 128.0;

/// The range of sizes in a line.
#[derive(Clone, Copy)]
struct Spread {
    least: f64,
    largest: f64,
}

impl Spread {
    const EMPTY: Self = Self { least: f64::INFINITY, largest: 0.0 };

    fn with(self, size: f64) -> Self {
        Self { least: self.least.min(size), largest: self.largest.max(size) }
    }

    fn of(row: SparseView, column_units: &[f64]) -> Self {
        row.iter()
            .fold(Self::EMPTY, |spread, (at, value)| spread.with(value.abs() * column_units[at]))
    }

    fn top(self) -> f64 {
        if self.largest > 0.0 { self.largest } else { 1.0 }
    }

    fn middle(self) -> f64 {
        let least = self.least.max(WIDEST_SPREAD * self.largest);
        if self.largest > 0.0 { least.sqrt() * self.largest.sqrt() } else { 1.0 }
    }
}

/// The nearest power of two, kept far from overflow.
fn power_of_two(size: f64) -> f64 {
    const MANTISSA: u64 = (1 << 52) - 1;
    f64::from_bits((size.clamp(1e-60, 1e60) * std::f64::consts::SQRT_2).to_bits() & !MANTISSA)
}

/// For each column, what one scaled unit is in the problem's terms. One pass centres each line's
/// sizes on one, and a second makes the largest one. More passes cost iterations.
pub(super) fn column_units(rows: &SparseMatrix, column_count: usize) -> Vec<f64> {
    let mut units = vec![1.0; column_count];
    for measure in [Spread::middle, Spread::top] {
        let mut spreads = vec![Spread::EMPTY; column_count];
        for row in rows.lines() {
            let factor = 1.0 / power_of_two(measure(Spread::of(row, &units)));
            row.iter().for_each(|(at, value)| spreads[at] = spreads[at].with(value.abs() * factor));
        }
        for (unit, spread) in units.iter_mut().zip(spreads) {
            *unit = (1.0 / measure(spread)).clamp(1.0 / WIDEST_COLUMN_FACTOR, WIDEST_COLUMN_FACTOR);
        }
    }
    units.into_iter().map(power_of_two).collect()
}

/// What one scaled unit of the row's activity is in the problem's terms.
pub(super) fn row_unit(row: SparseView, column_units: &[f64]) -> f64 {
    power_of_two(Spread::of(row, column_units).top())
}

/// Whether the row's tolerance, which follows its largest entry, would swallow a whole smaller one.
pub(super) fn hides_an_entry(row: SparseView, column_units: &[f64]) -> bool {
    let spread = Spread::of(row, column_units);
    spread.least < HIDDEN_SHARE * spread.largest
}

/// What one scaled unit of the objective is in the problem's terms, and the geometric mean of the
/// scaled costs that are not zero.
pub(super) fn objective_unit(costs: &[f64], column_units: &[f64]) -> (f64, f64) {
    let sizes = costs.iter().zip(column_units).map(|(cost, unit)| cost.abs() * unit);
    let (sum, count) = sizes
        .filter(|&size| size > 0.0)
        .fold((0.0, 0.0), |(sum, count), size| (sum + size.log2(), count + 1.0));
    let mean = if count > 0.0 { power_of_two(f64::exp2(sum / count)) } else { 1.0 };
    let scaled_mean = mean.clamp(1.0, LARGEST_MEAN_COST);
    (mean / scaled_mean, scaled_mean)
}
