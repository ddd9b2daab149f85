//! Python's `Options` as the solver's.

use std::path::PathBuf;
use std::time::Duration;

use mip_driver::{LpMethod, Options, Rapid};
use pyo3::prelude::*;

use crate::errors::invalid;

/// The attributes of Python's `Options`.
#[derive(FromPyObject)]
pub(crate) struct Settings {
    time_limit: Option<f64>,
    node_limit: Option<u64>,
    gap: f64,
    absolute_gap: f64,
    cutoff: Option<f64>,
    target: Option<f64>,
    solution_limit: Option<u64>,
    feasibility_tolerance: f64,
    integrality_tolerance: f64,
    seed: u64,
    threads: Option<usize>,
    rapid: String,
    relax: bool,
    kept_solutions: usize,
    duals: bool,
    ranging: bool,
    lp_method: String,
    checkpoint: Option<PathBuf>,
    checkpoint_interval: f64,
    resume: Option<PathBuf>,
    #[pyo3(attribute("_tuning_as_text"))]
    tuning: Vec<(String, String)>,
}

impl Settings {
    pub(crate) fn to_options(&self) -> PyResult<Options> {
        let mut options = Options::new()
            .gap(self.gap)
            .absolute_gap(self.absolute_gap)
            .feasibility_tolerance(self.feasibility_tolerance)
            .integrality_tolerance(self.integrality_tolerance)
            .seed(self.seed)
            .rapid(rapid(&self.rapid)?)
            .relax(self.relax)
            .kept_solutions(self.kept_solutions)
            .duals(self.duals)
            .ranging(self.ranging)
            .lp_method(lp_method(&self.lp_method)?);
        // More seconds than a duration can hold are no limit.
        if let Some(Ok(limit)) = self.time_limit.map(Duration::try_from_secs_f64) {
            options = options.time_limit(limit);
        }
        if let Some(limit) = self.node_limit {
            options = options.node_limit(limit);
        }
        if let Some(limit) = self.solution_limit {
            options = options.solution_limit(limit);
        }
        if let Some(cutoff) = self.cutoff {
            options = options.cutoff(cutoff);
        }
        if let Some(target) = self.target {
            options = options.target(target);
        }
        if let Some(threads) = self.threads {
            options = options.threads(threads);
        }
        let interval = Duration::try_from_secs_f64(self.checkpoint_interval);
        options = options.checkpoint_interval(interval.unwrap_or(Duration::MAX));
        options = self.checkpoint.iter().fold(options, Options::checkpoint);
        options = self.resume.iter().fold(options, Options::resume);
        for (key, value) in &self.tuning {
            options = options.set(key, value).map_err(invalid)?;
        }
        options.validate().map_err(invalid)?;
        Ok(options)
    }
}

fn rapid(name: &str) -> PyResult<Rapid> {
    match name {
        "off" => Ok(Rapid::Off),
        "paper" => Ok(Rapid::Paper),
        "auto" => Ok(Rapid::Auto),
        _ => Err(invalid(format!("`rapid` must be 'off', 'paper' or 'auto', not '{name}'"))),
    }
}

fn lp_method(name: &str) -> PyResult<LpMethod> {
    match name {
        "auto" => Ok(LpMethod::Auto),
        "dual" => Ok(LpMethod::Dual),
        "primal" => Ok(LpMethod::Primal),
        "barrier" => Ok(LpMethod::Barrier),
        _ => Err(invalid(format!(
            "`lp_method` must be 'auto', 'dual', 'primal' or 'barrier', not '{name}'"
        ))),
    }
}

#[pyfunction]
pub(crate) fn check_options(options: Settings) -> PyResult<()> {
    options.to_options().map(drop)
}
