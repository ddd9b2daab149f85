//! The inside of the program `fzn-cp-engine`. It is no API, and may change in any version.
//!
//! FlatZinc is [read](read()) into a [`Model`]. Each worker of a [solve](solve()) translates that
//! into an engine of its own.

#![doc(hidden)]

mod error;
mod model;
mod read;
mod register;
mod set;
mod solve;
mod translate;

pub use error::Error;
pub use model::Model;
pub use read::read;
pub use register::register;
pub use solve::{Options, solve};
