//! What a solve carries in each slot: one number, or one for each of two right-hand sides.
//!
//! A sparse solve spends its time on finding the next entry, not on arithmetic. So a second
//! right-hand side in the same sweep, and in the same vector register, costs little more.

use crate::lp::sparse::TINY;

pub(super) trait Lanes: Copy + Default {
    fn is_tiny(self) -> bool;

    /// Subtracts `coefficient · other`.
    fn subtract(&mut self, coefficient: f64, other: Self);
}

impl Lanes for f64 {
    #[inline]
    fn is_tiny(self) -> bool {
        self.abs() <= TINY
    }

    #[inline]
    fn subtract(&mut self, coefficient: f64, other: Self) {
        *self -= coefficient * other;
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(16))]
pub(super) struct Pair(pub(super) f64, pub(super) f64);

impl Lanes for Pair {
    #[inline]
    fn is_tiny(self) -> bool {
        self.0.abs() + self.1.abs() <= TINY
    }

    #[inline]
    fn subtract(&mut self, coefficient: f64, other: Self) {
        *self = Self(self.0 - coefficient * other.0, self.1 - coefficient * other.1);
    }
}
