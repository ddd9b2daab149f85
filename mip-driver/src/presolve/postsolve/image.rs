//! A row over the input's columns, rewritten over the reduced problem's.
//!
//! Most steps define a column as a linear function of columns that are still there. Putting those
//! in, earliest step first, visits only the steps that concern the row.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::{Postsolve, Step};
use crate::numerics::{Sum, add_product};
use crate::presolve::interval::{Interval, SIDES};
use crate::presolve::sides::Sides;
use crate::problem::LinearRow;

/// In place of a step, for a column that no further step concerns.
const SURVIVES: usize = usize::MAX;

/// A row's terms, by the next step that concerns their column and by that column.
struct Terms<'a> {
    steps_by_column: &'a [SmallVec<[usize; 2]>],
    coefficients: BTreeMap<(usize, usize), f64>,
}

impl Terms<'_> {
    /// Adds `factor · value` times the column, as it is just before the step `from`.
    fn add(&mut self, from: usize, column: usize, factor: f64, value: f64) {
        let next = self.steps_by_column[column].iter().find(|&&step| step >= from);
        let sum = self.coefficients.entry((*next.unwrap_or(&SURVIVES), column)).or_default();
        *sum = add_product(*sum, factor, value);
    }

    /// Takes out the term whose step comes first: that step, and the coefficient.
    fn pop_replaced(&mut self) -> Option<(usize, f64)> {
        let first = self.coefficients.first_entry().filter(|entry| entry.key().0 != SURVIVES)?;
        Some((first.key().0, first.remove()))
    }
}

impl Postsolve {
    /// The row that a reduced point satisfies exactly when its [restored](Self::restore) point
    /// satisfies `row`. There is none if that needs a column whose value is chosen, not computed.
    pub(crate) fn image(&self, row: &LinearRow) -> Option<LinearRow> {
        let (lower, entries, upper) = row.ranged();
        let steps_by_column = self.steps_by_column.get_or_init(|| self.index_steps());
        let mut terms = Terms { steps_by_column, coefficients: BTreeMap::new() };
        entries.iter().for_each(|(column, value)| terms.add(0, column, 1.0, value));
        let mut constant = Sum::default();
        while let Some((step, weight)) = terms.pop_replaced() {
            match self.steps[step] {
                _ if weight == 0.0 => {}
                Step::Fixed { value, .. } => constant.add_product(weight, value),
                Step::Rescaled { column, scale, shift } => {
                    constant.add_product(weight, shift);
                    terms.add(step + 1, column, weight, scale);
                }
                Step::Solved { equation, .. } => {
                    let factor = weight / equation.coefficient;
                    constant.add_product(factor, equation.sides.lower);
                    for (other, value) in self.saved_entries.line(equation.line).iter() {
                        terms.add(step + 1, other, -factor, value);
                    }
                }
                Step::Added { .. } | Step::Chosen { .. } | Step::Merged { .. } => return None,
            }
        }
        let renumbered = terms
            .coefficients
            .into_iter()
            .map(|((_, column), value)| Some((self.survivors.binary_search(&column).ok()?, value)));
        let entries: Vec<_> = renumbered.collect::<Option<_>>()?;
        let sides = Sides::from(Interval { lower, upper }).plus(constant.negated());
        let [lower, upper] = SIDES.map(|side| side.round_outward(sides.get(side)));
        Some(LinearRow::new(lower, entries, upper))
    }

    fn index_steps(&self) -> Vec<SmallVec<[usize; 2]>> {
        let mut steps_by_column = vec![SmallVec::new(); self.is_redefined.len()];
        for (index, step) in self.steps.iter().enumerate() {
            match *step {
                Step::Added { .. } => {}
                Step::Fixed { column, .. }
                | Step::Solved { column, .. }
                | Step::Chosen { column, .. }
                | Step::Rescaled { column, .. } => steps_by_column[column].push(index),
                Step::Merged { kept, removed, .. } => {
                    steps_by_column[kept].push(index);
                    steps_by_column[removed].push(index);
                }
            }
        }
        steps_by_column
    }
}
