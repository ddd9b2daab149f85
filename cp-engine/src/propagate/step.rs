//! When a row may move a bound. Skipping a move loses no solution, and a row still fails when it
//! is violated.
//!
//! Rows such as `x < y` and `y < x` would move a wide domain one step at a time, for ever as far as
//! a user can tell. So a bound has a budget of small moves on each level. Past it, a move must cut
//! off a good share of the domain, and there can be only so many of those.

use crate::domain::{Bound, Domains, Failure, MAX_VALUE, Reason, UNBOUNDED, Var};

/// Enough for honest chains of precedences, which move a bound once for each path that reaches it.
const SMALL_INTEGER_MOVES: u32 = 100;

/// Real bounds converge without end, and their late moves rarely decide anything.
const REAL_MOVES: u32 = 20;

/// The share of its domain that a real bound must cut off, as in other MIP solvers.
const REAL_SHARE: f64 = 0.05;

/// A real bound moves by at least this times its size, well above the rounding of a row.
const SMALLEST_REAL_MOVE: f64 = 1e-5;

/// A derived real bound beyond this says nothing and would swamp the sums that it enters.
const LARGEST_REAL_BOUND: f64 = 1e15;

/// The lower bound to give an integer that is proved to be at least `proved`, if any.
pub(super) fn integer_move(var: Var, proved: i128, domains: &Domains) -> Option<i64> {
    let (lower, upper) = (domains.lower(var), domains.upper(var));
    let new = i64::try_from(proved.min(MAX_VALUE.into())).ok()?;
    if new <= lower || new < -MAX_VALUE {
        return None;
    }
    let is_large =
        || lower != UNBOUNDED && new.abs_diff(lower) >= upper.abs_diff(lower).div_ceil(2);
    (domains.moves(var) < SMALL_INTEGER_MOVES || is_large()).then_some(new)
}

/// Like [`integer_move`], for a propagator that fails only by inferring: what is proved beyond the
/// upper bound gives a bound that is false. A missing upper bound is then taken as [`MAX_VALUE`].
#[inline]
pub(super) fn checked_move(
    var: Var,
    proved: i128,
    domains: &mut Domains,
) -> Result<Option<Bound>, Failure> {
    if proved <= domains.lower(var).into() {
        return Ok(None);
    }
    if proved <= domains.upper(var).min(MAX_VALUE).into() {
        return Ok(integer_move(var, proved, domains).map(|value| var.at_least(value)));
    }
    domains.infer(var.at_most(MAX_VALUE), Reason::Range)?;
    Ok(Some(var.at_least(domains.upper(var) + 1)))
}

/// The least move of a real bound that is worth making, in a domain from `lower` to `upper`.
pub(super) fn least_real_move(lower: f64, upper: f64) -> f64 {
    let size = lower.abs().min(upper.abs()).max(1.0);
    let width = if (upper - lower).is_finite() { upper - lower } else { 0.0 };
    (REAL_SHARE * width).max(SMALLEST_REAL_MOVE * size)
}

/// Whether to give a real the lower bound `proved`.
pub(super) fn is_real_move(var: Var, proved: f64, domains: &Domains) -> bool {
    let (lower, upper) = (domains.lower_number(var), -domains.lower_number(-var));
    proved.abs() <= LARGEST_REAL_BOUND
        && (lower.is_infinite() || proved - lower >= least_real_move(lower, upper))
        && domains.moves(var) < REAL_MOVES
}
