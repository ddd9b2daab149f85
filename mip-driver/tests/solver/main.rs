//! Solving, through the library's public interface.

pub mod agreement;
mod limits;
mod models;
mod options;
mod rapid;
mod seeded;
