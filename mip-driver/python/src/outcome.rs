//! What a solve has found. Records cross as dictionaries of the Python classes' fields.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use mip_driver::{Event, Outcome, Progress, SolveError, Statistics, Status};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::codes_of;
use crate::errors::{invalid, unsolvable};

/// What a solve has to show so far. An exception may end the wait for it at any time.
#[derive(Default)]
pub(crate) enum Findings {
    #[default]
    Nothing,
    /// The best solution's objective and values, and the state of the search when it was found.
    Incumbent(f64, Vec<f64>, ProgressFields),
    End(Box<Result<Outcome, SolveError>>),
}

#[derive(Clone, Default)]
pub(crate) struct SharedFindings(Arc<Mutex<Findings>>);

impl SharedFindings {
    pub(crate) fn replace(&self, findings: Findings) -> Findings {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), findings)
    }

    pub(crate) fn note(&self, event: &Event<'_>) {
        if let Event::Incumbent { solution, progress, .. } = *event {
            let values = solution.values().to_vec();
            self.replace(Findings::Incumbent(solution.objective(), values, progress.into()));
        }
    }

    pub(crate) fn take_fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        match self.replace(Findings::Nothing) {
            Findings::Nothing => Err(invalid("the solve has no result")),
            Findings::Incumbent(objective, values, progress) => {
                incumbent_fields(py, objective, values, &progress)
            }
            Findings::End(outcome) => outcome_fields(py, outcome.map_err(unsolvable)?),
        }
    }
}

#[derive(IntoPyObject)]
pub(crate) struct ProgressFields {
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

/// The result of a solve that is slow to end after its interrupt.
fn incumbent_fields<'py>(
    py: Python<'py>,
    objective: f64,
    values: Vec<f64>,
    progress: &ProgressFields,
) -> PyResult<Bound<'py, PyDict>> {
    let &ProgressFields { seconds, nodes, lp_iterations, bound, gap, .. } = progress;
    let fields = PyDict::new(py);
    fields.set_item("status", Status::Interrupted.to_string())?;
    fields.set_item("solutions", [(objective, PyArray1::from_vec(py, values))])?;
    fields.set_item("bound", bound)?;
    fields.set_item("gap", gap)?;
    for absent in ["duals", "reduced_costs", "basis", "ranging"] {
        fields.set_item(absent, py.None())?;
    }
    let statistics = StatisticsFields { seconds, nodes, lp_iterations, ..Default::default() };
    fields.set_item("statistics", statistics)?;
    Ok(fields)
}

#[derive(Default, IntoPyObject)]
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
