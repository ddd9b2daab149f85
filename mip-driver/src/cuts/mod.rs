//! Cutting planes. Every cut rests on rows and global bounds alone, so it holds in the whole tree.
//!
//! [`Separator`] is the face of this module. Most of its techniques differ only in how they choose
//! a combination of LP rows (`gomory`, `path`, `zero_half`). The `generator` rewrites such a
//! combination over nonnegative variables (`substitution`), rounds or lifts it (`mir`, `cover`,
//! `flow_cover`, `mixing`), and makes the result safe (`finish`). Cliques and implied bounds come
//! straight from the problem's structure. All cuts meet in the `pool`, where `selection` picks the
//! few that enter the LP. [`Rounds`] says when to stop, and [`Ageing`] takes idle cuts out again.

mod accumulator;
mod ageing;
mod base_row;
mod clique;
mod cover;
mod cut;
mod effort;
mod exact_bounds;
mod finish;
mod flow_cover;
mod generator;
mod gomory;
mod implied_bound;
mod mir;
mod mixing;
mod path;
mod pool;
mod rounds;
mod selection;
mod separator;
mod slack_form;
mod star;
mod structure;
mod substitution;
#[cfg(test)]
mod tests;
mod variable_bounds;
mod zero_half;

pub(crate) use ageing::Ageing;
pub(crate) use cut::Cut;
pub(crate) use rounds::Rounds;
pub(crate) use separator::Separator;
