//! The LP of one round, as equations.
//!
//! Row `i` reads `a · x − s = 0`, where its slack `s` is the variable `column_count + i` and has the
//! row's sides as its bounds, moved outward by their errors. Any combination of such rows is valid,
//! whatever the signs and errors of the weights.
//! The slack of a row of integers is an integer, which makes cuts stronger.

use super::accumulator::Accumulator;
use super::cut::{AT_BOUND, Point};
use super::variable_bounds::{VariableBound, VariableBounds};
use crate::lp::Lp;
use crate::numerics::{Side, SparseMatrix, floor};

/// A capacity row has at least two integers, or it would be a variable bound, and at most so many.
const MOST_MODULES: usize = 20;

/// A tight row of one continuous column and a few integers, such as `flow ≤ Σ capacity · module`.
#[derive(Clone, Copy)]
pub(super) struct CapacityRow {
    pub(super) row: usize,
    /// That of the continuous column.
    pub(super) coefficient: f64,
}

pub(super) struct SlackForm {
    pub(super) column_count: usize,
    /// The rows from this one on are cuts.
    pub(super) problem_rows: usize,
    pub(super) rows: SparseMatrix,
    values: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    is_integer: Vec<bool>,
    /// The tightest variable lower and upper bound of each column.
    variable_bounds: Vec<[Option<VariableBound>; 2]>,
    /// By column, a row that bounds it from below and one that bounds it from above.
    capacity_rows: Vec<[Option<CapacityRow>; 2]>,
}

impl SlackForm {
    pub(super) fn new(lp: &Lp, problem_rows: usize, point: Point, bounds: &VariableBounds) -> Self {
        let column_count = point.values.len();
        let tightest =
            |column| [Side::Lower, Side::Upper].map(|side| bounds.tightest(column, side, point));
        let activities = (0..lp.row_count()).map(|row| lp.row_activity(row));
        let mut relaxation = Self {
            column_count,
            problem_rows,
            rows: SparseMatrix::default(),
            values: point.values.iter().copied().chain(activities).collect(),
            lower: point.lower.to_vec(),
            upper: point.upper.to_vec(),
            is_integer: point.is_integer.to_vec(),
            variable_bounds: (0..column_count).map(tightest).collect(),
            capacity_rows: Vec::new(),
        };
        for row in 0..lp.row_count() {
            let ((lower, entries, upper), errors) =
                (lp.row(row), lp.side_errors(row, point.values));
            let (lower, upper) = (lower - errors[0], upper + errors[1]);
            let sides = ((lower - AT_BOUND).ceil(), (upper + AT_BOUND).floor());
            let is_integer = sides.0 <= sides.1
                && entries
                    .iter()
                    .all(|(column, value)| point.is_integer[column] && floor(value) == value);
            let (lower, upper) = if is_integer { sides } else { (lower, upper) };
            relaxation.rows.push_line(entries.iter());
            relaxation.lower.push(lower);
            relaxation.upper.push(upper);
            relaxation.is_integer.push(is_integer);
        }
        (0..problem_rows).for_each(|row| relaxation.note_capacity_row(row));
        relaxation
    }

    fn note_capacity_row(&mut self, row: usize) {
        let entries = self.rows.line(row);
        if !(3..=MOST_MODULES + 1).contains(&entries.len()) {
            return;
        }
        let mut reals = entries.iter().filter(|&(column, _)| !self.is_integer[column]);
        let (Some((column, coefficient)), None) = (reals.next(), reals.next()) else { return };
        drop(reals);
        for side in [Side::Lower, Side::Upper] {
            if self.simple_distance(self.slack(row), side) <= AT_BOUND {
                let is_upper = (side == Side::Upper) == (coefficient > 0.0);
                self.capacity_rows.resize(self.column_count, [None; 2]);
                self.capacity_rows[column][usize::from(is_upper)] =
                    Some(CapacityRow { row, coefficient });
            }
        }
    }

    pub(super) fn has_capacity_rows(&self) -> bool {
        !self.capacity_rows.is_empty()
    }

    /// The row that should replace a term of a `≤` row: one whose slack can then be dropped, or any
    /// if the column is at none of its bounds.
    pub(super) fn capacity_row(&self, variable: usize, coefficient: f64) -> Option<CapacityRow> {
        let (rows, favoured) = (self.capacity_rows.get(variable)?, usize::from(coefficient < 0.0));
        let side = if coefficient < 0.0 { Side::Upper } else { Side::Lower };
        (rows[favoured].filter(|_| self.distance(variable, side) > AT_BOUND))
            .or(rows[1 - favoured].filter(|_| self.least_distance(variable) > AT_BOUND))
    }

    /// Over the columns and then the slacks.
    pub(super) fn point(&self) -> Point<'_> {
        let Self { values, lower, upper, is_integer, .. } = self;
        Point { values, lower, upper, is_integer }
    }

    pub(super) fn variable_count(&self) -> usize {
        self.values.len()
    }

    pub(super) fn row_count(&self) -> usize {
        self.rows.line_count()
    }

    pub(super) fn slack(&self, row: usize) -> usize {
        self.column_count + row
    }

    /// Adds a multiple of a row's equation, and returns its length.
    pub(super) fn add_row(&self, sum: &mut Accumulator, row: usize, weight: f64) -> usize {
        sum.add(self.slack(row), -weight);
        let entries = self.rows.line(row);
        entries.iter().for_each(|(column, value)| sum.add(column, weight * value));
        entries.len()
    }

    pub(super) fn variable_bound(&self, variable: usize, side: Side) -> Option<VariableBound> {
        self.variable_bounds.get(variable)?[usize::from(side == Side::Upper)]
    }

    pub(super) fn simple_bound(&self, variable: usize, side: Side) -> f64 {
        match side {
            Side::Lower => self.lower[variable],
            Side::Upper => self.upper[variable],
        }
    }

    /// How far the variable is from its own bound on this side.
    pub(super) fn simple_distance(&self, variable: usize, side: Side) -> f64 {
        (side.outward() * (self.simple_bound(variable, side) - self.values[variable])).max(0.0)
    }

    /// How far the variable is from its tightest bound of either kind on this side.
    pub(super) fn distance(&self, variable: usize, side: Side) -> f64 {
        match self.variable_bound(variable, side) {
            Some(bound) => {
                (bound.at(&self.values) - side.outward() * self.values[variable]).max(0.0)
            }
            None => self.simple_distance(variable, side),
        }
    }

    /// How far the variable is from the nearest of all its bounds.
    pub(super) fn least_distance(&self, variable: usize) -> f64 {
        self.distance(variable, Side::Lower).min(self.distance(variable, Side::Upper))
    }
}
