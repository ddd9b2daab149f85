//! The columns whose basis may change, and the part of the relaxation that gives them their shape.
//! It is small enough for dense arithmetic.

use super::form::Form;
use crate::numerics::SparseView;
use crate::problem::Problem;

/// An integer column is wide if its bounds are as far apart as the first of these. If there are
/// too many such columns, the second applies.
const WIDE_DOMAINS: [f64; 2] = [10.0, 1e4];

/// A narrow integer is a switch if its coefficient is this many times those of the wide integers.
/// Branching on it decides the row, and a basis that mixed it with them would hide that.
const SWITCH_RATIO: f64 = 10.0;

/// Basis reduction takes about the fourth power of the number of integers.
const MOST_INTEGERS: usize = 32;

/// Each row and each column costs two LPs.
const MOST_ROWS: usize = 100;
const MOST_COLUMNS: usize = 100;

pub(super) struct Block {
    /// The columns of the problem whose basis may change: the chosen integers, and before them the
    /// continuous columns that rows link to those. They are the first columns of `relaxation`.
    pub(super) columns: Vec<usize>,
    /// How many of `columns` are continuous.
    pub(super) real_count: usize,
    /// The rows with one of `columns`, over all the columns that they have.
    pub(super) relaxation: Problem,
    /// For each row of `relaxation`, its terms in `columns`.
    pub(super) forms: Vec<Form>,
}

impl Block {
    /// There is none if the wide integers are too few or too many, or their rows too large.
    pub(super) fn find(problem: &Problem) -> Option<Self> {
        let integers = choose_integers(problem)?;
        let (rows, mut others) = linked(problem, &integers)?;
        let is_real = |column: &usize| !problem.is_integer[*column];
        let mut columns: Vec<usize> = others.iter().copied().filter(is_real).collect();
        let real_count = columns.len();
        columns.extend(integers);
        others.retain(|column| !columns.contains(column));
        let relaxation = relaxation(problem, &rows, &[&columns[..], &others].concat());
        let forms = rows.iter().map(|&row| Form::of_row(problem.rows.line(row), &columns));
        Some(Self { forms: forms.collect(), columns, real_count, relaxation })
    }

    /// The terms of the objective in `columns`.
    pub(super) fn objective(&self) -> Form {
        Form::new(self.relaxation.costs[..self.columns.len()].to_vec())
    }

    /// Adds the row that keeps the objective of `relaxation` at or below `cutoff`.
    pub(super) fn limit_objective(&mut self, cutoff: f64) {
        let costs = self.relaxation.costs.clone().into_iter().enumerate();
        self.relaxation.add_row(f64::NEG_INFINITY, costs.filter(|entry| entry.1 != 0.0), cutoff);
        self.forms.push(self.objective());
    }

    /// What a unit step in one of `columns` adds to each form, and then to each of `columns`.
    pub(super) fn step(&self, position: usize) -> Vec<f64> {
        let in_columns = (0..self.columns.len()).map(|other| f64::from(other == position));
        self.forms.iter().map(|form| form.coefficients[position]).chain(in_columns).collect()
    }

    /// Whether the row is an equation in which all of `columns` have the same magnitude.
    pub(super) fn is_unit_equation(&self, row: usize) -> bool {
        let form = &self.forms[row];
        let unit = form.unit();
        self.relaxation.row_lower[row] == self.relaxation.row_upper[row]
            && form.coefficients.iter().all(|value| value.abs() <= unit)
    }
}

/// The wide integers and, if there is room, the narrow ones that share a two-sided row with them
/// and are no switches there.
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
            let of_wide = entries.iter().filter(|entry| wide.binary_search(&entry.0).is_ok());
            let most = SWITCH_RATIO * of_wide.fold(0.0, |most, entry| entry.1.abs().max(most));
            let joins =
                |&(column, value): &(usize, f64)| problem.is_integer[column] && value.abs() < most;
            all.extend(entries.iter().filter(joins).map(|entry| entry.0));
        }
    }
    all.sort_unstable();
    all.dedup();
    Some(if all.len() <= MOST_INTEGERS { all } else { wide }).filter(|chosen| chosen.len() > 1)
}

fn has_any(entries: SparseView<'_>, sorted_columns: &[usize]) -> bool {
    entries.iter().any(|(column, _)| sorted_columns.binary_search(&column).is_ok())
}

/// The rows that have one of the integers or that continuous columns link to those, and their
/// columns, unless there are too many.
fn linked(problem: &Problem, integers: &[usize]) -> Option<(Vec<usize>, Vec<usize>)> {
    let (mut rows, mut columns) = (Vec::new(), integers.to_vec());
    let mut sources = integers.to_vec();
    while !sources.is_empty() {
        let known = columns.len();
        for (row, entries) in problem.rows.lines().enumerate() {
            if has_any(entries, &sources) && !rows.contains(&row) {
                let new = entries.iter().map(|entry| entry.0).filter(|it| !columns.contains(it));
                columns.extend(new.take(MOST_COLUMNS).collect::<Vec<_>>());
                rows.push(row);
                if rows.len() > MOST_ROWS || columns.len() > MOST_COLUMNS {
                    return None;
                }
            }
        }
        sources = columns[known..].iter().copied().filter(|&it| !problem.is_integer[it]).collect();
        sources.sort_unstable();
    }
    Some((rows, columns))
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
