//! `mip_driver._native`, the private half of the Python package.
//!
//! It only carries values across: the Python half checks and converts the arguments, and gives the
//! results their types. `_native.pyi` describes this module and changes with it.

mod arrays;
mod cluster;
mod command;
mod errors;
mod explain;
mod files;
mod functions;
#[cfg(target_os = "linux")]
mod huge_pages;
mod incremental;
mod model;
mod names;
mod objectives;
mod options;
mod outcome;
mod repair;
mod snapshot;
mod solve;
mod sparse;
mod worker;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use crate::{
        cluster::ClusterWorker,
        command::run_command,
        explain::explain,
        files::{read, write},
        functions::add_function,
        incremental::{Memory, add_column, remove_rows_in_place, remove_variables_in_place},
        model::Model,
        objectives::{objectives, set_objectives},
        options::check_options,
        repair::repair,
        snapshot::{indicators, matrix, rows, sets, variables},
        solve::{Proposals, solve},
    };
}
