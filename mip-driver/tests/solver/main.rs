//! Solving, through the library's public interface.

pub mod agreement;
mod building;
mod callbacks;
mod duals;
mod explain;
mod lattice;
mod limits;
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
