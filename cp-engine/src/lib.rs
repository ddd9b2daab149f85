#![doc = include_str!("tutorial.md")]

#[cfg(any(test, feature = "audit"))]
#[doc(hidden)]
pub mod audit;
mod conflict;
mod domain;
mod engine;
mod history;
mod model;
mod propagate;
mod search;

pub use domain::{AnyVar, Bound, Failure, MAX_VALUE, RealVar, Side, Trailed, Var};
pub use engine::{Core, Engine, Error, Outcome, Scope, Solution, Solver, Status};
pub use model::{Expression, Relation};
pub use propagate::{Explanation, Inference, Propagator};
pub use search::{
    Branching, Interrupt, Limits, Node, Phase, Refuted, Restarts, SearchResult, Statistics,
    Strategy,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
