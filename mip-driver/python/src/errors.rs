//! The solver's errors as Python's ordinary exceptions.

use std::fmt::Display;
use std::io;

use mip_driver::{ReadError, SolveError, WriteError};
use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyValueError};

pub(crate) fn invalid(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub(crate) fn unreadable(error: ReadError) -> PyErr {
    match &error {
        ReadError::Io { cause, file, .. } => os_error(cause, file, &error),
        _ => invalid(error),
    }
}

pub(crate) fn unwritable(error: WriteError) -> PyErr {
    match error.cause.kind() {
        io::ErrorKind::InvalidInput => invalid(error),
        _ => os_error(&error.cause, &error.file, &error),
    }
}

pub(crate) fn unsolvable(error: SolveError) -> PyErr {
    use io::ErrorKind::{InvalidData, InvalidInput};
    match &error {
        SolveError::Checkpoint { cause, file, .. }
            if !matches!(cause.kind(), InvalidData | InvalidInput) =>
        {
            os_error(cause, file, &error)
        }
        _ => invalid(error),
    }
}

/// The subclass of `OSError` that fits the cause. It names the file, and has an `errno` if the
/// system gave one.
fn os_error(cause: &io::Error, file: &str, message: impl Display) -> PyErr {
    match cause.raw_os_error().filter(|_| cfg!(unix)) {
        Some(number) => PyOSError::new_err((number, cause.to_string(), file.to_owned())),
        None => io::Error::new(cause.kind(), message.to_string()).into(),
    }
}
