//! The model as the user gave it. Nothing in the solver changes it.
//!
//! Every coefficient is finite and no bound is NaN. A lower bound above its upper bound is
//! allowed: such a model is infeasible, not malformed.

use super::SparseMatrix;
use super::tolerance::INFINITE;

/// A variable of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(crate) u32);

impl Variable {
    /// The variable's position in its model and in a solution's values.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A linear row of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(pub(crate) u32);

impl Row {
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

/// Why a part could not be added to a [`Model`]. The model is left as it was.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// A coefficient or weight is infinite or NaN, or a bound is NaN.
    #[error("`{place}` has the number {value}, which is not valid there")]
    #[non_exhaustive]
    InvalidNumber {
        /// The name of the variable, row or set.
        place: String,
        /// The number.
        value: f64,
    },
    /// A variable or row belongs to another model.
    #[error("`{place}` uses a variable or row that is not in this model")]
    #[non_exhaustive]
    Foreign {
        /// The name of the row or set.
        place: String,
    },
    /// The variable that switches an indicator row is not an integer within 0 and 1.
    #[error("the indicator variable `{variable}` is not binary")]
    #[non_exhaustive]
    NotBinary {
        /// The variable's name.
        variable: String,
    },
    /// A row was given a second indicator, or a set names a variable twice.
    #[error("`{place}` is given twice")]
    #[non_exhaustive]
    Repeated {
        /// The name of the row or variable.
        place: String,
    },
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
}

/// The row holds only when the binary `trigger` has the value `when`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Indicator {
    pub(crate) trigger: Variable,
    pub(crate) when: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sos {
    pub(crate) name: String,
    pub(crate) kind: SosKind,
    /// Distinct members with their weights, lightest first.
    pub(crate) members: Vec<(Variable, f64)>,
}

/// A mixed integer linear program.
///
/// A bound or side of magnitude 1e20 or more is infinite.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub(crate) name: String,
    pub(crate) sense: Sense,
    pub(crate) objective_name: String,
    pub(crate) objective_constant: f64,
    pub(crate) columns: Vec<Column>,
    pub(crate) column_names: Vec<Box<str>>,
    /// Stored by row, each row sorted by column.
    pub(crate) rows: SparseMatrix,
    pub(crate) row_lower: Vec<f64>,
    pub(crate) row_upper: Vec<f64>,
    pub(crate) row_names: Vec<Box<str>>,
    pub(crate) indicators: std::collections::BTreeMap<Row, Indicator>,
    pub(crate) sets: Vec<Sos>,
}

impl Model {
    /// An empty model that minimises zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a variable with the bounds `lower` and `upper`.
    pub fn add_variable(
        &mut self,
        name: &str,
        kind: VariableKind,
        lower: f64,
        upper: f64,
    ) -> Result<Variable, ModelError> {
        let (lower, upper) = (bound(name, lower)?, bound(name, upper)?);
        self.columns.push(Column { kind, lower, upper, cost: 0.0 });
        self.column_names.push(name.into());
        Ok(Variable(self.columns.len() as u32 - 1))
    }

    /// Adds the row `lower ≤ Σ coefficient · variable ≤ upper`. Repeated variables are summed.
    pub fn add_row(
        &mut self,
        name: &str,
        lower: f64,
        terms: impl IntoIterator<Item = (Variable, f64)>,
        upper: f64,
    ) -> Result<Row, ModelError> {
        let (lower, upper) = (bound(name, lower)?, bound(name, upper)?);
        let entries = self.merged(name, terms)?;
        self.rows.push_line(entries);
        self.row_lower.push(lower);
        self.row_upper.push(upper);
        self.row_names.push(name.into());
        Ok(Row(self.row_names.len() as u32 - 1))
    }

    /// Replaces the objective with `constant + Σ coefficient · variable`.
    pub fn set_objective(
        &mut self,
        sense: Sense,
        terms: impl IntoIterator<Item = (Variable, f64)>,
        constant: f64,
    ) -> Result<(), ModelError> {
        let entries = self.merged("objective", terms)?;
        self.objective_constant = finite("objective", constant)?;
        self.sense = sense;
        self.columns.iter_mut().for_each(|column| column.cost = 0.0);
        for (column, cost) in entries {
            self.columns[column].cost = cost;
        }
        Ok(())
    }

    /// Makes `row` hold only when the binary variable `trigger` has the value `when`.
    pub fn add_indicator(
        &mut self,
        row: Row,
        trigger: Variable,
        when: bool,
    ) -> Result<(), ModelError> {
        let foreign = || ModelError::Foreign { place: "indicator".into() };
        let name = self.row_names.get(row.index()).ok_or_else(foreign)?;
        let column = self.columns.get(trigger.index()).ok_or_else(foreign)?;
        if column.kind != VariableKind::Integer || column.lower < 0.0 || column.upper > 1.0 {
            let variable = self.column_names[trigger.index()].to_string();
            return Err(ModelError::NotBinary { variable });
        }
        if self.indicators.contains_key(&row) {
            return Err(ModelError::Repeated { place: name.to_string() });
        }
        self.indicators.insert(row, Indicator { trigger, when });
        Ok(())
    }

    /// Adds a special ordered set of variables, each with the weight that orders it.
    pub fn add_sos(
        &mut self,
        name: &str,
        kind: SosKind,
        members: impl IntoIterator<Item = (Variable, f64)>,
    ) -> Result<(), ModelError> {
        let mut members: Vec<_> = members.into_iter().collect();
        let mut seen = hashbrown::HashSet::new();
        for &(variable, weight) in &members {
            self.require_own(name, variable)?;
            finite(name, weight)?;
            if !seen.insert(variable) {
                let place = self.column_names[variable.index()].to_string();
                return Err(ModelError::Repeated { place });
            }
        }
        members.sort_by(|a, b| a.1.total_cmp(&b.1));
        self.sets.push(Sos { name: name.into(), kind, members });
        Ok(())
    }

    /// The direction of the objective.
    pub fn sense(&self) -> Sense {
        self.sense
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

    /// The name of each variable, in the order of [`Variable::index`].
    pub fn variable_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.column_names.iter().map(|name| &**name)
    }

    /// The name of each row, and then the objective's: files keep them apart from each other.
    pub(crate) fn row_and_objective_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.row_names.iter().map(|name| &**name).chain([&*self.objective_name])
    }

    fn require_own(&self, place: &str, variable: Variable) -> Result<(), ModelError> {
        if variable.index() < self.columns.len() {
            Ok(())
        } else {
            Err(ModelError::Foreign { place: place.into() })
        }
    }

    /// The terms sorted by column, with repeated variables summed.
    fn merged(
        &self,
        place: &str,
        terms: impl IntoIterator<Item = (Variable, f64)>,
    ) -> Result<Vec<(usize, f64)>, ModelError> {
        let mut entries = Vec::new();
        for (variable, coefficient) in terms {
            self.require_own(place, variable)?;
            entries.push((variable.index(), coefficient));
        }
        entries.sort_by_key(|&(column, _)| column);
        entries.dedup_by(|next, kept| {
            let repeated = next.0 == kept.0;
            if repeated {
                kept.1 += next.1;
            }
            repeated
        });
        entries.iter().try_for_each(|&(_, value)| finite(place, value).map(drop))?;
        Ok(entries)
    }
}

fn finite(place: &str, value: f64) -> Result<f64, ModelError> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err(ModelError::InvalidNumber { place: place.into(), value })
    }
}

fn bound(place: &str, value: f64) -> Result<f64, ModelError> {
    if value.abs() >= INFINITE { Ok(f64::INFINITY.copysign(value)) } else { finite(place, value) }
}
