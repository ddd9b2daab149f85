//! Why a file could not be read or written.

use std::io;
use std::path::Path;

use crate::control::Status;
use crate::model::ModelError;

/// A message shows at most this many characters of a line or a name.
const EXCERPT_LENGTH: usize = 100;

/// Why a file could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The file could not be opened, read or unpacked.
    #[error("cannot read {file}: {cause}")]
    #[non_exhaustive]
    Io {
        /// The file's name.
        file: String,
        /// What the system or the decompressor reported.
        cause: io::Error,
    },
    /// The text is malformed, ambiguous, not linear, or beyond a limit.
    #[error("{}: {cause}{}", place(file, *line), quotation(text))]
    #[non_exhaustive]
    Invalid {
        /// The file's name.
        file: String,
        /// The line's number, counted from 1. It is 0 for a file with no lines.
        line: u64,
        /// The start of the offending line, where it is known.
        text: String,
        /// What is wrong.
        cause: String,
    },
    /// A time limit, a memory limit or an interrupt ended the reading.
    #[error("reading ended early with the status {0}")]
    Stopped(Status),
}

/// Why a file could not be written. An earlier file of its name is left as it was.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {file}: {cause}")]
#[non_exhaustive]
pub struct WriteError {
    /// The file's name.
    pub file: String,
    /// What the system reported, or why the format cannot hold the model.
    pub cause: io::Error,
}

impl WriteError {
    pub(super) fn new(path: &Path, cause: io::Error) -> Self {
        Self { file: path.display().to_string(), cause }
    }
}

/// A [`ReadError`] that does not know its file yet.
#[derive(Debug)]
pub(super) enum Fault {
    /// What is wrong with the current line.
    Here(String),
    /// What is wrong with the line of this number.
    At(u64, String),
    Io(io::Error),
    Stopped(Status),
}

impl Fault {
    /// The same fault, laid to the line of this number.
    pub(super) fn at(self, line: u64) -> Self {
        match self {
            Self::Here(cause) => Self::At(line, cause),
            other => other,
        }
    }
}

impl From<ModelError> for Fault {
    fn from(error: ModelError) -> Self {
        Self::Here(error.to_string())
    }
}

/// An `Err` that lays the formatted cause to the current line.
macro_rules! refuse {
    ($($cause:tt)*) => {
        Err($crate::io::error::Fault::Here(format!($($cause)*)))
    };
}
pub(super) use refuse;

/// The start of `text`, safe to print on a terminal.
pub(super) fn excerpt(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut excerpt: String = characters.by_ref().take(EXCERPT_LENGTH).collect();
    if characters.next().is_some() {
        excerpt.push_str("...");
    }
    excerpt
}

/// A word of the input as a message shows it.
pub(super) fn quoted(word: &str) -> String {
    format!("`{}`", excerpt(word))
}

pub(super) fn place(file: &str, line: u64) -> String {
    if line == 0 { file.into() } else { format!("{file}, line {line}") }
}

fn quotation(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("\n    {text}") }
}
