//! Solving, through the library's public interface.

pub mod agreement;
mod building;
mod callbacks;
mod checkpoints;
mod controls;
mod duals;
mod explain;
mod general;
mod heuristics;
mod incremental;
mod lattice;
mod limits;
mod lp_methods;
mod models;
mod numerics;
mod objectives;
mod options;
mod paper;
mod pool;
mod proposals;
mod rapid;
mod repair;
mod restated;
mod seeded;
mod starts;
mod threads;
