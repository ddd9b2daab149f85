//! The edits that keep every column's meaning: of bounds, sides, entries and rows.

use super::{Activity, Column, Entries, Infeasible, PresolveResult, Row, Workspace};
use crate::numerics::tolerance::{FEASIBILITY, NEGLIGIBLE, infeasibility_margin};
use crate::numerics::{Side, Sum, add_product, is_in_exact_range};
use crate::presolve::interval::{Interval, SIDES};
use crate::presolve::postsolve::BasisStep;
use crate::presolve::sides::Sides;
use crate::problem::Implication;

/// Dropping a residue may change a row's activity by this much: a small part of its tolerance.
const LARGEST_RESIDUE: f64 = FEASIBILITY / 4.0;

/// The coefficient `old + factor · value` of a column whose size is at most `reach`, and the error
/// that the side must bear. What little is left of a cancellation stays if the column makes it count.
fn combine(old: f64, factor: f64, value: f64, reach: f64) -> (f64, f64) {
    let new = add_product(old, factor, value);
    if new != 0.0 || reach.is_infinite() {
        return (new, 0.0);
    }
    let rest = Sum::of(old).plus(Sum::product(factor, value));
    let counts = rest.is_beyond_rounding() && rest.value().abs() * reach > NEGLIGIBLE;
    if counts { (rest.value(), rest.error() * reach) } else { (0.0, 0.0) }
}

impl Workspace<'_> {
    fn touch_row(&mut self, row: usize) {
        self.changed_rows.push(row, self.matrix.row(row).len());
    }

    fn touch_column(&mut self, column: usize) {
        self.changed_columns.push(column, self.matrix.column(column).len());
    }

    pub(in crate::presolve) fn touch_all_rows(&mut self) {
        for row in 0..self.row_count() {
            if self.row_length(row) > 0 {
                self.touch_row(row);
            }
        }
    }

    pub(in crate::presolve) fn touch_all_columns(&mut self) {
        for column in 0..self.column_count() {
            if !self.is_removed(column) {
                self.touch_column(column);
            }
        }
    }

    /// Changes a column's bounds or kind, and the activities with it.
    pub(super) fn update_column(&mut self, column: usize, change: impl FnOnce(&mut Column)) {
        let old = self.columns[column];
        change(&mut self.columns[column]);
        self.budget.spend(1 + self.column_length(column));
        for (row, value) in self.matrix.column(column) {
            let activity = &mut self.rows[row].activity;
            activity.tally(&old, value, -1);
            activity.tally(&self.columns[column], value, 1);
            self.changed_rows.push(row, self.matrix.row(row).len());
        }
        self.touch_column(column);
    }

    /// Imposes a bound, unless the column has one as tight. Returns whether that changed anything.
    pub(in crate::presolve) fn tighten(
        &mut self,
        column: usize,
        side: Side,
        mut bound: f64,
    ) -> PresolveResult<bool> {
        if self.is_integer(column) {
            bound = side.round_inward(bound, NEGLIGIBLE);
        }
        let bounds = self.bounds(column);
        if side.outward() * (bounds[side.flipped()] - bound) > infeasibility_margin(bound) {
            return Err(Infeasible);
        }
        let bound = bounds.nearest(bound);
        if bound == bounds[side] {
            return Ok(false);
        }
        self.update_column(column, |column| {
            column.bounds[side] = bound;
            column.tightenings += 1;
        });
        Ok(true)
    }

    /// Narrows the bounds to a value between them. The column leaves when its turn comes.
    pub(in crate::presolve) fn fix(&mut self, column: usize, value: f64) {
        self.update_column(column, |column| column.bounds = Interval::point(value));
    }

    pub(in crate::presolve) fn make_integer(&mut self, column: usize) -> PresolveResult {
        let mut bounds = self.bounds(column);
        for side in SIDES {
            bounds[side] = side.round_inward(bounds[side], infeasibility_margin(bounds[side]));
        }
        if bounds.width() < 0.0 {
            return Err(Infeasible);
        }
        self.update_column(column, |column| (column.is_integer, column.bounds) = (true, bounds));
        Ok(())
    }

    pub(super) fn add_cost(&mut self, column: usize, factor: f64, value: f64) {
        self.columns[column].cost = add_product(self.cost(column), factor, value);
        self.touch_column(column);
    }

    pub(in crate::presolve) fn set_sides(&mut self, row: usize, sides: impl Into<Sides>) {
        let old = std::mem::replace(&mut self.rows[row].sides, sides.into()).values;
        let sides = self.sides(row);
        self.touch_row(row);
        let unlocks = SIDES.iter().any(|&side| old[side].is_finite() && sides[side].is_infinite());
        if unlocks || (sides.is_point() && !old.is_point()) {
            for (column, _) in self.matrix.row(row) {
                self.changed_columns.push(column, self.matrix.column(column).len());
            }
        }
    }

    fn insert_entry(&mut self, row: usize, column: usize, value: f64) {
        if value != 0.0 {
            self.matrix.insert(row, column, value);
            self.rows[row].activity.tally(&self.columns[column], value, 1);
        }
    }

    pub(super) fn remove_entry(&mut self, row: usize, position: usize) {
        let (column, value) = self.matrix.entry(row, position);
        self.rows[row].activity.tally(&self.columns[column], value, -1);
        self.touch_column(column);
        self.touch_row(row);
        self.matrix.remove(row, position);
    }

    /// Replaces the entry, which is zero if it is missing, by a function of it.
    pub(in crate::presolve) fn update_coefficient(
        &mut self,
        row: usize,
        column: usize,
        function: impl FnOnce(f64) -> f64,
    ) {
        let mut old = 0.0;
        if let Some(position) = self.position(row, column) {
            old = self.matrix.entry(row, position).1;
            self.remove_entry(row, position);
        }
        let new = function(old);
        if self.is_residue(column, old, new) {
            let bounds = self.bounds(column);
            let term = Sum::product(-new, bounds.lower).widened_by(new.abs() * bounds.width());
            self.shift_sides(row, term);
        } else {
            self.insert_entry(row, column, new);
        }
        self.touch_row(row);
        self.touch_column(column);
    }

    /// Whether `new` is only what truncated decimals, such as 0.3333333 for a third, leave of `old`.
    /// Kept, it could come to stand alone in its row and there decide the column.
    fn is_residue(&self, column: usize, old: f64, new: f64) -> bool {
        new != 0.0
            && self.is_integer(column)
            && new.abs() <= FEASIBILITY * old.abs()
            && new.abs() * self.bounds(column).width().max(1.0) <= LARGEST_RESIDUE
    }

    /// Adds a row in which no column repeats, and returns its number.
    pub(in crate::presolve) fn add_row(
        &mut self,
        sides: impl Into<Sides>,
        entries: impl IntoIterator<Item = (usize, f64)>,
    ) -> usize {
        let (row, entries) = (self.row_count(), entries.into_iter());
        self.rows.push(Row { sides: sides.into(), activity: Activity::default() });
        self.matrix.push_row(entries.size_hint().0);
        for (column, value) in entries {
            self.insert_entry(row, column, value);
        }
        self.touch_row(row);
        row
    }

    pub(in crate::presolve) fn remove_row(&mut self, row: usize) {
        self.budget.spend(self.row_length(row));
        for position in (0..self.row_length(row)).rev() {
            self.touch_column(self.matrix.entry(row, position).0);
            self.matrix.remove(row, position);
        }
        self.rows[row] = Row { sides: Interval::FREE.into(), activity: Activity::default() };
    }

    /// Gives the row other sides and entries, in time linear in its length.
    pub(in crate::presolve) fn replace_row(
        &mut self,
        row: usize,
        sides: impl Into<Sides>,
        entries: &[(usize, f64)],
    ) {
        self.remove_row(row);
        self.rows[row].sides = sides.into();
        for &(column, value) in entries {
            self.insert_entry(row, column, value);
            self.touch_column(column);
        }
        self.touch_row(row);
    }

    /// Whether the sides stay exact when `factor · value` is added to them.
    pub(in crate::presolve) fn can_shift_sides(&self, row: usize, factor: f64, value: f64) -> bool {
        let fits = |side: f64| side.is_infinite() || is_in_exact_range(side + factor * value);
        value == 0.0 || (is_in_exact_range(factor * value) && self.sides(row).all(fits))
    }

    pub(in crate::presolve) fn shift_sides(&mut self, row: usize, term: Sum) {
        self.rows[row].sides = self.rows[row].sides.plus(term);
        self.touch_row(row);
    }

    /// Whether adding `factor` times `equation` keeps the data of `row` within the exact range.
    pub(in crate::presolve) fn can_add_equation(
        &self,
        row: usize,
        factor: f64,
        equation: usize,
    ) -> bool {
        // Two terms below half the range need no look at each other.
        let is_small = |value: f64| is_in_exact_range(2.0 * value);
        self.can_shift_sides(row, factor, self.sides(equation).lower)
            && self.row(equation).all(|(column, value)| {
                is_small(factor * value) && is_small(self.coefficient(row, column))
            })
    }

    /// Adds to `row` the multiple of `equation` that cancels `column`.
    pub(in crate::presolve) fn cancel_with_equation(
        &mut self,
        row: usize,
        column: usize,
        equation: usize,
    ) {
        let factor = -self.coefficient(row, column) / self.coefficient(equation, column);
        self.record(|_| BasisStep::Combined { row, equation, factor });
        for (other, value) in self.row(equation).collect::<Entries>() {
            let bounds = self.bounds(other);
            let reach = bounds.lower.abs().max(bounds.upper.abs());
            let mut error = 0.0;
            self.update_coefficient(row, other, |old| {
                let new;
                (new, error) = match other == column {
                    true => (0.0, 0.0),
                    false => combine(old, factor, value, reach),
                };
                new
            });
            if error > 0.0 {
                self.shift_sides(row, Sum::within(0.0, error));
            }
        }
        self.shift_sides(row, self.sides_with_errors(equation).common().times(factor));
    }

    pub(in crate::presolve) fn add_implication(&mut self, implication: Implication) {
        self.columns[implication.trigger].pins += 1;
        self.columns[implication.column].pins += 1;
        self.implications.push(implication);
    }

    /// Removes all implications. The caller adds back those that it does not resolve.
    pub(in crate::presolve) fn take_implications(&mut self) -> Vec<Implication> {
        let implications = std::mem::take(&mut self.implications);
        self.budget.spend(implications.len());
        for column in implications.iter().flat_map(|taken| [taken.trigger, taken.column]) {
            self.columns[column].pins -= 1;
            self.touch_column(column);
        }
        implications
    }
}
