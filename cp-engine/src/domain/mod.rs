//! Variables, their bounds, and the trail that records how each bound came about.

mod reason;
mod side;
mod store;
mod trailed;
mod var;

pub use reason::Failure;
pub(crate) use reason::Reason;
pub(crate) use side::Sealed;
pub use side::Side;
pub(crate) use store::{Domains, Entry, Level, Position};
pub use trailed::Trailed;
pub(crate) use trailed::TrailedValues;
pub use var::{AnyVar, Bound, MAX_VALUE, RealVar, Var};
pub(crate) use var::{UNBOUNDED, decode_real, encode_real};
