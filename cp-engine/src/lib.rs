//! A clause-learning constraint engine over 64-bit integer and real intervals.
//!
//! Every fact is a [`Bound`], `x ≥ v`. Propagators tighten bounds on one trail, and each failure is
//! turned into a disjunction of bounds that keeps the search from repeating it.
//!
//! ```
//! use cp_engine::{Engine, Limits, Status, Strategy};
//!
//! // Pay exactly 63 with as few coins of 1, 10 and 25 as possible.
//! let mut engine = Engine::new();
//! let (ones, tens) = (engine.new_integer(0..)?, engine.new_integer(0..)?);
//! let quarters = engine.new_integer(0..)?;
//! engine.add_linear(&[(ones, 1), (tens, 10), (quarters, 25)], 63..=63)?;
//! engine.set_objective(&[(ones, 1), (tens, 1), (quarters, 1)])?;
//!
//! let outcome = engine.solve(Strategy::new(), Limits::new());
//! assert_eq!(outcome.status, Status::Optimal);
//! assert_eq!(outcome.solution.map(|best| (best.objective(), best.value(quarters))), Some((6, 2)));
//! # Ok::<(), cp_engine::Error>(())
//! ```
//!
//! A search of your own, such as a branch-and-cut tree, can live on the same trail: see
//! [`Engine::switch_to`], [`Engine::apply_lemma`] and [`Engine::borrow`].

#[cfg(any(test, feature = "audit"))]
#[doc(hidden)]
pub mod audit;
mod conflict;
mod domain;
mod engine;
mod history;
mod propagate;
mod search;

pub use domain::{AnyVar, Bound, Failure, MAX_VALUE, RealVar, Trailed, Var};
pub use engine::{Engine, Error, Outcome, Scope, Solution, Status};
pub use propagate::{Explanation, Inference, Propagator};
pub use search::{Branching, Limits, Phase, Refuted, Restarts, SearchResult, Statistics, Strategy};
