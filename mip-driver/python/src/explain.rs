//! Why a model has no optimum, as a dictionary of the fields of Python's `Explanation`.

use std::collections::HashSet;

use mip_driver::{Explanation, Member, Subsystem};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::invalid;
use crate::model::Model;
use crate::options::Settings;
use crate::worker;

#[derive(IntoPyObject)]
struct MemberFields {
    kind: &'static str,
    index: usize,
    name: String,
    formula: String,
    is_necessary: bool,
}

#[pyfunction]
pub(crate) fn explain<'py>(
    model: &Bound<'py, Model>,
    options: Settings,
    is_stopped: Option<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, model) = (model.py(), model.try_borrow()?.shared());
    let (options, explained) = (options.to_options()?, model.clone());
    let explanation = worker::run(py, is_stopped, move |caller| {
        explained.explain(&options.interrupt(caller.interrupt.clone()))
    })?;
    let explanation = explanation.map_err(invalid)?;

    let fields = PyDict::new(py);
    fields.set_item("text", explanation.describe(&model))?;
    let (verdict, shortfall) = match &explanation {
        Explanation::Infeasible(subsystem) => {
            fields.set_item("summary", subsystem.summary(&model))?;
            fields.set_item("members", members(subsystem, &model)?)?;
            fields.set_item("subsystem", Model::from(subsystem.to_model(&model)))?;
            ("infeasible", subsystem.shortfall())
        }
        Explanation::Unbounded(ray) => {
            let mut steps = vec![0.0; model.variable_count()];
            ray.steps().iter().for_each(|&(variable, step)| steps[variable.index()] = step);
            fields.set_item("ray", PyArray1::from_vec(py, steps))?;
            ("unbounded", None)
        }
        Explanation::Feasible | Explanation::FeasibleRelaxation => ("feasible", None),
        Explanation::Undecided(status) => ("undecided", Some(*status)),
        _ => ("undecided", None),
    };
    fields.set_item("verdict", verdict)?;
    fields.set_item("shortfall", shortfall.map(|status| status.to_string()))?;
    Ok(fields)
}

fn members(subsystem: &Subsystem, model: &mip_driver::Model) -> PyResult<Vec<MemberFields>> {
    let undecided: HashSet<_> = subsystem.undecided().iter().collect();
    let members = subsystem.members().iter().map(|member| {
        let (kind, index) = kind_and_index(member)?;
        let name = member.name(model).unwrap_or_default().into();
        let formula = member.formula(model).unwrap_or_default();
        Ok(MemberFields { kind, index, name, formula, is_necessary: !undecided.contains(member) })
    });
    members.collect()
}

pub(crate) fn kind_and_index(member: &Member) -> PyResult<(&'static str, usize)> {
    Ok(match *member {
        Member::RowLower(row) => ("row_lower", row.index()),
        Member::RowUpper(row) => ("row_upper", row.index()),
        Member::LowerBound(variable) => ("lower_bound", variable.index()),
        Member::UpperBound(variable) => ("upper_bound", variable.index()),
        Member::Sos(index) => ("sos", index),
        _ => return Err(invalid(format!("the member {member:?} has no kind in Python"))),
    })
}
