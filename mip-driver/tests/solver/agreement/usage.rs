//! Starts and callbacks from arbitrary bytes. None of them may change a model's answer.

use arbitrary::{Result, Unstructured};
use mip_driver::{Expression, Model, Point, Relation, RowView, Solver, Variable};

use super::oracle::Answer;

/// A usage is read from this many bytes at the end, which the model seldom reaches.
const BYTES: usize = 24;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Usage {
    /// A bit for each row that is held back as lazy, unless it has an indicator.
    lazy: Option<u32>,
    /// Whether the callback returns every lazy row, violated or not.
    returns_all: bool,
    /// Whether the violated rows are also given as cuts.
    gives_cuts: bool,
    /// A bit for each variable that the start has, and one for each that is moved off its optimum.
    start: Option<(u32, u32)>,
}

fn has_bit(bits: u32, index: usize) -> bool {
    bits.rotate_right(index as u32) & 1 == 1
}

fn relation(row: RowView<'_>) -> Relation {
    row.terms().collect::<Expression>().between(row.lower, row.upper)
}

fn is_violated(row: &RowView<'_>, point: &Point<'_>) -> bool {
    let activity: f64 = row.terms().map(|(variable, value)| value * point[variable]).sum();
    activity < row.lower || activity > row.upper
}

impl Usage {
    pub(super) fn new(bytes: &[u8]) -> Result<Self> {
        let data = &mut Unstructured::new(&bytes[bytes.len().saturating_sub(BYTES)..]);
        let [lazy, given, moved, thinning]: [u32; 4] = data.arbitrary()?;
        let given = if data.arbitrary()? { u32::MAX } else { given };
        Ok(Self {
            lazy: data.ratio(1, 3)?.then_some(lazy),
            returns_all: data.ratio(1, 4)?,
            gives_cuts: data.ratio(1, 3)?,
            start: data.ratio(1, 5)?.then_some((given, moved & thinning)),
        })
    }

    fn is_lazy(self, row: &RowView<'_>) -> bool {
        row.indicator.is_none() && self.lazy.is_some_and(|bits| has_bit(bits, row.row.index()))
    }

    pub(super) fn without_lazy_rows(self, model: &Model) -> Model {
        let mut shown = model.clone();
        let lazy = model.rows().filter(|row| self.is_lazy(row));
        shown.remove_rows(lazy.map(|row| row.row)).expect("the rows are the model's");
        shown
    }

    /// `model` is the whole one, with its lazy rows.
    pub(super) fn apply<'a>(
        self,
        mut solver: Solver<'a>,
        model: &'a Model,
        answer: &Answer,
    ) -> Solver<'a> {
        if self.lazy.is_some() {
            solver = solver.lazy_rows(move |point| {
                let lazy = model.rows().filter(|row| self.is_lazy(row));
                lazy.filter(|row| self.returns_all || is_violated(row, point))
                    .map(relation)
                    .collect()
            });
        }
        if self.gives_cuts {
            solver = solver.user_cuts(move |point| {
                let plain = model.rows().filter(|row| row.indicator.is_none());
                plain.filter(|row| is_violated(row, point)).map(relation).collect()
            });
        }
        let Some((given, moved)) = self.start else { return solver };
        let value = |index: usize| match answer {
            Answer::Optimal { values, .. } => values[index] + f64::from(has_bit(moved, index)),
            _ => f64::from(has_bit(moved, index)),
        };
        let indices = (0..model.variable_count()).filter(|&index| has_bit(given, index));
        solver.start(indices.map(|index| (Variable::from_index(index), value(index))))
    }

    /// Whether this usage is reason enough for the warning.
    pub(super) fn explains(self, warning: &str) -> bool {
        (self.lazy.is_some() && warning.contains("lazy row") && warning.contains("callback"))
            || (self.start.is_some() && warning.starts_with("the start"))
    }
}
