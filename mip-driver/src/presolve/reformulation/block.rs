//! The integer columns whose basis may change, and the part of the relaxation that gives them their
//! shape. It is small enough for dense arithmetic.

use super::form::Form;
use crate::model::{Problem, SparseView};

/// An integer column is wide if its bounds are as far apart as the first of these. If there are
/// too many such columns, the second applies.
const WIDE_DOMAINS: [f64; 2] = [10.0, 1e4];

/// Basis reduction takes about the fourth power of the number of integers.
const MOST_INTEGERS: usize = 32;

/// Each row and each column costs two LPs.
const MOST_ROWS: usize = 100;
const MOST_COLUMNS: usize = 200;

pub(super) struct Block {
    /// The columns of the problem whose basis may change. They are the first of `relaxation`.
    pub(super) integers: Vec<usize>,
    /// All rows with one of `integers`, and the nearest of those that continuous columns lead to.
    pub(super) relaxation: Problem,
    /// For each row of `relaxation`, its terms in `integers`.
    pub(super) forms: Vec<Form>,
}

impl Block {
    /// There is none if the wide integers are too few or too many, or their rows too large.
    pub(super) fn find(problem: &Problem) -> Option<Self> {
        let integers = choose_integers(problem)?;
        let (mut columns, mut rows) = (integers.clone(), Vec::new());
        if !extend(problem, &integers, &mut rows, &mut columns) {
            return None;
        }
        let mut known = integers.len();
        while known < columns.len() {
            let mut reals = columns[known..].to_vec();
            reals.retain(|&column| !problem.is_integer[column]);
            known = columns.len();
            if !extend(problem, &reals, &mut rows, &mut columns) {
                break;
            }
        }
        let relaxation = relaxation(problem, &rows, &columns);
        let forms = rows.iter().map(|&row| Form::of_row(problem.rows.line(row), &integers));
        Some(Self { forms: forms.collect(), integers, relaxation })
    }

    /// The terms of the objective in `integers`.
    pub(super) fn objective(&self) -> Form {
        Form::new(self.relaxation.costs[..self.integers.len()].to_vec())
    }

    /// Adds the row that keeps the objective of `relaxation` at or below `cutoff`.
    pub(super) fn limit_objective(&mut self, cutoff: f64) {
        let costs = self.relaxation.costs.clone().into_iter().enumerate();
        self.relaxation.add_row(f64::NEG_INFINITY, costs.filter(|entry| entry.1 != 0.0), cutoff);
        self.forms.push(self.objective());
    }

    /// The continuous columns of `relaxation`.
    pub(super) fn reals(&self) -> impl Iterator<Item = usize> {
        (0..self.relaxation.column_count()).filter(|&column| !self.relaxation.is_integer[column])
    }

    /// What a unit step in a column of `relaxation` adds to each row, scaled as its form is, and
    /// then to each column.
    pub(super) fn step(&self, column: usize) -> Vec<f64> {
        let in_row = |(form, entries): (&Form, SparseView<'_>)| {
            let entry = || entries.iter().find(|entry| entry.0 == column).map_or(0.0, |it| it.1);
            form.coefficients.get(column).copied().unwrap_or_else(|| form.scale * entry())
        };
        let in_rows = self.forms.iter().zip(self.relaxation.rows.lines()).map(in_row);
        let in_columns =
            (0..self.relaxation.column_count()).map(|other| f64::from(other == column));
        in_rows.chain(in_columns).collect()
    }

    /// Whether the row is an equation in which all of `integers` have the same magnitude.
    pub(super) fn is_unit_equation(&self, row: usize) -> bool {
        let form = &self.forms[row];
        let unit = form.unit();
        self.relaxation.row_lower[row] == self.relaxation.row_upper[row]
            && form.coefficients.iter().all(|value| value.abs() <= unit)
    }
}

/// The wide integers and, if there is room, the narrow ones that share a two-sided row with them.
fn choose_integers(problem: &Problem) -> Option<Vec<usize>> {
    let at_least = |width: f64| -> Vec<usize> {
        let is_wide = |&column: &usize| {
            problem.is_integer[column] && problem.upper[column] - problem.lower[column] >= width
        };
        (0..problem.column_count()).filter(is_wide).collect()
    };
    let wide = WIDE_DOMAINS.into_iter().map(at_least).find(|wide| wide.len() <= MOST_INTEGERS)?;
    if wide.is_empty() {
        return None;
    }
    let mut all = wide.clone();
    for (lower, entries, upper) in problem.ranged_rows() {
        if (upper - lower).is_finite() && has_any(entries, &wide) {
            all.extend(entries.iter().map(|entry| entry.0).filter(|&it| problem.is_integer[it]));
        }
    }
    all.sort_unstable();
    all.dedup();
    Some(if all.len() <= MOST_INTEGERS { all } else { wide }).filter(|chosen| chosen.len() > 1)
}

fn has_any(entries: SparseView<'_>, sorted_columns: &[usize]) -> bool {
    entries.iter().any(|(column, _)| sorted_columns.binary_search(&column).is_ok())
}

/// Adds the rows with one of `sources`, and their columns. Says whether there was room for all.
fn extend(
    problem: &Problem,
    sources: &[usize],
    rows: &mut Vec<usize>,
    columns: &mut Vec<usize>,
) -> bool {
    let mut sources = sources.to_vec();
    sources.sort_unstable();
    for (row, entries) in problem.rows.lines().enumerate() {
        if has_any(entries, &sources) && !rows.contains(&row) {
            let new = entries.iter().map(|entry| entry.0).filter(|it| !columns.contains(it));
            let new: Vec<usize> = new.take(MOST_COLUMNS).collect();
            if rows.len() == MOST_ROWS || columns.len() + new.len() > MOST_COLUMNS {
                return false;
            }
            rows.push(row);
            columns.extend(new);
        }
    }
    true
}

/// The problem of these rows and columns alone.
fn relaxation(problem: &Problem, rows: &[usize], columns: &[usize]) -> Problem {
    let mut relaxation = Problem::default();
    for &column in columns {
        let (lower, upper) = (problem.lower[column], problem.upper[column]);
        relaxation.add_column(problem.costs[column], lower, upper, problem.is_integer[column]);
    }
    for &row in rows {
        let renumbered =
            |(column, value)| Some((columns.iter().position(|&it| it == column)?, value));
        let mut entries: Vec<_> = problem.rows.line(row).iter().filter_map(renumbered).collect();
        entries.sort_unstable_by_key(|entry| entry.0);
        relaxation.add_row(problem.row_lower[row], entries, problem.row_upper[row]);
    }
    relaxation
}
