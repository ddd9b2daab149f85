//! What Python's `IncrementalSolver` has besides its model.

use std::sync::{Arc, Mutex};

use mip_driver::{IncrementalSolver, ModelError, Row, Variable};
use pyo3::prelude::*;

use crate::arrays::{Floats, Indices, kind_of};
use crate::errors::invalid;
use crate::model::Model;

/// The solver of the last solve. Each solve gives it a copy of the model as it is then.
#[pyclass(frozen, module = "mip_driver._native")]
pub(crate) struct Memory(pub(crate) Arc<Mutex<IncrementalSolver>>);

#[pymethods]
impl Memory {
    #[new]
    fn new() -> Self {
        Self(Arc::new(Mutex::new(IncrementalSolver::new(mip_driver::Model::new()))))
    }
}

/// Makes a change that only an incremental solver offers.
fn change<T>(
    model: &mut Model,
    change: impl FnOnce(&mut IncrementalSolver) -> Result<T, ModelError>,
) -> PyResult<T> {
    let mut solver = IncrementalSolver::new(std::mem::take(model.edit()));
    let result = change(&mut solver);
    *model.edit() = std::mem::take(&mut *solver);
    result.map_err(invalid)
}

#[pyfunction]
pub(crate) fn add_column(
    model: &mut Model,
    name: &str,
    column: (u8, f64, f64, f64),
    rows: Indices<'_>,
    coefficients: Floats<'_>,
) -> PyResult<usize> {
    let ((_, lower, upper, cost), kind) = (column, kind_of(column.0)?);
    let rows = rows.as_slice()?.iter().map(|&index| Row::from_index(index));
    let entries = rows.zip(coefficients.as_slice()?.iter().copied());
    change(model, |solver| solver.add_column(name, kind, lower, upper, cost, entries))
        .map(Variable::index)
}

#[pyfunction]
pub(crate) fn remove_variables_in_place(model: &mut Model, indices: Vec<usize>) -> PyResult<()> {
    change(model, |solver| solver.remove_variables(indices.into_iter().map(Variable::from_index)))
}

#[pyfunction]
pub(crate) fn remove_rows_in_place(model: &mut Model, indices: Vec<usize>) -> PyResult<()> {
    change(model, |solver| solver.remove_rows(indices.into_iter().map(Row::from_index)))
}
