//! The user's lazy rows in one search.
//!
//! The engine takes each row for good. The LP takes it like a cut, so an idle row leaves again; it
//! is recalled as soon as the LP's point violates it. No right answer rests on either of them: a
//! point that slips through is refused by the last check.

use super::SearchState;
use crate::cuts::Cut;
use crate::numerics::SparseView;
use crate::numerics::tolerance::TRUNCATION;
use crate::problem::{LinearRow, Margin, Problem};

#[derive(Default)]
pub(super) struct LazyRows {
    /// How many of the solve's rows have been fetched.
    fetched: usize,
    /// Their sides that matter here, oldest first.
    pub(super) inequalities: Vec<Cut>,
}

impl LazyRows {
    pub(super) fn admit(&self, point: &[f64]) -> bool {
        self.violated(point).next().is_none()
    }

    fn violated(&self, point: &[f64]) -> impl Iterator<Item = SparseView<'_>> {
        let holds = |cut: &Cut| cut.violation(point) <= TRUNCATION;
        self.inequalities.iter().filter(move |cut| !holds(cut)).map(Cut::entries)
    }
}

/// The sides of the row that the problem's bounds do not already enforce.
pub(crate) fn inequalities(row: &LinearRow, problem: &Problem) -> impl Iterator<Item = Cut> {
    let (lower, entries, upper) = row.ranged();
    let sides = [(1.0, upper), (-1.0, -lower)].into_iter().filter(|side| side.1.is_finite());
    let cuts = sides.map(move |(sign, side)| {
        Cut::new(entries.iter().map(|(column, value)| (column, sign * value)), side)
    });
    cuts.filter(|cut| {
        let greatest = |(column, value): (usize, f64)| {
            value * if value > 0.0 { problem.upper[column] } else { problem.lower[column] }
        };
        cut.entries().iter().map(greatest).sum::<f64>() > cut.rhs + TRUNCATION
    })
}

impl SearchState<'_, '_> {
    /// The rows that the point violates, the problem's and the lazy ones.
    pub(crate) fn violated_rows<'a>(
        &'a self,
        point: &'a [f64],
    ) -> impl Iterator<Item = SparseView<'a>> {
        let rows = self.problem.violations(point, Margin::Absolute);
        rows.map(|(row, ..)| self.problem.rows.line(row))
            .chain(self.relaxation.lazy.violated(point))
    }

    /// Fetches the rows that the callback has returned since the last call, and gives them to the
    /// engine. If they refute its node, its next move says so.
    pub(crate) fn fetch_lazy_rows(&mut self) {
        let rows = self.caller.lazy_rows(self.relaxation.lazy.fetched);
        if rows.is_empty() {
            return;
        }
        self.relaxation.lazy.fetched += rows.len();
        let path = self.engine.path().to_vec();
        // A row may give the engine new variables, of which the expected solution knows nothing.
        let known = self.check_debug_solution().map(<[f64]>::to_vec);
        self.engine.expect_solution(&[]);
        for row in &rows {
            let before = self.relaxation.lazy.inequalities.len();
            self.relaxation.lazy.inequalities.extend(inequalities(row, self.problem));
            if self.relaxation.lazy.inequalities.len() > before {
                self.bridge.add_row(&mut self.engine, row.ranged());
            }
        }
        self.expect(known);
        _ = self.engine.switch_to(&path);
    }
}
