//! Numbers as files spell them.

use super::error::{Fault, quoted, refuse};
use super::limits::WORD_BYTES;
use crate::model::tolerance::INFINITE;

/// The value of `word`, which may be infinite and is never NaN. Fortran's `D` is an exponent too.
pub(super) fn parse(word: &str) -> Option<f64> {
    if word.len() > WORD_BYTES {
        return None;
    }
    let value: f64 = word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse()).ok()?;
    // Adding zero turns a negative zero into the usual one.
    (!value.is_nan()).then_some(value + 0.0)
}

/// A number, perhaps infinite.
pub(super) fn any(word: &str) -> Result<f64, Fault> {
    match parse(word) {
        Some(value) => Ok(value),
        None if word.len() > WORD_BYTES => {
            refuse!("{} is longer than the limit of {WORD_BYTES} bytes", quoted(word))
        }
        None if word.contains(',') && parse(&word.replace([',', '.'], "")).is_some() => refuse!(
            "{} has a comma: write numbers with a decimal point and no thousands separator",
            quoted(word)
        ),
        None => refuse!("{} is not a number", quoted(word)),
    }
}

/// A coefficient or a weight.
pub(super) fn finite(word: &str) -> Result<f64, Fault> {
    let value = any(word)?;
    if value.is_finite() { Ok(value) } else { refuse!("{} is not a finite number", quoted(word)) }
}

/// `value` as a bound or a side: infinite if it is huge.
pub(super) fn as_bound(value: f64) -> f64 {
    if value.abs() >= INFINITE { f64::INFINITY.copysign(value) } else { value }
}
