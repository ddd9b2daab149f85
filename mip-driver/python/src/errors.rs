//! The solver's errors as Python's ordinary exceptions.

use std::fmt::Display;
use std::io;

use mip_driver::{ReadError, WriteError};
use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

pub(crate) fn invalid(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub(crate) fn unreadable(error: ReadError) -> PyErr {
    match &error {
        ReadError::Io { cause, .. } => os_error(cause, &error),
        _ => invalid(error),
    }
}

pub(crate) fn unwritable(error: WriteError) -> PyErr {
    match error.cause.kind() {
        io::ErrorKind::InvalidInput => invalid(error),
        _ => os_error(&error.cause, &error),
    }
}

/// The subclass of `OSError` that fits the cause, with a message that names the file.
fn os_error(cause: &io::Error, message: impl Display) -> PyErr {
    io::Error::new(cause.kind(), message.to_string()).into()
}
