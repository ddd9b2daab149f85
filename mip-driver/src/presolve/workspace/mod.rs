//! The problem as presolve holds it: editable, with activities and queues of what changed.
//!
//! Techniques read it freely and change it only through the methods in `edit` and `eliminate`,
//! which keep the activities, the queues and the postsolve stack in step. Rows and columns keep
//! their numbers until the end. A removed row is one without entries and sides.

mod activity;
mod convert;
mod edit;
mod eliminate;
mod matrix;
mod queue;

use std::collections::BTreeMap;

use smallvec::SmallVec;

use self::activity::Activity;
pub(super) use self::matrix::Line;
use self::matrix::Matrix;
pub(super) use self::queue::Length;
use self::queue::Queue;
use super::Merging;
use super::interval::Interval;
use super::postsolve::{Domain, Postsolve};
use super::sides::Sides;
use crate::control::{Budget, Tuning};
use crate::numerics::Sum;
use crate::problem::{Footprint, Implication};

/// The proof that a problem has no feasible point ends presolve like an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Infeasible;

pub(super) type PresolveResult<T = ()> = Result<T, Infeasible>;

/// A copy of a line, to walk while the matrix is edited.
pub(super) type Entries = SmallVec<[(usize, f64); 16]>;

#[derive(Clone, Copy, Debug)]
struct Column {
    cost: f64,
    bounds: Interval,
    is_integer: bool,
    is_removed: bool,
    was_probed: bool,
    /// How often the implications name it. While they do, it must keep its meaning.
    pins: u32,
    /// How often a bound of it has been tightened.
    tightenings: u32,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    sides: Sides,
    activity: Activity,
}

pub(super) struct Workspace<'a> {
    pub(super) tuning: &'a Tuning,
    pub(super) budget: Budget<'a>,
    pub(super) changed_rows: Queue,
    pub(super) changed_columns: Queue,
    /// Whether rows may tighten continuous columns, which waits until substitution has had its turn.
    pub(super) tightens_continuous: bool,
    pub(super) merging: Merging,
    counters: &'a mut BTreeMap<&'static str, u64>,
    /// The number of reductions so far.
    reductions: u64,
    offset: Sum,
    columns: Vec<Column>,
    rows: Vec<Row>,
    matrix: Matrix,
    implications: Vec<Implication>,
    postsolve: Postsolve,
    /// The entries that postsolve may keep of rows that stay in the problem.
    saved_entry_limit: usize,
}

impl Workspace<'_> {
    /// Records one use of a technique.
    pub(super) fn count(&mut self, counter: &'static str) {
        *self.counters.entry(counter).or_default() += 1;
        self.reductions += 1;
    }

    pub(super) fn reductions(&self) -> u64 {
        self.reductions
    }

    /// The number of rows, removed ones included.
    pub(super) fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The number of columns, removed ones included.
    pub(super) fn column_count(&self) -> usize {
        self.columns.len()
    }

    /// The entries, rows and columns that are left: the unit in which passes are budgeted.
    pub(super) fn size(&self) -> usize {
        let in_rows: usize = self.live_rows().map(|row| 1 + self.row_length(row)).sum();
        in_rows + self.live_columns().count()
    }

    /// Whether the memory limit leaves room for a step on what is left of the problem.
    pub(super) fn has_room(&self, footprint: Footprint) -> bool {
        let stop = self.budget.stop();
        !stop.limits_memory() || {
            let (columns, rows) = (self.live_columns().count(), self.live_rows().count());
            stop.has_room(footprint.of_size(columns, rows, self.size() - columns - rows))
        }
    }

    pub(super) fn live_line_count(&self) -> usize {
        self.live_rows().count() + self.live_columns().count()
    }

    pub(super) fn live_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.row_count()).filter(|&row| self.row_length(row) > 0)
    }

    pub(super) fn live_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.column_count()).filter(|&column| !self.is_removed(column))
    }

    /// The row's entries. Asking for them is what the budget counts.
    pub(super) fn row(&self, row: usize) -> impl Line {
        self.budget.spend(1 + self.row_length(row));
        self.matrix.row(row)
    }

    /// The column's entries. Asking for them is what the budget counts.
    pub(super) fn column(&self, column: usize) -> impl Line {
        self.budget.spend(1 + self.column_length(column));
        self.matrix.column(column)
    }

    pub(super) fn row_length(&self, row: usize) -> usize {
        self.matrix.row(row).len()
    }

    pub(super) fn column_length(&self, column: usize) -> usize {
        self.matrix.column(column).len()
    }

    /// The entry, or zero if there is none.
    pub(super) fn coefficient(&self, row: usize, column: usize) -> f64 {
        self.position(row, column).map_or(0.0, |position| self.matrix.entry(row, position).1)
    }

    fn position(&self, row: usize, column: usize) -> Option<usize> {
        self.budget.spend(1 + self.row_length(row).min(self.column_length(column)) / 4);
        self.matrix.position(row, column)
    }

    pub(super) fn sides(&self, row: usize) -> Interval {
        self.rows[row].sides.values
    }

    pub(super) fn sides_with_errors(&self, row: usize) -> Sides {
        self.rows[row].sides
    }

    pub(super) fn is_equation(&self, row: usize) -> bool {
        self.sides(row).is_point()
    }

    pub(super) fn bounds(&self, column: usize) -> Interval {
        self.columns[column].bounds
    }

    pub(super) fn cost(&self, column: usize) -> f64 {
        self.columns[column].cost
    }

    pub(super) fn is_integer(&self, column: usize) -> bool {
        self.columns[column].is_integer
    }

    pub(super) fn is_binary(&self, column: usize) -> bool {
        self.is_integer(column) && self.bounds(column) == Interval::BINARY
    }

    pub(super) fn is_removed(&self, column: usize) -> bool {
        self.columns[column].is_removed
    }

    pub(super) fn is_pinned(&self, column: usize) -> bool {
        self.columns[column].pins > 0
    }

    /// Whether the column is there, is not fixed, and is constrained by rows and bounds alone.
    pub(super) fn is_movable(&self, column: usize) -> bool {
        !self.is_removed(column) && !self.is_pinned(column) && !self.bounds(column).is_point()
    }

    pub(super) fn tightenings(&self, column: usize) -> u32 {
        self.columns[column].tightenings
    }

    pub(super) fn was_probed(&self, column: usize) -> bool {
        self.columns[column].was_probed
    }

    pub(super) fn mark_probed(&mut self, column: usize) {
        self.columns[column].was_probed = true;
    }

    pub(super) fn has_integers(&self) -> bool {
        self.live_columns().any(|column| self.is_integer(column))
    }

    fn domain(&self, column: usize) -> Domain {
        Domain { bounds: self.bounds(column), is_integer: self.is_integer(column) }
    }
}

/// The greatest magnitude in a line.
pub(super) fn largest_magnitude(line: impl Line) -> f64 {
    line.map(|(_, value)| value.abs()).fold(0.0, f64::max)
}
