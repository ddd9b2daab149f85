//! The cheapest repair of a model, as a dictionary of the fields of Python's `Repair`.

use mip_driver::{Change, RepairWeights, Row, Variable};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::Floats;
use crate::errors::invalid;
use crate::explain::kind_and_index;
use crate::model::Model;
use crate::options::Settings;
use crate::worker;

#[derive(IntoPyObject)]
struct ChangeFields {
    kind: &'static str,
    index: usize,
    name: String,
    before: f64,
    after: f64,
    cost: f64,
}

/// There is a weight for each row, and one for the bounds of each variable.
#[pyfunction]
pub(crate) fn repair<'py>(
    model: &Bound<'py, Model>,
    options: Settings,
    row_weights: Floats<'py>,
    bound_weights: Floats<'py>,
    is_stopped: Option<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, model) = (model.py(), model.try_borrow()?.shared());
    let mut weights = RepairWeights::new();
    for (index, &weight) in row_weights.as_slice()?.iter().enumerate() {
        weights = weights.row(Row::from_index(index), weight);
    }
    for (index, &weight) in bound_weights.as_slice()?.iter().enumerate() {
        weights = weights.bounds(Variable::from_index(index), weight);
    }
    let (options, broken) = (options.to_options()?, model.clone());
    let repair = worker::run(py, is_stopped, move |caller| {
        broken.repair(&weights, &options.interrupt(caller.interrupt.clone()))
    })?;
    let repair = repair.map_err(invalid)?;

    let changes = repair.changes.iter().map(|change| change_fields(change, &model));
    let fields = PyDict::new(py);
    fields.set_item("status", repair.status.to_string())?;
    fields.set_item("text", repair.describe(&model))?;
    fields.set_item("cost", repair.cost)?;
    fields.set_item("changes", changes.collect::<PyResult<Vec<_>>>()?)?;
    if let Some(solution) = &repair.solution {
        let mut repaired = mip_driver::Model::clone(&model);
        repair.apply(&mut repaired).map_err(invalid)?;
        let values = PyArray1::from_slice(py, solution.values());
        fields.set_item("repaired", (Model::from(repaired), solution.objective(), values))?;
    }
    Ok(fields)
}

fn change_fields(change: &Change, model: &mip_driver::Model) -> PyResult<ChangeFields> {
    let (kind, index) = kind_and_index(&change.member)?;
    let name = change.member.name(model).unwrap_or_default().into();
    Ok(ChangeFields { kind, index, name, before: change.from, after: change.to, cost: change.cost })
}
