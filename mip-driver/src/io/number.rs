//! Numbers as files spell them.

use std::fmt;

use super::error::{Fault, quoted, refuse};
use super::limits::WORD_BYTES;
use crate::numerics::tolerance::INFINITE;

/// The value of `word`, which may be infinite and is never NaN. Fortran's `D` is an exponent too.
pub(super) fn parse(word: &str) -> Option<f64> {
    if word.len() > WORD_BYTES {
        return None;
    }
    // Most numbers are small integers, and a double holds any of 15 digits.
    if (1..=15).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(word.bytes().fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0')) as f64);
    }
    let value: f64 = word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse()).ok()?;
    // Adding zero turns a negative zero into the usual one.
    (!value.is_nan()).then_some(value + 0.0)
}

/// Whether `word` is `inf`, `nan` or the like.
pub(super) fn is_word_for_number(word: &str) -> bool {
    word.starts_with(['i', 'I', 'n', 'N']) && word.parse::<f64>().is_ok()
}

/// A number, perhaps infinite.
pub(super) fn any(word: &str) -> Result<f64, Fault> {
    parse(word).ok_or_else(|| refusal(word))
}

/// Why `word` is not read as a number.
pub(super) fn refusal(word: &str) -> Fault {
    let cause = if word.len() > WORD_BYTES {
        format!("is longer than the limit of {WORD_BYTES} bytes")
    } else if word.contains(',') && parse(&word.replace([',', '.'], "")).is_some() {
        "has a comma: write numbers with a decimal point and no thousands separator".into()
    } else {
        "is not a number".into()
    };
    Fault::Here(format!("{} {cause}", quoted(word)))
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

/// Prints the fewest digits that read back as the same number, and an integer with all of its own.
pub(super) struct Spelled(pub(super) f64);

impl fmt::Display for Spelled {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.0 + 0.0;
        match value {
            f64::INFINITY => formatter.write_str("1e+30"),
            f64::NEG_INFINITY => formatter.write_str("-1e+30"),
            _ if value.fract() == 0.0 && value.abs() < INFINITE => (value as i128).fmt(formatter),
            _ => write!(formatter, "{value:?}"),
        }
    }
}
