//! Copies of a model's parts. Together with its titles and goal they are all that it holds.

use mip_driver::SosKind;
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::code_of;
use crate::model::Model;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// A set's name, whether it is of type 2, its members and their weights.
type Set = (String, bool, Vec<usize>, Vec<f64>);

#[pyfunction]
pub(crate) fn variables<'py>(py: Python<'py>, model: &Model) -> PyResult<Bound<'py, PyDict>> {
    let kinds = model.variables().map(|view| code_of(view.kind)).collect::<PyResult<_>>()?;
    let fields = PyDict::new(py);
    fields.set_item("names", model.variables().map(|view| view.name).collect::<Vec<_>>())?;
    fields.set_item("kind", PyArray1::from_vec(py, kinds))?;
    fields.set_item("lower", PyArray1::from_iter(py, model.variables().map(|view| view.lower)))?;
    fields.set_item("upper", PyArray1::from_iter(py, model.variables().map(|view| view.upper)))?;
    fields.set_item("cost", PyArray1::from_iter(py, model.variables().map(|view| view.cost)))?;
    Ok(fields)
}

#[pyfunction]
pub(crate) fn rows<'py>(py: Python<'py>, model: &Model) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("names", model.rows().map(|view| view.name).collect::<Vec<_>>())?;
    fields.set_item("lower", PyArray1::from_iter(py, model.rows().map(|view| view.lower)))?;
    fields.set_item("upper", PyArray1::from_iter(py, model.rows().map(|view| view.upper)))?;
    Ok(fields)
}

/// The starts, variables and coefficients of the compressed sparse rows.
#[pyfunction]
pub(crate) fn matrix<'py>(
    py: Python<'py>,
    model: &Model,
) -> (Array<'py, i64>, Array<'py, i64>, Array<'py, f64>) {
    let terms = || model.rows().flat_map(|view| view.terms());
    let ends = model.rows().scan(0, |end, view| {
        *end += view.terms().len() as i64;
        Some(*end)
    });
    (
        PyArray1::from_iter(py, [0].into_iter().chain(ends)),
        PyArray1::from_iter(py, terms().map(|(variable, _)| variable.index() as i64)),
        PyArray1::from_iter(py, terms().map(|(_, coefficient)| coefficient)),
    )
}

/// Each indicator row, its trigger, and the value that switches it on.
#[pyfunction]
pub(crate) fn indicators(model: &Model) -> Vec<(usize, usize, bool)> {
    let switched = model.rows().filter_map(|view| Some((view.row, view.indicator?)));
    switched.map(|(row, switch)| (row.index(), switch.trigger.index(), switch.when)).collect()
}

#[pyfunction]
pub(crate) fn sets(model: &Model) -> Vec<Set> {
    let sets = model.sets().map(|set| {
        let members = set.members.iter().map(|&(variable, weight)| (variable.index(), weight));
        let (variables, weights) = members.unzip();
        (set.name.clone(), set.kind == SosKind::Two, variables, weights)
    });
    sets.collect()
}
