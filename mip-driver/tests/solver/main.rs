//! Solving, through the library's public interface.

pub mod agreement;
mod limits;
mod models;
mod numerics;
mod options;
mod paper;
mod rapid;
mod seeded;
