//! What is left of a search as plain data, and the file that holds it.
//!
//! Open nodes speak of the columns of the problem after all presolves and restarts, so that problem
//! is stored with them. Presolve's steps are not. The way back is one linear [`Definition`] for each
//! of the model's variables, which a later release can use whatever its own presolve does.

mod content;
mod file;
mod fingerprint;
mod validate;
mod writer;

pub(crate) use content::{
    Checkpoint, Definition, Inequality, MeanGain, NodeSet, OpenNode, Place, PlainProblem,
    Remainder, SavedSearch,
};
pub(crate) use file::{error_in, read};
pub(crate) use writer::Writer;
