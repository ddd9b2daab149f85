//! A solve with Python's callbacks.

use std::sync::Arc;

use mip_driver::{Basis, Event, Point, Relation, Solver, Variable, VariableKind};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Kinds, LooseRow, Terms, statuses_of};
use crate::cluster::PythonCluster;
use crate::incremental::Memory;
use crate::model::Model;
use crate::options::Settings;
use crate::outcome::{Findings, ProgressFields, SharedFindings};
use crate::worker::{self, Caller};

/// An LP with at most this many rows, variables and nonzeros in all is solved before a person could
/// interrupt it.
const SMALL_LP: usize = 10_000;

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
    heuristic: Option<Function>,
    /// An object with the methods that [`PythonCluster`] calls.
    cluster: Option<Function>,
    /// Gets the fields of the result of a solve that an exception has ended.
    salvage: Function,
}

/// The solutions that Python's callbacks hand to a running solve.
#[pyclass(frozen, module = "mip_driver._native")]
pub(crate) struct Proposals(mip_driver::Proposals);

#[pymethods]
impl Proposals {
    #[new]
    fn new() -> Self {
        Self(mip_driver::Proposals::new())
    }

    fn submit(&self, values: Terms<'_>) -> PyResult<()> {
        values.to_vec().map(|values| self.0.submit(values))
    }
}

/// What a solve may be told besides its options: a start, a basis and branching priorities.
#[derive(FromPyObject)]
pub(crate) struct Hints<'py>(
    Option<Terms<'py>>,
    Option<(Kinds<'py>, Kinds<'py>)>,
    Vec<(usize, i32)>,
);

#[pyfunction]
pub(crate) fn solve<'py>(
    model: &Bound<'py, Model>,
    options: Settings,
    hints: Hints<'py>,
    memory: Option<&Bound<'py, Memory>>,
    listener: Listener,
    proposals: Option<&Proposals>,
    is_stopped: Option<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, model) = (model.py(), model.try_borrow()?.shared());
    let (Hints(start, basis, priorities), proposals) = (hints, proposals.map(|of| of.0.clone()));
    let (options, start) = (options.to_options()?, start.as_ref().map(Terms::to_vec).transpose()?);
    let basis = basis.map(|(variables, rows)| {
        PyResult::Ok(Basis::new(statuses_of(&variables)?, statuses_of(&rows)?))
    });
    let (basis, memory) = (basis.transpose()?, memory.map(|memory| Arc::clone(&memory.get().0)));
    let priorities = priorities.into_iter().map(|(at, rank)| (Variable::from_index(at), rank));
    // `listener` outlives the worker's clone, so that Python's objects are released with the GIL.
    let functions = listener.clone();
    let findings = SharedFindings::default();
    let found = findings.clone();
    let is_short = is_small_lp(&model) && functions.lazy_rows.is_none();
    let work = move |caller: &Caller| {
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
        let mut solver = solver.priorities(priorities).on_event(|event| {
            found.note(&event);
            tell(caller, &functions, &event);
        });
        if let Some(proposals) = proposals {
            solver = solver.proposals(proposals);
        }
        if let Some(Function(object)) = functions.cluster.clone() {
            solver = solver.cluster(PythonCluster { object, caller });
        }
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
        if let Some(function) = &functions.heuristic {
            // Python's function hands in its solution through the proposals.
            solver = solver.heuristic(|point| {
                show(caller, function, point, |_| Ok(()));
                Ok(None)
            });
        }
        found.replace(Findings::End(Box::new(solver.solve())));
    };
    let run = match is_short {
        true => worker::run_short(py, is_stopped, work),
        false => worker::run(py, is_stopped, work),
    };
    let fields = findings.take_fields(py);
    if let (Err(_), Ok(fields)) = (&run, &fields) {
        listener.salvage.0.call1(py, (fields,))?;
    }
    run.and(fields)
}

fn is_small_lp(model: &mip_driver::Model) -> bool {
    model.variable_count() + model.row_count() + model.nonzero_count() <= SMALL_LP
        && model.variables().all(|variable| variable.kind == VariableKind::Continuous)
        && model.sets().len() == 0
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
    let rows = show(caller, function, point, |rows| {
        rows.extract::<Vec<LooseRow<'_>>>()?.iter().map(LooseRow::to_relation).collect()
    });
    rows.unwrap_or_default()
}

/// Calls the function with a point, and reads what it returns. `None` if it has raised.
fn show<T: Send + 'static>(
    caller: &Caller,
    function: &Function,
    point: &Point<'_>,
    read: fn(&Bound<'_, PyAny>) -> PyResult<T>,
) -> Option<T> {
    let (Function(function), values) = (function.clone(), point.values.to_vec());
    let (objective, progress) = (point.objective, ProgressFields::from(point.progress));
    caller.ask(move |py| {
        read(&function.bind(py).call1((PyArray1::from_vec(py, values), objective, progress))?)
    })
}
