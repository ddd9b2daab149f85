//! Why a solve fails.

use std::error::Error;
use std::io;
use std::sync::Arc;

use super::{OptionError, Outcome};
use crate::model::ModelError;

/// What a callback returns to end the solve with [`SolveError::Aborted`].
pub type CallbackError = Box<dyn Error + Send + Sync>;

/// Why a solve gave no [`Outcome`]. An infeasible model or a limit is no error, but a status.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// An option has a value that it cannot take.
    #[error(transparent)]
    Option(#[from] OptionError),
    /// The start or the known solution does not fit the model.
    #[error(transparent)]
    Values(#[from] ModelError),
    /// A callback returned a row that the model could not take, which ended the solve.
    #[error("a callback returned a bad row: {cause}")]
    #[non_exhaustive]
    Callback {
        /// What is wrong with the row.
        cause: ModelError,
        /// What the solve had achieved, as if it had been interrupted.
        outcome: Box<Outcome>,
    },
    /// One of the solver's threads panicked, which is a fault of the solver's.
    #[error("a thread of the solver panicked: {message}")]
    #[non_exhaustive]
    Panic {
        /// The panic's message.
        message: String,
        /// What the solve had achieved, as if it had been interrupted.
        outcome: Box<Outcome>,
    },
    /// A callback returned an error, or handed in values that do not fit the model.
    #[error("a callback failed: {cause}")]
    #[non_exhaustive]
    Aborted {
        /// The callback's own error, or a [`ModelError`] for the values.
        cause: Arc<dyn Error + Send + Sync>,
        /// What the solve had achieved, as if it had been interrupted.
        outcome: Box<Outcome>,
    },
    /// The checkpoint to resume cannot be read or does not fit, or a new one cannot be written.
    #[error("cannot use the checkpoint {file}: {cause}")]
    #[non_exhaustive]
    Checkpoint {
        /// The file's name.
        file: String,
        /// What the system reported. The kind is `InvalidData` for a file that is damaged or
        /// belongs to another solve, and `InvalidInput` for a solve that cannot have checkpoints.
        cause: Arc<io::Error>,
    },
}
