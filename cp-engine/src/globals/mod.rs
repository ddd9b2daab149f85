//! Global constraints, one file each: the method of [`Engine`](crate::Engine) that states it, and
//! whatever propagates it.
//!
//! A constraint is stated in clauses, cliques and differences where those are as strong, since they
//! are faster and their literals give the search something to learn about. The rest are
//! [`Propagator`](crate::Propagator)s. Each rule reasons about its arguments one by one, so a
//! variable may stand in several of them.

mod absolute;
mod all_different;
mod all_different_except;
mod bin_packing;
mod cardinality;
mod circuit;
mod count;
mod division;
mod element;
mod extremum;
mod increasing;
mod inverse;
mod lexicographic;
mod member;
mod power;
mod product;
mod regular;
mod scheduling;
mod subcircuit;
mod support;
mod table;
mod value_precedence;
mod xor;

pub use scheduling::Task;
