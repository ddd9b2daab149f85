//! The solutions that searches share, and the checker that admits them.

mod gate;
mod incumbent;
mod pool;

pub(crate) use gate::{Callbacks, Gate};
pub(crate) use incumbent::{Incumbent, Keeper, Recipient};
pub(crate) use pool::Pool;
