//! The command line, which the wheel installs as `mip-driver`.

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command and ends the process. The first argument is the program's name.
#[pyfunction]
pub(crate) fn run_command(py: Python<'_>, arguments: Vec<OsString>) {
    py.detach(|| {
        mip_driver::cli::run(arguments);
    });
}
