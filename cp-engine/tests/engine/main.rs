//! The engine, through its public interface.

mod borrowing;
mod custom;
mod long_searches;
mod misuse;
mod solving;
