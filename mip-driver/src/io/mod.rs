//! File formats: models and solutions, read and written.
//!
//! Input passes through `compression` and `lines`, so a format's reader sees clean lines of UTF-8
//! and every limit is enforced in one place. A reader fills a `draft`, which becomes the model.

mod compression;
mod draft;
mod error;
mod limits;
mod lines;
mod mps;
mod names;
mod number;
mod reader;
mod warnings;

pub use error::ReadError;
pub use reader::{Loaded, Reader};
