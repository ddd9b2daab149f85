//! The tolerances that decide what counts as a solution.

/// How far a reported solution may miss a row or a bound, before scaling by the side's size.
pub(crate) const FEASIBILITY: f64 = 1e-6;

/// How far an LP value may be from an integer and still not be branched on. The value is rounded
/// and the point checked afterwards, so this decides effort and never correctness.
pub(crate) const INTEGRALITY: f64 = 1e-6;

/// Bounds and sides of this size or more are infinite, as in the MPS files of other solvers.
pub(crate) const INFINITE: f64 = 1e20;

/// Integers up to this size are exact in an `f64`.
pub(crate) const LARGEST_EXACT_INTEGER: f64 = 9_007_199_254_740_992.0;

/// The violation allowed of a row side or a bound with the value `side`.
pub(crate) fn allowed_violation(side: f64) -> f64 {
    FEASIBILITY * side.abs().max(1.0)
}
