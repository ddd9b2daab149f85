//! Building and changing a model. A call that fails leaves it as it was.
//!
//! The Python half sends arrays of equal length, with no NaN and no index out of range.

use std::ops::Deref;
use std::sync::Arc;

use mip_driver::{Expression, ModelError, Row, Sense, SosKind, Variable, VariableKind};
use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arrays::{Floats, Indices, Kinds, LooseRow, Terms, kind_of};
use crate::errors::invalid;
use crate::names::Names;
use crate::sparse::{Pattern, Rows};

/// A solve shares the model and holds no borrow. A change during it, from a callback or another
/// thread, goes to a copy.
#[pyclass(eq, module = "mip_driver._native")]
#[derive(Default, PartialEq)]
pub(crate) struct Model(Arc<mip_driver::Model>);

const SEVERAL_OBJECTIVES: &str =
    "the model has several objectives, so set them again to change a cost or the constant";

/// A variable's kind, bounds and cost.
type Column = (VariableKind, f64, f64, f64);

impl From<mip_driver::Model> for Model {
    fn from(model: mip_driver::Model) -> Self {
        Self(Arc::new(model))
    }
}

impl Deref for Model {
    type Target = mip_driver::Model;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn copy(&self) -> Self {
        Self(self.shared())
    }

    /// Goes back to a copy that was made earlier.
    fn restore(&mut self, copy: &Self) {
        self.0 = copy.shared();
    }

    /// The numbers of variables, rows and nonzeros.
    fn size(&self) -> (usize, usize, usize) {
        (self.variable_count(), self.row_count(), self.nonzero_count())
    }

    /// The names of the model and its objective.
    fn titles(&self) -> (&str, &str) {
        (self.name(), self.objective_name())
    }

    fn set_titles(&mut self, name: &str, objective_name: &str) {
        self.edit().set_name(name);
        self.edit().set_objective_name(objective_name);
    }

    fn is_maximized(&self) -> bool {
        self.sense() == Sense::Maximize
    }

    /// Whether the objective is maximised, and its constant.
    fn goal(&self) -> (bool, f64) {
        (self.is_maximized(), self.objective().constant())
    }

    fn set_goal(&mut self, maximize: bool, constant: f64) -> PyResult<()> {
        let several = self.objectives().to_vec();
        if !several.is_empty() {
            if constant != self.objective().constant() {
                return Err(invalid(SEVERAL_OBJECTIVES));
            }
            return self.edit().set_objectives(sense_of(maximize), several).map_err(invalid);
        }
        let objective = self.objective().terms().collect::<Expression>() + constant;
        self.edit().set_objective(sense_of(maximize), objective).map_err(invalid)
    }

    fn set_objective(&mut self, maximize: bool, terms: Terms<'_>, constant: f64) -> PyResult<()> {
        let objective = terms.to_expression()? + constant;
        self.edit().set_objective(sense_of(maximize), objective).map_err(invalid)
    }

    fn variable_name(&self, index: usize) -> String {
        let view = self.variable(Variable::from_index(index));
        view.map_or_else(|| format!("x{index}"), |view| view.name.into())
    }

    fn find_variable(&self, name: &str) -> Option<usize> {
        self.0.find_variable(name).map(Variable::index)
    }

    fn find_row(&self, name: &str) -> Option<usize> {
        self.0.find_row(name).map(Row::index)
    }

    fn add_variables(
        &mut self,
        kinds: Kinds<'_>,
        lower: Floats<'_>,
        upper: Floats<'_>,
        costs: Floats<'_>,
        names: Names,
    ) -> PyResult<()> {
        if !self.objectives().is_empty() && costs.as_slice()?.iter().any(|&cost| cost != 0.0) {
            return Err(invalid(SEVERAL_OBJECTIVES));
        }
        let kinds: Vec<_> =
            kinds.as_slice()?.iter().copied().map(kind_of).collect::<PyResult<_>>()?;
        let bounds = lower.as_slice()?.iter().zip(upper.as_slice()?);
        let columns = kinds.into_iter().zip(bounds).zip(costs.as_slice()?);
        let mut columns =
            columns.map(|((kind, (&lower, &upper)), &cost)| (kind, lower, upper, cost));
        let model = self.edit();
        if names.are_default() {
            return model.add_variables(columns).map(drop).map_err(invalid);
        }
        names.try_for_each(|name| {
            let (kind, lower, upper, cost) =
                columns.next().ok_or_else(|| invalid("too many names"))?;
            let variable = model.add_variable(name, kind, lower, upper).map_err(invalid)?;
            if cost == 0.0 { Ok(()) } else { model.set_cost(variable, cost).map_err(invalid) }
        })
    }

    fn add_row(&mut self, name: &str, row: LooseRow<'_>) -> PyResult<usize> {
        self.edit().add_row(name, row.to_relation()?).map(Row::index).map_err(invalid)
    }

    fn add_rows(
        &mut self,
        lower: Floats<'_>,
        upper: Floats<'_>,
        pattern: Pattern<'_>,
        coefficients: Floats<'_>,
        is_by_column: bool,
        names: Names,
    ) -> PyResult<()> {
        let rows = Rows {
            lower: lower.as_slice()?,
            upper: upper.as_slice()?,
            coefficients: coefficients.as_slice()?,
            is_by_column,
            names: &names,
        };
        match pattern {
            Pattern::Narrow(starts, at) => {
                rows.add(self.edit(), starts.as_slice()?, at.as_slice()?)
            }
            Pattern::Wide(starts, at) => rows.add(self.edit(), starts.as_slice()?, at.as_slice()?),
        }
    }

    /// Each indicator is a row, its trigger, and the value that switches it on.
    fn add_indicators(&mut self, indicators: Vec<(usize, usize, bool)>) -> PyResult<()> {
        let before = (indicators.len() > 1).then(|| self.copy());
        let added = indicators.into_iter().try_for_each(|(row, trigger, when)| {
            self.edit().add_indicator(Row::from_index(row), Variable::from_index(trigger), when)
        });
        if let (Err(_), Some(before)) = (&added, before) {
            self.restore(&before);
        }
        added.map_err(invalid)
    }

    fn add_sos(&mut self, name: &str, is_two: bool, members: Terms<'_>) -> PyResult<()> {
        let kind = if is_two { SosKind::Two } else { SosKind::One };
        self.edit().add_sos(name, kind, members.to_vec()?).map_err(invalid)
    }

    fn set_variables(
        &mut self,
        indices: Indices<'_>,
        kinds: Option<Kinds<'_>>,
        lower: Option<Floats<'_>>,
        upper: Option<Floats<'_>>,
        costs: Option<Floats<'_>>,
    ) -> PyResult<()> {
        let mut changes = Vec::new();
        for (position, &index) in indices.as_slice()?.iter().enumerate() {
            let old = self.variable(Variable::from_index(index)).ok_or_else(|| missing(index))?;
            let new = (
                given(&kinds, position).map_or(Ok(old.kind), kind_of)?,
                given(&lower, position).unwrap_or(old.lower),
                given(&upper, position).unwrap_or(old.upper),
                given(&costs, position).unwrap_or(old.cost),
            );
            changes.push((old.variable, (old.kind, old.lower, old.upper, old.cost), new));
        }
        // The trigger of an indicator may refuse its change when others have been made.
        let done = changes.iter().try_for_each(|&(at, _, new)| self.set_column(at, new));
        if done.is_err() {
            changes
                .iter()
                .try_for_each(|&(at, old, _)| self.set_column(at, old))
                .map_err(invalid)?;
        }
        done.map_err(invalid)
    }

    fn set_rows(
        &mut self,
        indices: Indices<'_>,
        lower: Option<Floats<'_>>,
        upper: Option<Floats<'_>>,
    ) -> PyResult<()> {
        // A removed row refuses any change, so a first pass that changes nothing finds it in time.
        for (lower, upper) in [(&None, &None), (&lower, &upper)] {
            for (position, &index) in indices.as_slice()?.iter().enumerate() {
                let old = self.row(Row::from_index(index)).ok_or_else(|| missing(index))?;
                let lower = given(lower, position).unwrap_or(old.lower);
                let upper = given(upper, position).unwrap_or(old.upper);
                self.edit().set_sides(Row::from_index(index), lower, upper).map_err(invalid)?;
            }
        }
        Ok(())
    }

    fn set_coefficient(&mut self, row: usize, variable: usize, value: f64) -> PyResult<()> {
        let (row, variable) = (Row::from_index(row), Variable::from_index(variable));
        self.edit().set_coefficient(row, variable, value).map_err(invalid)
    }

    fn remove_rows(&mut self, indices: Indices<'_>) -> PyResult<()> {
        let rows = indices.as_slice()?.iter().map(|&index| Row::from_index(index));
        self.edit().remove_rows(rows).map_err(invalid)
    }
}

impl Model {
    pub(crate) fn shared(&self) -> Arc<mip_driver::Model> {
        Arc::clone(&self.0)
    }

    pub(crate) fn edit(&mut self) -> &mut mip_driver::Model {
        Arc::make_mut(&mut self.0)
    }

    fn set_column(&mut self, variable: Variable, column: Column) -> Result<(), ModelError> {
        let (model, (kind, lower, upper, cost)) = (self.edit(), column);
        model.set_kind(variable, kind)?;
        model.set_bounds(variable, lower, upper)?;
        model.set_cost(variable, cost)
    }
}

pub(crate) fn sense_of(maximize: bool) -> Sense {
    if maximize { Sense::Maximize } else { Sense::Minimize }
}

/// The entry of an array that the caller may have left out.
fn given<T: Element + Copy>(array: &Option<PyReadonlyArray1<'_, T>>, position: usize) -> Option<T> {
    array.as_ref()?.get(position).copied()
}

fn missing(index: usize) -> PyErr {
    invalid(format!("the model has nothing at index {index}"))
}
