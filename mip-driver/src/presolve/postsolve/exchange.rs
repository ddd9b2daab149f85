//! The way back from a problem in which new columns have taken the place of some old ones.

use super::{Postsolve, SavedRow, Step};
use crate::presolve::interval::Interval;

/// `column = constant + terms`.
pub(in crate::presolve) struct Definition {
    pub(in crate::presolve) column: usize,
    pub(in crate::presolve) constant: f64,
    pub(in crate::presolve) terms: Vec<(usize, f64)>,
}

impl Postsolve {
    /// The `added` columns are numbered from `column_count` on, and defined by the input's columns.
    /// The `removed` ones are defined by those that are left.
    pub(in crate::presolve) fn of_exchange(
        column_count: usize,
        added: &[Definition],
        removed: &[Definition],
    ) -> Self {
        let mut postsolve = Self { added_count: added.len(), ..Self::new(column_count) };
        postsolve.is_redefined.resize(column_count + added.len(), true);
        for definition in added {
            let equation = postsolve.save_definition(definition);
            postsolve.push(Step::Added { column: definition.column, equation });
        }
        for definition in removed {
            let equation = postsolve.save_definition(definition);
            postsolve.push(Step::Solved { column: definition.column, equation });
        }
        postsolve
    }

    fn save_definition(&mut self, definition: &Definition) -> SavedRow {
        let others = definition.terms.iter().map(|&(column, value)| (column, -value));
        self.save_row(1.0, others, Interval::point(definition.constant))
    }
}
