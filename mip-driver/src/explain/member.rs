//! The requirements that a subsystem consists of, and the kinds of variables, which always hold.

use crate::model::{Column, Model, Row, Variable, VariableKind};

/// A requirement that a model can be rid of.
///
/// What a variable's kind says is no member, and always holds: that it is an integer, that a binary
/// is 0 or 1, and that a semi-continuous variable is zero or within its bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Member {
    /// The lower side of a row, which may be an indicator row.
    RowLower(Row),
    /// The upper side of a row, which may be an indicator row.
    RowUpper(Row),
    /// The lower bound of a variable.
    LowerBound(Variable),
    /// The upper bound of a variable.
    UpperBound(Variable),
    /// A special ordered set. Sets count from zero in the order in which they were added.
    Sos(usize),
}

impl Member {
    /// The name of the row, variable or set, or `None` if `model` does not have it.
    pub fn name(self, model: &Model) -> Option<&str> {
        match self {
            Self::RowLower(row) | Self::RowUpper(row) => Some(model.row(row)?.name),
            Self::LowerBound(variable) | Self::UpperBound(variable) => {
                Some(model.variable(variable)?.name)
            }
            Self::Sos(set) => model.sets.get(set).map(|set| &*set.name),
        }
    }

    /// Every member of the model or of its relaxation: rows, then sets, then bounds.
    pub(super) fn all(model: &Model, relax: bool) -> Vec<Self> {
        let mut members = Vec::new();
        let rows = (0..model.row_count()).map(Row::from_index);
        for row in rows.filter(|row| !(relax && model.indicators.contains_key(row))) {
            let (lower, upper) = (model.row_lower[row.index()], model.row_upper[row.index()]);
            members.extend((lower > f64::NEG_INFINITY).then_some(Self::RowLower(row)));
            members.extend((upper < f64::INFINITY).then_some(Self::RowUpper(row)));
        }
        members.extend((0..model.sets.len()).filter(|_| !relax).map(Self::Sos));
        for (index, column) in model.columns.iter().enumerate().filter(|c| !c.1.kind.is_semi()) {
            let (variable, bare) = (Variable::from_index(index), bare_column(column, relax));
            members.extend((column.lower > bare.lower).then_some(Self::LowerBound(variable)));
            members.extend((column.upper < bare.upper).then_some(Self::UpperBound(variable)));
        }
        members
    }

    pub(super) fn is_lower(self) -> bool {
        matches!(self, Self::RowLower(_) | Self::LowerBound(_))
    }

    pub(super) fn row(self) -> Option<Row> {
        if let Self::RowLower(row) | Self::RowUpper(row) = self { Some(row) } else { None }
    }

    pub(super) fn bounded_variable(self) -> Option<Variable> {
        if let Self::LowerBound(of) | Self::UpperBound(of) = self { Some(of) } else { None }
    }
}

/// The column with no cost, and with only the bounds that belong to its kind.
pub(super) fn bare_column(column: &Column, relax: bool) -> Column {
    let is_binary =
        column.kind == VariableKind::Integer && column.lower >= 0.0 && column.upper <= 1.0;
    let (lower, upper) = match column.kind.is_semi() {
        true if relax => column.hull(),
        true => (column.lower, column.upper),
        false if is_binary && !relax => (0.0, 1.0),
        false => (f64::NEG_INFINITY, f64::INFINITY),
    };
    let kind = if relax { VariableKind::Continuous } else { column.kind };
    Column { kind, lower, upper, cost: 0.0 }
}
