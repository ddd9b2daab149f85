//! Finding the rows, or the columns, that are multiples of each other.
//!
//! A fingerprint that ignores order and scale sorts the candidates together. Only lines with the
//! same fingerprint are compared entry by entry.

use super::workspace::{Entries, Line};
use crate::numerics::same_ratio;

/// An odd constant with well-mixed bits: the golden ratio times 2^64.
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Scatters the bits of a key, so that sums of the results rarely collide.
pub(super) fn scramble(key: u64) -> u64 {
    let mixed = (key ^ (key >> 31)).wrapping_add(MIXER).wrapping_mul(MIXER);
    (mixed ^ (mixed >> 29)).wrapping_mul(MIXER)
}

/// The value at the line's lowest index, by which it is normalised.
fn leading_value(line: impl Line) -> f64 {
    line.min_by_key(|&(index, _)| index).map_or(1.0, |(_, value)| value)
}

fn fingerprint(line: impl Line) -> u64 {
    let leading = leading_value(line.clone());
    let print = |(index, value): (usize, f64)| {
        // Single precision hides the rounding error of the division.
        scramble((index as u64) << 32 | u64::from(((value / leading) as f32).to_bits()))
    };
    line.map(print).fold(0, u64::wrapping_add)
}

/// The groups of two or more lines that are probably proportional.
pub(super) fn candidate_groups<L: Line>(
    lines: impl Iterator<Item = usize>,
    entries: impl Fn(usize) -> L,
) -> Vec<Vec<usize>> {
    let mut prints: Vec<_> = lines.map(|line| (fingerprint(entries(line)), line)).collect();
    prints.sort_unstable();
    let groups = prints.chunk_by(|left, right| left.0 == right.0).filter(|group| group.len() > 1);
    groups.map(|group| group.iter().map(|&(_, line)| line).collect()).collect()
}

/// Corresponding entries of the two lines, if all such pairs have the same ratio.
pub(super) fn proportion(first: impl Line, second: impl Line) -> Option<(f64, f64)> {
    if first.len() != second.len() {
        return None;
    }
    let (first, second) = (sorted(first), sorted(second));
    let leading = (first.first()?.1, second.first()?.1);
    let mut pairs = first.iter().zip(&second);
    pairs.all(|(a, b)| a.0 == b.0 && same_ratio((a.1, b.1), leading)).then_some(leading)
}

fn sorted(line: impl Line) -> Entries {
    let mut entries: Entries = line.collect();
    entries.sort_unstable_by_key(|&(index, _)| index);
    entries
}
