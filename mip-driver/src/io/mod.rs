//! File formats: models, solutions and bases, read and written.
//!
//! Input passes through `compression` and `lines`, so a format's reader sees clean lines of UTF-8
//! and every limit is enforced in one place. Only `nl`, which may be binary, has no lines. A reader fills a `draft`, which becomes the model.

mod basis;
mod compression;
mod destination;
mod draft;
mod error;
mod foreign;
mod format;
mod general;
mod keyword;
mod limits;
mod lines;
mod lp;
mod mps;
mod names;
mod nl;
mod number;
mod opb;
mod originals;
#[cfg(feature = "cli")]
mod priorities;
mod reader;
mod relation;
mod remarks;
mod solution;
mod spelling;
mod terms;
mod warnings;

pub use destination::Destination;
pub use error::{ReadError, WriteError};
pub use format::Format;
#[cfg(feature = "cli")]
pub(crate) use nl::{Protocol, Request};
pub(crate) use reader::read_bytes;
pub use reader::{Loaded, Reader};
