//! Several objectives. Each crosses as a dictionary of plain values, which a pickle stores too.

use mip_driver::{Expression, Objective, Variable};
use pyo3::prelude::*;

use crate::errors::invalid;
use crate::model::{Model, sense_of};

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct ObjectiveFields {
    name: String,
    variables: Vec<usize>,
    coefficients: Vec<f64>,
    constant: f64,
    priority: i32,
    weight: f64,
    absolute_tolerance: f64,
    relative_tolerance: f64,
}

impl From<ObjectiveFields> for Objective {
    fn from(fields: ObjectiveFields) -> Self {
        let variables = fields.variables.into_iter().map(Variable::from_index);
        let sum: Expression = variables.zip(fields.coefficients).collect();
        Self::new(&fields.name, sum + fields.constant)
            .priority(fields.priority)
            .weight(fields.weight)
            .absolute_tolerance(fields.absolute_tolerance)
            .relative_tolerance(fields.relative_tolerance)
    }
}

impl From<&Objective> for ObjectiveFields {
    fn from(objective: &Objective) -> Self {
        let &Objective {
            constant, priority, weight, absolute_tolerance, relative_tolerance, ..
        } = objective;
        let terms = objective.terms.iter().map(|&(variable, factor)| (variable.index(), factor));
        let (name, (variables, coefficients)) = (objective.name.clone(), terms.unzip());
        Self {
            name,
            variables,
            coefficients,
            constant,
            priority,
            weight,
            absolute_tolerance,
            relative_tolerance,
        }
    }
}

#[pyfunction]
pub(crate) fn objectives(model: &Model) -> Vec<ObjectiveFields> {
    model.objectives().iter().map(Into::into).collect()
}

#[pyfunction]
pub(crate) fn set_objectives(
    model: &mut Model,
    maximize: bool,
    objectives: Vec<ObjectiveFields>,
) -> PyResult<()> {
    let objectives = objectives.into_iter().map(Into::into);
    model.edit().set_objectives(sense_of(maximize), objectives).map_err(invalid)
}
