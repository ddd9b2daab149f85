//! The engine, through its public interface.

mod agreement;
mod borrowing;
mod custom;
mod cycles;
mod globals;
mod long_searches;
mod misuse;
mod modelling;
mod optimising;
mod solving;
