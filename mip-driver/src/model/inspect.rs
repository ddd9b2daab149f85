//! Reading a model. What these methods show is all that there is, so it can rebuild an equal model.

use super::{Column, Expression, Indicator, Model, Row, Sense, Sos, Variable, VariableKind};
use crate::numerics::SparseView;

/// What a model says about one variable.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VariableView<'a> {
    /// The variable.
    pub variable: Variable,
    /// Its name.
    pub name: &'a str,
    /// The values that it may take within its bounds.
    pub kind: VariableKind,
    /// Its lower bound, which may be infinite.
    pub lower: f64,
    /// Its upper bound, which may be infinite.
    pub upper: f64,
    /// Its coefficient in the objective.
    pub cost: f64,
}

/// What a model says about one row: `lower ≤ Σ terms ≤ upper`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RowView<'a> {
    /// The row.
    pub row: Row,
    /// Its name.
    pub name: &'a str,
    /// Its lower side, which may be infinite.
    pub lower: f64,
    /// Its upper side, which may be infinite.
    pub upper: f64,
    /// The condition under which it holds, if it does not always.
    pub indicator: Option<Indicator>,
    entries: SparseView<'a>,
}

impl<'a> RowView<'a> {
    /// Each variable that has a nonzero coefficient, with that coefficient, in the order of indices.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Variable, f64)> + Clone + use<'a> {
        self.entries.iter().map(|(column, value)| (Variable::from_index(column), value))
    }
}

impl Model {
    /// The name that files give the model. It may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name that files give the objective. It may be empty.
    pub fn objective_name(&self) -> &str {
        &self.objective_name
    }

    /// The direction of the objective.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The objective: its constant, and the variables whose cost is not zero.
    pub fn objective(&self) -> Expression {
        let terms = self.variables().map(|view| (view.variable, view.cost));
        terms.filter(|&(_, cost)| cost != 0.0).collect::<Expression>() + self.objective_constant
    }

    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.columns.len()
    }

    /// The number of linear rows, indicator rows included.
    pub fn row_count(&self) -> usize {
        self.row_names.len()
    }

    /// The number of integer and semi-integer variables.
    pub fn integer_count(&self) -> usize {
        self.columns.iter().filter(|column| column.kind.is_integer()).count()
    }

    /// The number of nonzero coefficients in the rows.
    pub fn nonzero_count(&self) -> usize {
        self.rows.nonzero_count()
    }

    /// Every variable, in the order of [`Variable::index`].
    pub fn variables(&self) -> impl ExactSizeIterator<Item = VariableView<'_>> + Clone {
        (0..self.variable_count()).map(|index| self.variable_at(index))
    }

    /// One variable, or `None` if it lies beyond those of this model.
    pub fn variable(&self, variable: Variable) -> Option<VariableView<'_>> {
        (variable.index() < self.variable_count()).then(|| self.variable_at(variable.index()))
    }

    /// The first variable that has this name.
    pub fn find_variable(&self, name: &str) -> Option<Variable> {
        self.column_names.find(name).map(Variable::from_index)
    }

    /// Every row, in the order of [`Row::index`].
    pub fn rows(&self) -> impl ExactSizeIterator<Item = RowView<'_>> + Clone {
        (0..self.row_count()).map(|index| self.row_at(index))
    }

    /// One row, or `None` if it lies beyond those of this model.
    pub fn row(&self, row: Row) -> Option<RowView<'_>> {
        (row.index() < self.row_count()).then(|| self.row_at(row.index()))
    }

    /// The first row that has this name.
    pub fn find_row(&self, name: &str) -> Option<Row> {
        self.row_names.find(name).map(Row::from_index)
    }

    /// Every special ordered set, in the order in which they were added.
    pub fn sets(&self) -> impl ExactSizeIterator<Item = &Sos> + Clone {
        self.sets.iter()
    }

    pub(crate) fn variable_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.column_names.iter()
    }

    /// The name of each row, and then of each objective: files keep them apart from each other.
    pub(crate) fn row_and_objective_names(&self) -> impl Iterator<Item = &str> + Clone {
        let later = self.objectives.iter().skip(1).map(|objective| &*objective.name);
        self.row_names.iter().chain([&*self.objective_name]).chain(later)
    }

    fn variable_at(&self, index: usize) -> VariableView<'_> {
        let Column { kind, lower, upper, cost } = self.columns[index];
        let (variable, name) = (Variable::from_index(index), &self.column_names[index]);
        VariableView { variable, name, kind, lower, upper, cost }
    }

    fn row_at(&self, index: usize) -> RowView<'_> {
        let row = Row::from_index(index);
        RowView {
            row,
            name: &self.row_names[index],
            lower: self.row_lower[index],
            upper: self.row_upper[index],
            indicator: self.indicators.get(&row).copied(),
            entries: self.rows.line(index),
        }
    }
}
