//! The rule for floating point, and the arithmetic that keeps it. There are two margins.
//!
//! **What is reported** may miss a row by [`allowed_violation`](tolerance::allowed_violation).
//!
//! **What is discarded** is discarded by proof. No reduction, cut, conflict or pruned node removes a
//! point that is feasible up to the [rounding](tolerance::ROUNDING) of the data. So whatever is
//! derived from the data is a [`Sum`], which carries that error along, and a conclusion is drawn
//! from the end of its range that removes less. Integers below 2^53 bring no error.

pub(crate) mod decimal;
mod matrix;
mod side;
mod sum;
pub(crate) mod tolerance;
mod whole;

pub(crate) use matrix::{SparseMatrix, SparseView};
pub(crate) use side::Side;
pub(crate) use sum::{Sum, add_product, same_ratio};
pub(crate) use whole::{
    floor, gcd, integral_scale, is_in_exact_range, is_whole, is_whole_or_infinite,
    nearly_integral_scale, nearly_whole,
};
