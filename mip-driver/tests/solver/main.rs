//! Solving, through the library's public interface.

pub mod agreement;
mod building;
mod callbacks;
mod duals;
mod explain;
mod heuristics;
mod incremental;
mod lattice;
mod limits;
mod lp_methods;
mod models;
mod numerics;
mod options;
mod paper;
mod pool;
mod rapid;
mod restated;
mod seeded;
mod starts;
mod threads;
