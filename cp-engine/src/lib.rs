#![doc = include_str!("tutorial.md")]

#[cfg(any(test, all(fuzzing, feature = "checker")))]
#[doc(hidden)]
pub mod audit;
#[cfg(any(test, feature = "checker"))]
mod checker;
mod conflict;
mod domain;
mod engine;
mod globals;
mod history;
mod model;
mod propagate;
mod search;

#[cfg(any(test, feature = "checker"))]
pub use checker::{Checker, Counterexample};
pub use domain::{AnyVar, Bound, Failure, MAX_VALUE, RealVar, Side, Trailed, Var};
pub use engine::{Core, Engine, Error, Outcome, Scope, Solution, Solver, Status};
pub use globals::Task;
pub use model::{Expression, Relation};
pub use propagate::{Explanation, Inference, Priority, Propagator};
pub use search::{
    Branching, Interrupt, Limits, Node, Phase, Refuted, Restarts, SearchResult, Statistics,
    Strategy,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
