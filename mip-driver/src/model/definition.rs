//! The model as the user gave it. Nothing in the solver changes it.
//!
//! Every coefficient is finite and no bound is NaN. A lower bound above its upper bound is
//! allowed: such a model is infeasible, not malformed.

use std::collections::{BTreeMap, BTreeSet};

use super::{Names, Objective};
use crate::numerics::SparseMatrix;

/// A variable of a [`Model`]. It is a position, so it also serves in a clone of that model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(crate) u32);

impl Variable {
    /// The variable at this position. A model that has none there refuses it.
    pub fn from_index(index: usize) -> Self {
        Self(index.try_into().unwrap_or(u32::MAX))
    }

    /// The variable's position in its model and in a solution's values.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A linear row of a [`Model`]. It is a position, so it also serves in a clone of that model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(pub(crate) u32);

impl Row {
    /// The row at this position. A model that has none there refuses it.
    pub fn from_index(index: usize) -> Self {
        Self(index.try_into().unwrap_or(u32::MAX))
    }

    /// The row's position in its model.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The direction of the objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// Smaller is better.
    #[default]
    Minimize,
    /// Larger is better.
    Maximize,
}

/// The values that a variable may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableKind {
    /// Any value within the bounds.
    Continuous,
    /// Any integer within the bounds.
    Integer,
    /// Zero, or any value within the bounds.
    SemiContinuous,
    /// Zero, or any integer within the bounds.
    SemiInteger,
}

impl VariableKind {
    pub(crate) fn is_integer(self) -> bool {
        matches!(self, Self::Integer | Self::SemiInteger)
    }

    pub(crate) fn is_semi(self) -> bool {
        matches!(self, Self::SemiContinuous | Self::SemiInteger)
    }
}

/// The kind of a special ordered set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SosKind {
    /// At most one member is nonzero.
    One,
    /// At most two members are nonzero, and they are neighbours in the order of the weights.
    Two,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Column {
    pub(crate) kind: VariableKind,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) cost: f64,
}

impl Column {
    pub(crate) fn is_binary(&self) -> bool {
        self.kind == VariableKind::Integer && self.lower == 0.0 && self.upper == 1.0
    }

    /// An interval that holds all its values.
    pub(crate) fn hull(&self) -> (f64, f64) {
        match self.kind.is_semi() {
            true => (self.lower.min(0.0), self.upper.max(0.0)),
            false => (self.lower, self.upper),
        }
    }

    /// Whether it may switch an indicator row.
    pub(super) fn can_trigger(&self) -> bool {
        self.kind == VariableKind::Integer && self.lower >= 0.0 && self.upper <= 1.0
    }
}

/// The condition under which an indicator row holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Indicator {
    /// The binary variable that switches the row.
    pub trigger: Variable,
    /// The value at which it switches the row on.
    pub when: bool,
}

/// A special ordered set of a [`Model`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sos {
    /// Its name.
    pub name: String,
    /// How many members may be nonzero.
    pub kind: SosKind,
    /// Distinct members with their weights, lightest first.
    pub members: Vec<(Variable, f64)>,
}

/// A mixed integer linear program.
///
/// A bound or side of magnitude 1e20 or more is infinite. Names need not be distinct. A solve
/// leaves the model as it is, so it can be changed and solved again.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub(crate) name: String,
    pub(crate) sense: Sense,
    pub(crate) objective_name: String,
    pub(crate) objective_constant: f64,
    /// Empty unless the user has set several objectives.
    pub(crate) objectives: Vec<Objective>,
    pub(crate) columns: Vec<Column>,
    pub(crate) column_names: Names,
    /// Stored by row, each row sorted by column.
    pub(crate) rows: SparseMatrix,
    pub(crate) row_lower: Vec<f64>,
    pub(crate) row_upper: Vec<f64>,
    pub(crate) row_names: Names,
    pub(crate) indicators: BTreeMap<Row, Indicator>,
    pub(crate) sets: Vec<Sos>,
    /// What an incremental solver has removed. It keeps its position, and refuses every change.
    pub(crate) removed_variables: BTreeSet<Variable>,
    pub(crate) removed_rows: BTreeSet<Row>,
}

impl Model {
    /// An empty model that minimises zero.
    pub fn new() -> Self {
        Self::default()
    }
}
