//! The changes that only an incremental solver makes: a new column, and removals that move nothing.
//!
//! A removed row has no terms and no sides, and a removed variable is fixed at zero and in no row.
//! Both keep their positions, so no handle ever comes to stand for something else.

use super::error::{finite, own};
use super::{Column, Model, ModelError, Row, Variable, VariableKind};

impl Model {
    /// The variable's index, if it is this model's and has not been removed.
    pub(super) fn present_variable(
        &self,
        place: &str,
        variable: Variable,
    ) -> Result<usize, ModelError> {
        let index = own(place, variable.index(), self.variable_count())?;
        self.check_present([index]).map(|()| index)
    }

    /// The row's index, if it is this model's and has not been removed.
    pub(super) fn present_row(&self, place: &str, row: Row) -> Result<usize, ModelError> {
        let index = own(place, row.index(), self.row_count())?;
        match self.removed_rows.contains(&row) {
            true => Err(ModelError::Removed { name: self.row_names[index].into() }),
            false => Ok(index),
        }
    }

    /// Checks that none of these columns has been removed.
    pub(super) fn check_present(
        &self,
        columns: impl IntoIterator<Item = usize>,
    ) -> Result<(), ModelError> {
        if self.removed_variables.is_empty() {
            return Ok(());
        }
        let removed = columns
            .into_iter()
            .find(|&at| self.removed_variables.contains(&Variable::from_index(at)));
        removed.map_or(Ok(()), |at| Err(ModelError::Removed { name: self.column_names[at].into() }))
    }

    pub(crate) fn add_column(
        &mut self,
        name: &str,
        column: Column,
        entries: impl IntoIterator<Item = (Row, f64)>,
    ) -> Result<Variable, ModelError> {
        let place = if name.is_empty() { "add_column" } else { name };
        let mut sums = std::collections::BTreeMap::<usize, f64>::new();
        for (row, value) in entries {
            let sum = sums.entry(self.present_row(place, row)?).or_default();
            *sum = finite(place, *sum + value)?;
        }
        let cost = self.check_cost_change(place, 0.0, finite(place, column.cost)?)?;
        let variable = self.add_variable(name, column.kind, column.lower, column.upper)?;
        self.columns[variable.index()].cost = cost;
        let entries: Vec<_> = sums.into_iter().filter(|&(_, value)| value != 0.0).collect();
        self.rows.push_index(variable.index(), &entries);
        Ok(variable)
    }

    pub(crate) fn remove_rows_in_place(&mut self, rows: Vec<Row>) -> Result<(), ModelError> {
        let mut is_kept = vec![true; self.row_count()];
        for &row in &rows {
            is_kept[self.present_row("remove_rows", row)?] = false;
        }
        self.rows.retain(|row, _| is_kept[row]);
        for row in rows {
            (self.row_lower[row.index()], self.row_upper[row.index()]) =
                (f64::NEG_INFINITY, f64::INFINITY);
            self.indicators.remove(&row);
            self.removed_rows.insert(row);
        }
        self.clear_removed_variables();
        Ok(())
    }

    pub(crate) fn remove_variables_in_place(
        &mut self,
        variables: Vec<Variable>,
    ) -> Result<(), ModelError> {
        let mut is_kept = vec![true; self.variable_count()];
        for &variable in &variables {
            is_kept[self.present_variable("remove_variables", variable)?] = false;
        }
        self.rows.retain(|_, column| is_kept[column]);
        for objective in &mut self.objectives {
            objective.terms.retain(|term| is_kept[term.0.index()]);
        }
        self.removed_variables.extend(variables);
        self.clear_removed_variables();
        Ok(())
    }

    /// A removed variable is a real that is zero, or an integer for as long as it is a trigger.
    fn clear_removed_variables(&mut self) {
        for variable in &self.removed_variables {
            self.columns[variable.index()] =
                Column { kind: VariableKind::Continuous, lower: 0.0, upper: 0.0, cost: 0.0 };
        }
        let triggers = self.indicators.values().map(|indicator| indicator.trigger);
        for trigger in triggers.filter(|trigger| self.removed_variables.contains(trigger)) {
            self.columns[trigger.index()].kind = VariableKind::Integer;
        }
    }
}
