//! From a [`Problem`] to a workspace and back.

use std::collections::BTreeMap;

use super::{Column, Infeasible, Matrix, Merging, PresolveResult, Queue, Workspace};
use crate::control::{Budget, Stop, Tuning};
use crate::numerics::tolerance::NEGLIGIBLE;
use crate::numerics::{SparseView, Sum, is_in_exact_range};
use crate::presolve::interval::{Interval, SIDES};
use crate::presolve::postsolve::Postsolve;
use crate::presolve::sides::Sides;
use crate::problem::{Implication, Problem};

/// All of presolve may visit each entry this often. Few models come near it; it ends bound creep.
const WORK_PER_ENTRY: u64 = 1000;

/// The work that even the smallest problem is granted: a few milliseconds.
const BASE_WORK: u64 = 1_000_000;

/// Postsolve may keep this many entries for each of the problem's, so its memory stays linear.
const SAVED_PER_ENTRY: usize = 4;

impl<'a> Workspace<'a> {
    pub(in crate::presolve) fn load(
        problem: &Problem,
        tuning: &'a Tuning,
        stop: &'a Stop,
        counters: &'a mut BTreeMap<&'static str, u64>,
    ) -> PresolveResult<Self> {
        let size = problem.rows.nonzero_count() + problem.column_count() + problem.row_count();
        let mut workspace = Self {
            tuning,
            budget: Budget::new(BASE_WORK + WORK_PER_ENTRY * size as u64, stop),
            changed_rows: Queue::default(),
            changed_columns: Queue::default(),
            tightens_continuous: false,
            merging: Merging::UnlessSymmetric,
            counters,
            reductions: 0,
            offset: Sum::of(problem.offset),
            columns: load_columns(problem)?,
            rows: Vec::with_capacity(problem.row_count()),
            matrix: Matrix::new(&unfixed_column_lengths(problem)),
            implications: Vec::new(),
            postsolve: Postsolve::of(problem),
            saved_entry_limit: SAVED_PER_ENTRY * size,
        };
        for ((lower, entries, upper), &errors) in problem.ranged_rows().zip(&problem.row_errors) {
            workspace.load_row(checked(Interval { lower, upper })?, errors, entries);
        }
        for &implication in &problem.implications {
            workspace.add_implication(implication);
        }
        workspace.touch_all_columns();
        Ok(workspace)
    }

    /// Fixed columns go straight into the sides: most columns of a sub-problem are fixed.
    fn load_row(&mut self, values: Interval, errors: [f64; 2], entries: SparseView<'_>) {
        let mut constant = Sum::default();
        let mut unfixed = super::Entries::new();
        for (column, value) in entries.iter() {
            let bounds = self.bounds(column);
            if bounds.is_point() {
                constant.add_product(value, bounds.lower);
            } else {
                unfixed.push((column, value));
            }
        }
        // A row of integers holds exactly, even where its numbers are too large for all their digits.
        let is_whole = |value: f64| value.is_infinite() || value.fract() == 0.0;
        let is_exact = errors == [0.0; 2]
            && values.all(is_whole)
            && entries.iter().all(|(column, value)| self.is_integer(column) && is_whole(value));
        let stated = Sides::new(|side| Sum::of(values[side]).widened_by(errors[side as usize]));
        let [sides, shifted] = match is_exact {
            true => [Sum::default(), constant].map(|constant| {
                Sides::new(|side| Sum::within(Sum::of(values[side]).minus(constant).value(), 0.0))
            }),
            false => [stated, stated.plus(constant.negated())],
        };
        if shifted.values.all(|side| side.is_infinite() || is_in_exact_range(side)) {
            self.add_row(shifted, unfixed);
        } else {
            self.add_row(sides, entries.iter());
        }
    }

    /// What is left as a problem of its own, and the number here of each of its columns.
    pub(in crate::presolve) fn to_problem(&self) -> (Problem, Vec<usize>) {
        let mut problem = Problem { offset: self.offset.value(), ..Problem::default() };
        let survivors: Vec<usize> = self.live_columns().collect();
        let mut renumbered = vec![usize::MAX; self.column_count()];
        for &column in &survivors {
            let Column { cost, bounds, is_integer, .. } = self.columns[column];
            renumbered[column] = problem.add_column(cost, bounds.lower, bounds.upper, is_integer);
        }
        problem.rows.reserve(self.row_count(), self.size());
        let mut entries = Vec::new();
        for row in self.surviving_rows() {
            entries.extend(self.row(row).map(|(column, value)| (renumbered[column], value)));
            entries.sort_unstable_by_key(|&(column, _)| column);
            let sides = self.sides_with_errors(row);
            let (Interval { lower, upper }, entries) = (sides.values, entries.drain(..));
            let errors = SIDES.map(|side| sides.get(side).carried_error());
            problem.add_row_with_errors(lower, entries, upper, errors);
        }
        problem.implications.extend(self.implications.iter().map(|implication| Implication {
            trigger: renumbered[implication.trigger],
            column: renumbered[implication.column],
            ..*implication
        }));
        (problem, survivors)
    }

    pub(in crate::presolve) fn finish(self) -> (Problem, Postsolve) {
        let (problem, survivors) = self.to_problem();
        let rows = self.surviving_rows().collect();
        let postsolve =
            self.postsolve.with_survivors(survivors, &problem).with_surviving_rows(rows);
        (problem, postsolve)
    }

    fn surviving_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.row_count()).filter(|&row| self.sides(row) != Interval::FREE)
    }
}

/// The interval, unless it is empty. Ends that cross by a negligible amount are joined.
fn checked(interval: Interval) -> PresolveResult<Interval> {
    if interval.width() >= -NEGLIGIBLE - Sum::of(interval.lower).error() {
        Ok(Interval { lower: interval.lower.min(interval.upper), ..interval })
    } else {
        Err(Infeasible)
    }
}

fn load_columns(problem: &Problem) -> PresolveResult<Vec<Column>> {
    let load = |column: usize| {
        Ok(Column {
            cost: problem.costs[column],
            bounds: checked(Interval {
                lower: problem.lower[column],
                upper: problem.upper[column],
            })?,
            is_integer: problem.is_integer[column],
            is_removed: false,
            was_probed: false,
            pins: 0,
            tightenings: 0,
        })
    };
    (0..problem.column_count()).map(load).collect()
}

fn unfixed_column_lengths(problem: &Problem) -> Vec<usize> {
    let mut lengths = vec![0; problem.column_count()];
    for (column, _) in problem.rows.lines().flat_map(SparseView::iter) {
        lengths[column] += usize::from(problem.lower[column] != problem.upper[column]);
    }
    lengths
}
