//! The tolerances that decide what may be reported and what may be discarded.

/// How far a reported solution may miss a row or a bound, before scaling by the side's size.
pub(crate) const FEASIBILITY: f64 = 1e-6;

/// How far an LP value may be from an integer and still not be branched on. The value is rounded
/// and the point checked afterwards, so this decides effort and never correctness.
pub(crate) const INTEGRALITY: f64 = 1e-6;

/// The share of its size by which a number that is not whole may differ from the one that was
/// meant: four units in the last place, for data that were themselves computed.
pub(crate) const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A result whose error is within this many roundings is as good as a number of the model.
pub(crate) const FRESH_ROUNDINGS: f64 = 4.0;

/// What reasoning about integers forgives a row beyond its rounding, so that three times
/// 0.3333333333 reaches 1. It is well inside `FEASIBILITY`, so such a point can be reported.
pub(crate) const TRUNCATION: f64 = FEASIBILITY / 2.0;

/// A violation that may be admitted without thought. It is so far below `FEASIBILITY` that many of
/// them still add up to a solution. It is no ground for discarding a point.
pub(crate) const NEGLIGIBLE: f64 = 1e-9;

/// A computed coefficient this much smaller than its terms is what is left of an exact zero. The
/// share is above `ROUNDING` because the terms have been through a factorisation or a substitution.
pub(crate) const CANCELLATION: f64 = 1e-12;

/// Bounds and sides of this size or more are infinite, as in the MPS files of other solvers.
pub(crate) const INFINITE: f64 = 1e20;

/// Integers up to this size are exact in an `f64`.
pub(crate) const LARGEST_EXACT_INTEGER: f64 = 9_007_199_254_740_992.0;

/// By how much a bound may miss another before the two prove that there is no solution.
pub(crate) fn infeasibility_margin(bound: f64) -> f64 {
    FEASIBILITY + FRESH_ROUNDINGS * rounding(bound)
}

/// The error of a number of the model.
#[inline]
pub(super) fn rounding(value: f64) -> f64 {
    let is_exact = (value as i64) as f64 == value && value.abs() < LARGEST_EXACT_INTEGER;
    if is_exact || value.is_infinite() { 0.0 } else { ROUNDING * value.abs() }
}

/// The violation allowed of a bound with the value `side`, or of a row that has this side once the
/// terms of its integers have been moved there.
pub(crate) fn allowed_violation(side: f64) -> f64 {
    FEASIBILITY * side.abs().max(1.0)
}
