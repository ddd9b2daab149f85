//! Late rows, for an LP with far more inequalities than columns.
//!
//! Few of them can bind, but each iteration pays for the slacks of all. So a smaller LP starts with
//! the equations alone, and after each solve takes in the rows that its solution violates most.

use super::{BasisStatus, Limits, Lp, LpStatus, PackedBasis};
use crate::control::Stop;
use crate::numerics::tolerance::allowed_violation;

/// It pays from this many inequalities in all, and this many for each column.
const FEWEST_INEQUALITIES: f64 = 10_000.0;
const INEQUALITIES_PER_COLUMN: f64 = 1.5;

/// A round adds this many rows, or half as many as there are if that is more.
const ADDED: usize = 1_000;

pub(super) struct LateRows {
    pub(super) part: Lp,
    /// By row of the whole LP, its row in the part.
    places: Vec<Option<usize>>,
}

fn is_inequality(lp: &Lp, row: usize) -> bool {
    lp.row_lower[row] < lp.row_upper[row]
}

impl LateRows {
    pub(super) fn suits(lp: &Lp) -> bool {
        let inequalities = (0..lp.row_count()).filter(|&row| is_inequality(lp, row)).count();
        let needed = INEQUALITIES_PER_COLUMN * lp.column_count() as f64;
        inequalities as f64 >= needed.max(FEWEST_INEQUALITIES)
    }

    pub(super) fn new(lp: &Lp) -> Self {
        let is_late: Vec<bool> = (0..lp.row_count()).map(|row| is_inequality(lp, row)).collect();
        let (mut part, mut numbers) = (lp.clone(), 0..);
        part.remove_rows(&is_late);
        let places = is_late.iter().map(|&is_late| if is_late { None } else { numbers.next() });
        Self { part, places: places.collect() }
    }

    /// Goes on within the limit of work. Once no row is violated, or the part has no optimum, it
    /// gives the whole LP its basis and says that it is done.
    pub(super) fn run(&mut self, lp: &mut Lp, limits: Limits, stop: &Stop) -> bool {
        let (work, iterations) = (self.part.work(), self.part.iterations());
        for column in 0..lp.column_count() {
            let (lower, upper) = lp.bounds(column);
            self.part.set_bounds(column, lower, upper);
        }
        let status = loop {
            let work = limits.work.saturating_sub(self.part.work() - work);
            let status = self.part.solve(Limits { work, ..limits }, stop);
            if status != LpStatus::Optimal || !self.add_violated_rows(lp) {
                break status;
            }
        };
        self.part.simplex.charge_work(stop);
        lp.simplex.count_as_own(self.part.work() - work, self.part.iterations() - iterations);
        if status != LpStatus::IterationLimit && self.part.has_basis() {
            let columns = (0..lp.column_count()).map(|column| self.part.column_status(column));
            let rows = self
                .places
                .iter()
                .map(|place| place.map_or(BasisStatus::Basic, |row| self.part.row_status(row)));
            lp.set_basis(&PackedBasis::new(columns, rows));
        }
        status != LpStatus::IterationLimit
    }

    /// Says whether there were any.
    fn add_violated_rows(&mut self, lp: &Lp) -> bool {
        let point = self.part.values();
        let distance = |row: usize| {
            let (lower, entries, upper) = lp.row(row);
            let activity = entries.dot(point);
            let violation = (lower - activity).max(activity - upper);
            let norm = || entries.values.iter().map(|value| value * value).sum::<f64>().sqrt();
            (violation > allowed_violation(activity)).then(|| (violation / norm(), row))
        };
        let late = (0..self.places.len()).filter(|&row| self.places[row].is_none());
        let mut violated: Vec<(f64, usize)> = late.filter_map(distance).collect();
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        violated.truncate(ADDED.max(self.part.row_count() / 2));
        self.part.simplex.own_work += 2 * lp.rows.nonzero_count() + 10 * lp.row_count();
        for &(_, row) in &violated {
            self.places[row] = Some(self.part.row_count());
            let (lower, entries, upper) = lp.row(row);
            self.part.add_row(lower, entries, upper);
            self.part.row_errors.pop();
            self.part.row_errors.push(lp.row_errors[row]);
        }
        !violated.is_empty()
    }
}
