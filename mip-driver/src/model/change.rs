//! Changing what a model already has. A change that is refused leaves it as it was.

use super::error::{finite, interval, own, placed};
use super::{Column, Model, ModelError, Row, Variable, VariableKind};

impl Model {
    /// Sets the name that files give the model.
    pub fn set_name(&mut self, name: &str) {
        self.name = name.into();
    }

    /// Sets the name that files give the objective.
    pub fn set_objective_name(&mut self, name: &str) {
        self.rename_objective(0, name);
    }

    /// Changes a variable's bounds. The trigger of an indicator must stay within 0 and 1.
    pub fn set_bounds(
        &mut self,
        variable: Variable,
        lower: f64,
        upper: f64,
    ) -> Result<(), ModelError> {
        let index = self.present_variable("set_bounds", variable)?;
        let (lower, upper) = interval(&self.column_names[index], lower, upper)?;
        self.replace_column(variable, Column { lower, upper, ..self.columns[index] })
    }

    /// Changes a variable's kind. The trigger of an indicator must stay an integer.
    pub fn set_kind(&mut self, variable: Variable, kind: VariableKind) -> Result<(), ModelError> {
        let index = self.present_variable("set_kind", variable)?;
        self.replace_column(variable, Column { kind, ..self.columns[index] })
    }

    /// Changes a variable's coefficient in the objective.
    pub fn set_cost(&mut self, variable: Variable, cost: f64) -> Result<(), ModelError> {
        let index = self.present_variable("set_cost", variable)?;
        let cost = finite("", cost).map_err(|error| placed(error, &self.column_names[index]))?;
        self.columns[index].cost =
            self.check_cost_change("set_cost", self.columns[index].cost, cost)?;
        Ok(())
    }

    /// Changes the sides of a row. With both infinite, the row has no effect.
    pub fn set_sides(&mut self, row: Row, lower: f64, upper: f64) -> Result<(), ModelError> {
        let index = self.present_row("set_sides", row)?;
        (self.row_lower[index], self.row_upper[index]) =
            interval(&self.row_names[index], lower, upper)?;
        Ok(())
    }

    /// Changes a variable's coefficient in a row; zero takes it out of the row.
    ///
    /// Putting a variable into a row, or taking it out, takes time in proportion to the later rows.
    pub fn set_coefficient(
        &mut self,
        row: Row,
        variable: Variable,
        coefficient: f64,
    ) -> Result<(), ModelError> {
        let name = &self.row_names[self.present_row("set_coefficient", row)?];
        let column = self.present_variable(name, variable)?;
        self.rows.set(row.index(), column, finite(name, coefficient)?);
        Ok(())
    }

    /// Removes rows, with their indicators, in one pass over the model.
    ///
    /// The later rows move up, so a [`Row`] from before no longer stands for the same one: look it
    /// up again with [`find_row`](Self::find_row). [`set_sides`](Self::set_sides) can switch a row
    /// off without moving any.
    pub fn remove_rows(&mut self, rows: impl IntoIterator<Item = Row>) -> Result<(), ModelError> {
        let mut is_kept = vec![true; self.row_count()];
        for row in rows {
            is_kept[own("remove_rows", row.index(), self.row_count())?] = false;
        }
        let kept: Vec<usize> = (0..self.row_count()).filter(|&row| is_kept[row]).collect();
        let old_rows = std::mem::take(&mut self.rows);
        kept.iter().for_each(|&row| self.rows.push_line(old_rows.line(row).iter()));
        self.row_lower = kept.iter().map(|&row| self.row_lower[row]).collect();
        self.row_upper = kept.iter().map(|&row| self.row_upper[row]).collect();
        self.row_names = kept.iter().map(|&row| &self.row_names[row]).collect();
        let moved = |row: &Row| kept.binary_search(&row.index()).ok().map(Row::from_index);
        self.removed_rows = self.removed_rows.iter().filter_map(moved).collect();
        self.indicators =
            self.indicators.iter().filter_map(|(row, &kept)| Some((moved(row)?, kept))).collect();
        Ok(())
    }

    fn replace_column(&mut self, variable: Variable, column: Column) -> Result<(), ModelError> {
        let index = variable.index();
        if self.columns[index].can_trigger()
            && !column.can_trigger()
            && self.indicators.values().any(|indicator| indicator.trigger == variable)
        {
            return Err(ModelError::NotBinary { variable: self.column_names[index].into() });
        }
        self.columns[index] = column;
        Ok(())
    }
}
