//! A solve with Python's callbacks. Records cross as dictionaries of the Python classes' fields.

use std::collections::BTreeMap;
use std::sync::Arc;

use mip_driver::{Basis, Event, Outcome, Point, Progress, Relation, Solver, Statistics};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Kinds, LooseRow, Terms, codes_of, statuses_of};
use crate::errors::invalid;
use crate::incremental::Memory;
use crate::model::Model;
use crate::options::Settings;
use crate::worker::{self, Caller};

/// A Python function that the worker can pass around without the GIL.
#[derive(Clone, FromPyObject)]
struct Function(#[pyo3(from_py_with = share)] Arc<Py<PyAny>>);

fn share(function: &Bound<'_, PyAny>) -> PyResult<Arc<Py<PyAny>>> {
    Ok(Arc::new(function.clone().unbind()))
}

/// The attributes of Python's `Listener`. An event that has no function costs no thread switch.
#[derive(Clone, FromPyObject)]
pub(crate) struct Listener {
    note: Option<Function>,
    warning: Option<Function>,
    progress: Option<Function>,
    incumbent: Option<Function>,
    lazy_rows: Option<Function>,
    user_cuts: Option<Function>,
}

#[derive(IntoPyObject)]
struct ProgressFields {
    seconds: f64,
    nodes: u64,
    open_nodes: u64,
    lp_iterations: u64,
    objective: Option<f64>,
    bound: Option<f64>,
    gap: Option<f64>,
}

impl From<&Progress> for ProgressFields {
    fn from(progress: &Progress) -> Self {
        let &Progress { nodes, open_nodes, lp_iterations, objective, bound, .. } = progress;
        let (seconds, gap) = (progress.time.as_secs_f64(), progress.gap());
        Self { seconds, nodes, open_nodes, lp_iterations, objective, bound, gap }
    }
}

#[pyfunction]
pub(crate) fn solve<'py>(
    model: &Bound<'py, Model>,
    options: Settings,
    start: Option<Terms<'py>>,
    basis: Option<(Kinds<'py>, Kinds<'py>)>,
    memory: Option<&Bound<'py, Memory>>,
    listener: Listener,
    is_stopped: Option<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, model) = (model.py(), model.try_borrow()?.shared());
    let (options, start) = (options.to_options()?, start.as_ref().map(Terms::to_vec).transpose()?);
    let basis = basis.map(|(variables, rows)| {
        PyResult::Ok(Basis::new(statuses_of(&variables)?, statuses_of(&rows)?))
    });
    let (basis, memory) = (basis.transpose()?, memory.map(|memory| Arc::clone(&memory.get().0)));
    // `listener` outlives the worker's clone, so that Python's objects are released with the GIL.
    let functions = listener.clone();
    let outcome = worker::run(py, is_stopped, move |caller| {
        let options = options.interrupt(caller.interrupt.clone());
        // A solve that begins while another one has the memory does without it.
        let mut incremental = memory.as_ref().and_then(|memory| memory.try_lock().ok());
        let solver = match incremental.as_deref_mut() {
            Some(incremental) => {
                mip_driver::Model::clone_from(incremental, &model);
                incremental.solver(&options)
            }
            None => Solver::new(&model, &options),
        };
        let mut solver = solver.on_event(|event| drop(tell(caller, &functions, &event)));
        if let Some(basis) = basis {
            solver = solver.basis(basis);
        }
        if let Some(start) = start {
            solver = solver.start(start);
        }
        if let Some(function) = &functions.lazy_rows {
            solver = solver.lazy_rows(|point| ask_for_rows(caller, function, point));
        }
        if let Some(function) = &functions.user_cuts {
            solver = solver.user_cuts(|point| ask_for_rows(caller, function, point));
        }
        solver.solve()
    })?;
    outcome_fields(py, outcome.map_err(invalid)?)
}

/// `None` if nobody heard of the event.
fn tell(caller: &Caller, listener: &Listener, event: &Event<'_>) -> Option<Py<PyAny>> {
    let tell_text = |Function(function), text: &str| {
        let text = text.to_owned();
        caller.ask(move |py| function.call1(py, (text,)))
    };
    match *event {
        Event::Note(text) => tell_text(listener.note.clone()?, text),
        Event::Warning(text) => tell_text(listener.warning.clone()?, text),
        Event::Progress(progress) => {
            let (function, progress) = (listener.progress.clone()?, ProgressFields::from(progress));
            caller.ask(move |py| function.0.call1(py, (progress,)))
        }
        Event::Incumbent { solution, finder, progress, .. } => {
            let (function, finder) = (listener.incumbent.clone()?, finder.to_owned());
            let (values, objective) = (solution.values().to_vec(), solution.objective());
            let progress = ProgressFields::from(progress);
            caller.ask(move |py| {
                function.0.call1(py, (PyArray1::from_vec(py, values), objective, progress, finder))
            })
        }
        _ => None,
    }
}

/// If the function raises, there are no rows, and the interrupt keeps the point from being accepted.
fn ask_for_rows(caller: &Caller, function: &Function, point: &Point<'_>) -> Vec<Relation> {
    let (Function(function), values) = (function.clone(), point.values.to_vec());
    let (objective, progress) = (point.objective, ProgressFields::from(point.progress));
    let rows = caller.ask(move |py| {
        let rows =
            function.bind(py).call1((PyArray1::from_vec(py, values), objective, progress))?;
        rows.extract::<Vec<LooseRow<'_>>>()?.iter().map(LooseRow::to_relation).collect()
    });
    rows.unwrap_or_default()
}

fn outcome_fields(py: Python<'_>, outcome: Outcome) -> PyResult<Bound<'_, PyDict>> {
    let array = |values: &[f64]| PyArray1::from_slice(py, values);
    let solutions = outcome.solution.iter().chain(&outcome.other_solutions);
    let solutions = solutions.map(|solution| (solution.objective(), array(solution.values())));
    let duals = outcome.duals.as_ref();
    let fields = PyDict::new(py);
    fields.set_item("status", outcome.status.to_string())?;
    fields.set_item("solutions", solutions.collect::<Vec<_>>())?;
    fields.set_item("bound", outcome.bound)?;
    fields.set_item("gap", outcome.gap())?;
    fields.set_item("duals", duals.map(|duals| array(&duals.rows)))?;
    fields.set_item("reduced_costs", duals.map(|duals| array(&duals.reduced_costs)))?;
    let codes = |statuses| PyArray1::from_vec(py, codes_of(statuses));
    fields.set_item(
        "basis",
        outcome.basis.as_ref().map(|basis| (codes(&basis.variables), codes(&basis.rows))),
    )?;
    fields.set_item("farkas_ray", outcome.farkas_ray.as_deref().map(array))?;
    let ends = |ranges: &[(f64, f64)]| {
        PyArray1::from_iter(py, ranges.iter().flat_map(|&(least, most)| [least, most]))
    };
    fields.set_item(
        "ranging",
        outcome.ranging.map(|ranging| (ends(&ranging.costs), ends(&ranging.sides))),
    )?;
    fields.set_item("statistics", StatisticsFields::from(outcome.statistics))?;
    Ok(fields)
}

#[derive(IntoPyObject)]
struct StatisticsFields {
    seconds: f64,
    nodes: u64,
    lp_iterations: u64,
    times: BTreeMap<&'static str, f64>,
    rapid: BTreeMap<&'static str, u64>,
    counters: BTreeMap<&'static str, u64>,
}

impl From<Statistics> for StatisticsFields {
    fn from(statistics: Statistics) -> Self {
        let Statistics { time, nodes, lp_iterations, times, rapid, counters, .. } = statistics;
        let times = times.parts().map(|(part, time)| (part, time.as_secs_f64())).collect();
        let rapid = BTreeMap::from([
            ("calls", rapid.calls),
            ("conflicts", rapid.conflicts),
            ("bounds", rapid.bounds),
            ("solutions", rapid.solutions),
            ("solved_nodes", rapid.solved_nodes),
        ]);
        Self { seconds: time.as_secs_f64(), nodes, lp_iterations, times, rapid, counters }
    }
}
