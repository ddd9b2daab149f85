//! The way back from the reduced problem: a stack of steps, undone last first.
//!
//! Columns keep their input numbers throughout presolve. Each step turns a feasible point of the
//! problem after it into a feasible point, of no greater cost, of the problem before it.

mod basis;
mod exchange;
mod image;
mod optimum;

use std::cell::OnceCell;

use smallvec::SmallVec;

pub(crate) use self::basis::BasicSolution;
pub(super) use self::basis::BasisStep;
pub(super) use self::exchange::Definition;
pub(crate) use self::optimum::Optimum;
use super::interval::Interval;
use crate::numerics::tolerance::NEGLIGIBLE;
use crate::numerics::{Side, SparseMatrix, Sum};
use crate::problem::Problem;

/// The values that a column could take when it was removed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Domain {
    pub(super) bounds: Interval,
    pub(super) is_integer: bool,
}

impl Domain {
    /// The value nearest to zero that also lies in `allowed`. The bounds win a disagreement.
    fn choose(self, mut allowed: Interval) -> f64 {
        if self.is_integer {
            allowed.lower = Side::Lower.round_inward(allowed.lower, NEGLIGIBLE);
            allowed.upper = Side::Upper.round_inward(allowed.upper, NEGLIGIBLE);
        }
        self.bounds.nearest(allowed.nearest(0.0))
    }
}

/// A row as it was when a step was taken, with the step's own column set apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct SavedRow {
    /// The line of `Postsolve::saved_entries` that holds the other columns.
    line: usize,
    coefficient: f64,
    sides: Interval,
}

#[derive(Clone, Debug)]
pub(super) enum Step {
    Fixed {
        column: usize,
        value: f64,
    },
    /// The column is what an equation makes it.
    Solved {
        column: usize,
        equation: SavedRow,
    },
    /// A column that the input does not have is what an equation makes it.
    Added {
        column: usize,
        equation: SavedRow,
    },
    /// The column takes any value of its domain that satisfies the rows.
    Chosen {
        column: usize,
        domain: Domain,
        rows: Vec<SavedRow>,
    },
    /// The old value is `shift + scale ·` the new one.
    Rescaled {
        column: usize,
        scale: f64,
        shift: f64,
    },
    /// `kept` came to stand for `kept + ratio · removed`.
    Merged {
        kept: usize,
        kept_bounds: Interval,
        removed: usize,
        domain: Domain,
        ratio: f64,
    },
}

/// Maps points between a problem and its presolved form.
#[derive(Clone, Debug, Default)]
pub(crate) struct Postsolve {
    steps: Vec<Step>,
    /// For an LP, the same reductions as its basis sees them.
    pub(super) basis_steps: Option<Vec<BasisStep>>,
    saved_entries: SparseMatrix,
    /// The number of the input's rows, and the input number of each reduced row.
    row_count: usize,
    surviving_rows: Vec<usize>,
    /// For each input column, whether a step gave its number to another quantity.
    is_redefined: Vec<bool>,
    /// How many columns were added. They are numbered after the input's, and count as redefined.
    added_count: usize,
    /// The input number of each reduced column.
    survivors: Vec<usize>,
    /// For each reduced column, whether it is an integer.
    is_integer: Vec<bool>,
    /// For each input column, the steps that remove or redefine it. Only the images of rows need it.
    steps_by_column: OnceCell<Vec<SmallVec<[usize; 2]>>>,
}

impl Postsolve {
    pub(super) fn new(column_count: usize) -> Self {
        Self { is_redefined: vec![false; column_count], ..Self::default() }
    }

    /// One that can also restore a basis, if the problem is an LP.
    pub(super) fn of(problem: &Problem) -> Self {
        let basis_steps = (!problem.has_integers()).then(Vec::new);
        Self { basis_steps, row_count: problem.row_count(), ..Self::new(problem.column_count()) }
    }

    pub(super) fn with_surviving_rows(self, surviving_rows: Vec<usize>) -> Self {
        Self { surviving_rows, ..self }
    }

    pub(super) fn with_survivors(self, survivors: Vec<usize>, reduced: &Problem) -> Self {
        Self { survivors, is_integer: reduced.is_integer.clone(), ..self }
    }

    pub(super) fn push(&mut self, step: Step) {
        if let Step::Rescaled { column, .. } | Step::Merged { kept: column, .. } = step {
            self.is_redefined[column] = true;
        }
        self.steps.push(step);
    }

    pub(super) fn saved_entry_count(&self) -> usize {
        self.saved_entries.nonzero_count()
    }

    pub(super) fn save_row(
        &mut self,
        coefficient: f64,
        others: impl Iterator<Item = (usize, f64)>,
        sides: Interval,
    ) -> SavedRow {
        SavedRow { line: self.save_line(others), coefficient, sides }
    }

    pub(super) fn save_line(&mut self, entries: impl Iterator<Item = (usize, f64)>) -> usize {
        self.saved_entries.push_line(entries);
        self.saved_entries.line_count() - 1
    }

    /// A feasible point of the input that costs no more than the feasible point `reduced`, whose
    /// integer columns must hold exact integers.
    pub(crate) fn restore(&self, reduced: &[f64]) -> Vec<f64> {
        let mut point = vec![0.0; self.is_redefined.len()];
        for (&column, &value) in self.survivors.iter().zip(reduced) {
            point[column] = value;
        }
        for step in self.steps.iter().rev() {
            self.undo(step, &mut point);
        }
        point.truncate(point.len() - self.added_count);
        point
    }

    /// The input column that is the same variable as `reduced_column`, with the same values.
    pub(crate) fn origin(&self, reduced_column: usize) -> Option<usize> {
        Some(self.survivors[reduced_column]).filter(|&column| !self.is_redefined[column])
    }

    /// For each reduced column, the label of the input column that it is, even if shifted or merged.
    /// An empty list stays empty.
    pub(crate) fn inherited<T: Copy + Default>(&self, labels: &[T]) -> Vec<T> {
        let survivors = self.survivors.iter().take_while(|_| !labels.is_empty());
        survivors.map(|&column| labels.get(column).copied().unwrap_or_default()).collect()
    }

    /// For each reduced row, the input row that it was. One that presolve added has none.
    pub(crate) fn row_origins(&self) -> impl Iterator<Item = Option<usize>> {
        self.surviving_rows.iter().map(|&row| Some(row).filter(|&row| row < self.row_count))
    }

    /// For each input column, the reduced column that is the same variable.
    pub(crate) fn images(&self) -> Vec<Option<usize>> {
        let mut images = vec![None; self.is_redefined.len() - self.added_count];
        for column in 0..self.survivors.len() {
            self.origin(column).into_iter().for_each(|origin| images[origin] = Some(column));
        }
        images
    }

    /// The image of an input point, with integer columns rounded.
    /// A feasible point stays feasible, at the same cost, unless a
    /// dual reduction removed it.
    pub(crate) fn project(&self, original: &[f64]) -> Vec<f64> {
        self.rounded(self.project_relaxed(original))
    }

    /// A point of the reduced problem with exact integers.
    pub(crate) fn rounded(&self, reduced: Vec<f64>) -> Vec<f64> {
        let values = reduced.into_iter().zip(&self.is_integer);
        values.map(|(value, &is_integer)| if is_integer { value.round() } else { value }).collect()
    }

    /// The image of a point of the input's relaxation.
    pub(crate) fn project_relaxed(&self, original: &[f64]) -> Vec<f64> {
        let mut point = original.to_vec();
        point.resize(point.len() + self.added_count, 0.0);
        for step in &self.steps {
            match *step {
                Step::Rescaled { column, scale, shift } => {
                    point[column] = (point[column] - shift) / scale;
                }
                Step::Merged { kept, removed, ratio, .. } => point[kept] += ratio * point[removed],
                Step::Added { column, equation } => {
                    point[column] = self.allowed_by(equation, &point).lower;
                }
                Step::Fixed { .. } | Step::Solved { .. } | Step::Chosen { .. } => {}
            }
        }
        self.survivors.iter().map(|&column| point[column]).collect()
    }

    fn undo(&self, step: &Step, point: &mut [f64]) {
        match *step {
            Step::Fixed { column, value } => point[column] = value,
            Step::Added { .. } => {}
            Step::Solved { column, equation } => {
                point[column] = 0.0 + self.allowed_by(equation, point).lower;
            }
            Step::Chosen { column, domain, ref rows } => {
                let allowed = rows.iter().map(|&row| self.allowed_by(row, point));
                point[column] = domain.choose(allowed.fold(Interval::FREE, Interval::intersection));
            }
            Step::Rescaled { column, scale, shift } => {
                point[column] = scale.mul_add(point[column], shift);
            }
            Step::Merged { kept, kept_bounds, removed, domain, ratio } => {
                let total = point[kept];
                let allowed = Interval::point(total).plus(kept_bounds.times(-1.0));
                point[removed] = domain.choose(allowed.divided_by(ratio));
                point[kept] = (-ratio).mul_add(point[removed], total);
            }
        }
    }

    /// The values of the row's own column that satisfy it, given the other columns.
    fn allowed_by(&self, row: SavedRow, point: &[f64]) -> Interval {
        let others = self.saved_entries.line(row.line).iter();
        let activity = Sum::of_products(others.map(|(column, value)| (value, point[column])));
        let rest = |side: f64| Sum::of(side).plus_rounded(activity.negated()).value();
        row.sides.map(rest).divided_by(row.coefficient)
    }
}
