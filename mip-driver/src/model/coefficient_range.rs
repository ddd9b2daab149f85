//! Finds the coefficients that put floating-point arithmetic at risk, for a warning.

use super::Model;

/// With this ratio within a row, an error far below the tolerance in one term outweighs another.
const DANGEROUS_RATIO: f64 = 1e8;

/// Costs take no part in feasibility, so the objective may span more.
const DANGEROUS_COST_RATIO: f64 = 1e12;

/// From this size on, the rounding error of one product is as large as the tolerance.
const HUGE: f64 = 1e10;

/// A coefficient of this size is more often the noise of a calculation than data.
const TINY: f64 = 1e-10;

/// The least and the greatest magnitude among some nonzero coefficients.
#[derive(Clone, Copy)]
struct Span {
    least: f64,
    greatest: f64,
}

impl Span {
    fn of(coefficients: impl Iterator<Item = f64>) -> Option<Self> {
        let sizes = coefficients.map(f64::abs).filter(|&size| size > 0.0);
        sizes.map(|size| Self { least: size, greatest: size }).reduce(|a, b| Self {
            least: a.least.min(b.least),
            greatest: a.greatest.max(b.greatest),
        })
    }

    /// At least 1 if a row with this span is dangerous, and the larger the worse.
    fn danger(self) -> f64 {
        let ratio = self.greatest / self.least;
        (ratio / DANGEROUS_RATIO).max(self.greatest / HUGE).max(TINY / self.least)
    }

    fn warning(self, place: &str) -> String {
        let Self { least, greatest } = self;
        format!(
            "{place} has coefficients from {least:e} to {greatest:e}, a range that is dangerous in \
             floating point"
        )
    }
}

impl Model {
    /// Warnings about the worst row, and the objective, if their coefficients' range is dangerous.
    pub fn numerical_warnings(&self) -> Vec<String> {
        let spans = self.rows.lines().zip(self.row_names.iter()).filter_map(|(row, name)| {
            Some((Span::of(row.values.iter().copied()).filter(|span| span.danger() >= 1.0)?, name))
        });
        let dangerous: Vec<_> = spans.collect();
        let worst = dangerous.iter().max_by(|a, b| a.0.danger().total_cmp(&b.0.danger()));
        let of_rows = worst.map(|(span, name)| {
            let warning = span.warning(&format!("row `{name}`"));
            let others = match dangerous.len() - 1 {
                0 => String::new(),
                count => format!(" ({count} more like it)"),
            };
            format!("{warning}{others}; rescale it, or state a big M as an indicator row")
        });
        let of_costs = Span::of(self.columns.iter().map(|column| column.cost))
            .filter(|span| span.greatest / span.least >= DANGEROUS_COST_RATIO)
            .map(|span| span.warning("the objective"));
        of_rows.into_iter().chain(of_costs).collect()
    }
}
