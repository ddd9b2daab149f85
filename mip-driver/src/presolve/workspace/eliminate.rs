//! The edits that remove or redefine a column, each with its step on the postsolve stack.

use super::{Entries, Workspace};
use crate::numerics::{Side, Sum, is_in_exact_range};
use crate::presolve::interval::{Interval, SIDES};
use crate::presolve::postsolve::{BasisStep, SavedRow, Step};
use crate::presolve::sides::Sides;

impl Workspace<'_> {
    /// Notes a reduction of an LP for the way back of its basis.
    pub(in crate::presolve) fn record(&mut self, step: impl FnOnce(&mut Self) -> BasisStep) {
        if let Some(mut steps) = self.postsolve.basis_steps.take() {
            steps.push(step(self));
            self.postsolve.basis_steps = Some(steps);
        }
    }

    /// Notes that the row is about to become bounds on its columns.
    pub(in crate::presolve) fn record_as_bounds(&mut self, row: usize) {
        self.record(|this| {
            let columns = this.matrix.row(row).map(|(at, entry)| (at, entry, this.bounds(at)));
            BasisStep::Bounded { row, columns: columns.collect() }
        });
    }

    /// Notes that `kept`, which is `ratio` times `removed`, is about to take its sides.
    pub(in crate::presolve) fn record_parallel_rows(
        &mut self,
        kept: usize,
        removed: usize,
        ratio: f64,
    ) {
        self.record(|this| {
            let line = this.postsolve.save_line(this.matrix.row(kept));
            BasisStep::Parallel { kept, line, sides: this.sides(kept), removed, ratio }
        });
    }

    fn remove_column(&mut self, column: usize, step: Step) {
        while let Some((row, position)) = self.matrix.last_of_column(column) {
            self.remove_entry(row, position);
        }
        self.columns[column].is_removed = true;
        self.postsolve.push(step);
    }

    /// Whether postsolve has room for a copy of the row. A long row of slacks would otherwise be
    /// copied once for each of them.
    pub(in crate::presolve) fn can_save_row(&self, row: usize) -> bool {
        self.postsolve.saved_entry_count() + self.row_length(row) <= self.saved_entry_limit
    }

    fn save_row(&mut self, row: usize, column: usize) -> SavedRow {
        let (coefficient, sides) = (self.coefficient(row, column), self.sides(row));
        self.budget.spend(self.row_length(row));
        let others = self.matrix.row(row).filter(|&(other, _)| other != column);
        self.postsolve.save_row(coefficient, others, sides)
    }

    /// Whether the sides stay exact when `value` times the column is moved into them.
    pub(in crate::presolve) fn can_shift_column(&self, column: usize, value: f64) -> bool {
        value == 0.0
            || self.column(column).all(|(row, entry)| self.can_shift_sides(row, -entry, value))
    }

    fn shift_column(&mut self, column: usize, value: Sum) {
        if value.value() != 0.0 || value.error() > 0.0 {
            for (row, entry) in self.column(column).collect::<Entries>() {
                self.shift_sides(row, value.times(-entry));
            }
            self.offset = self.offset.plus(value.times(self.cost(column)));
        }
    }

    /// Removes a column at a value within its bounds. The rest of them becomes an error of its rows.
    pub(in crate::presolve) fn remove_fixed(&mut self, column: usize, value: f64) {
        self.record(|this| {
            let line = this.postsolve.save_line(this.matrix.column(column));
            BasisStep::Fixed { column, value, cost: this.cost(column), line }
        });
        self.shift_column(column, Sum::of(value).widened_by(self.bounds(column).width()));
        self.remove_column(column, Step::Fixed { column, value });
    }

    /// Whether `substitute` keeps all data within the exact range.
    pub(in crate::presolve) fn can_substitute(&self, column: usize, equation: usize) -> bool {
        let pivot = self.coefficient(equation, column);
        let keeps_bound =
            |bound: f64| bound.is_infinite() || self.can_shift_sides(equation, -pivot, bound);
        self.bounds(column).all(keeps_bound)
            && self.column(column).all(|(row, value)| {
                row == equation || self.can_add_equation(row, -value / pivot, equation)
            })
    }

    /// Replaces the column everywhere by what the equation makes it. The equation stays behind
    /// without the column, as the row that keeps the column within its bounds.
    pub(in crate::presolve) fn substitute(&mut self, column: usize, equation: usize) {
        for (row, _) in self.column(column).collect::<Entries>() {
            if row != equation {
                self.cancel_with_equation(row, column, equation);
            }
        }
        self.move_cost_along(column, equation);
        let saved = self.save_row(equation, column);
        self.record(|this| BasisStep::Absorbed {
            column,
            bounds: this.bounds(column),
            rows: vec![(equation, saved)],
        });
        self.absorb_into_sides(column, equation);
        self.remove_column(column, Step::Solved { column, equation: saved });
    }

    /// Makes the column free of cost by subtracting a multiple of the equation from the objective.
    fn move_cost_along(&mut self, column: usize, equation: usize) {
        let factor = self.cost(column) / self.coefficient(equation, column);
        if factor != 0.0 {
            self.record(|_| BasisStep::Priced { equation, factor });
            for (other, value) in self.row(equation).collect::<Entries>() {
                self.add_cost(other, -factor, value);
            }
            self.columns[column].cost = 0.0;
            self.offset.add_product(factor, self.sides(equation).lower);
        }
    }

    /// Widens the row's sides by all that the column can contribute.
    fn absorb_into_sides(&mut self, column: usize, row: usize) {
        let (sides, bounds) = (self.sides_with_errors(row), self.bounds(column));
        let factor = -self.coefficient(row, column);
        let contribution = |side: Side| Sum::product(factor, bounds[side.times(factor)]);
        self.set_sides(row, Sides::new(|side| sides.get(side).plus_rounded(contribution(side))));
    }

    /// Removes a column without cost that only has to suit its rows, and widens the rows by its
    /// range. That is exact for a single row, and for rows that all push it the same way.
    pub(in crate::presolve) fn remove_as_slack(&mut self, column: usize) {
        let mut rows = Vec::with_capacity(self.column_length(column));
        for (row, _) in self.column(column).collect::<Entries>() {
            rows.push((row, self.save_row(row, column)));
            self.absorb_into_sides(column, row);
            if self.sides(row) == Interval::FREE {
                self.remove_row(row);
            }
        }
        self.record(|this| BasisStep::Absorbed {
            column,
            bounds: this.bounds(column),
            rows: rows.clone(),
        });
        let rows = rows.into_iter().map(|(_, saved)| saved).collect();
        self.remove_column(column, Step::Chosen { column, domain: self.domain(column), rows });
    }

    /// Whether `rescale` keeps all data within the exact range.
    pub(in crate::presolve) fn can_rescale(&self, column: usize, scale: f64, shift: f64) -> bool {
        self.can_shift_column(column, shift)
            && self
                .bounds(column)
                .all(|bound| bound.is_infinite() || is_in_exact_range(bound - shift))
            && self.column(column).all(|(_, value)| is_in_exact_range(value * scale))
    }

    /// Writes an integer column as `shift + scale ·` a new one, for a positive whole `scale`.
    /// The new bounds may cross.
    pub(in crate::presolve) fn rescale(&mut self, column: usize, scale: f64, shift: f64) {
        self.shift_column(column, Sum::of(shift));
        let Interval { lower, upper } = self.bounds(column).map(|bound| (bound - shift) / scale);
        self.update_column(column, |column| {
            column.bounds = Interval { lower: lower.ceil() + 0.0, upper: upper.floor() };
            column.cost *= scale;
        });
        if scale != 1.0 {
            for (row, _) in self.column(column).collect::<Entries>() {
                self.update_coefficient(row, column, |value| value * scale);
            }
        }
        self.postsolve.push(Step::Rescaled { column, scale, shift });
    }

    /// Lets `kept` stand for `kept + ratio · removed`, where `removed` is `ratio` times `kept` in
    /// the rows and in the objective.
    pub(in crate::presolve) fn merge(&mut self, kept: usize, removed: usize, ratio: f64) {
        let (kept_bounds, domain) = (self.bounds(kept), self.domain(removed));
        self.record(|_| BasisStep::Merged {
            kept,
            kept_bounds,
            removed,
            bounds: domain.bounds,
            ratio,
        });
        self.remove_column(removed, Step::Merged { kept, kept_bounds, removed, domain, ratio });
        let [lower, upper] = SIDES.map(|side| {
            let added = Sum::product(ratio, domain.bounds[side.times(ratio)]);
            side.round_outward(Sum::of(kept_bounds[side]).plus(added))
        });
        self.update_column(kept, |column| column.bounds = Interval { lower, upper });
    }
}
