//! Reading and writing files. Both return the warnings, and answer Ctrl-C.

use std::path::PathBuf;

use mip_driver::{Destination, Reader};
use pyo3::prelude::*;

use crate::errors::{unreadable, unwritable};
use crate::model::Model;
use crate::worker;

#[pyfunction]
pub(crate) fn read(py: Python<'_>, path: PathBuf) -> PyResult<(Model, Vec<String>)> {
    let loaded = worker::run(py, None, move |caller| {
        Reader::new().interrupt(caller.interrupt.clone()).read(path)
    })?;
    let loaded = loaded.map_err(unreadable)?;
    Ok((loaded.content.into(), loaded.warnings))
}

#[pyfunction]
pub(crate) fn write(model: &Bound<'_, Model>, path: PathBuf) -> PyResult<Vec<String>> {
    let (py, model) = (model.py(), model.try_borrow()?.shared());
    let written = worker::run(py, None, move |caller| {
        Destination::new(path)?.interrupt(caller.interrupt.clone()).write_model(&model, None)
    })?;
    written.map_err(unwritable)
}
