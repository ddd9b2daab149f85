//! Numbers that a propagator keeps and that backtracking restores.

use super::Level;

/// A handle to an `i64` that is restored on backtracking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trailed(u32);

#[derive(Default)]
pub(crate) struct TrailedValues {
    values: Vec<i64>,
    /// Overwritten values, with the level at which each was overwritten.
    saved: Vec<(Level, Trailed, i64)>,
}

impl TrailedValues {
    pub(crate) fn add(&mut self, value: i64) -> Trailed {
        self.values.push(value);
        Trailed(self.values.len() as u32 - 1)
    }

    pub(crate) fn get(&self, handle: Trailed) -> i64 {
        self.values[handle.0 as usize]
    }

    pub(crate) fn set(&mut self, handle: Trailed, value: i64, level: Level) {
        let old = std::mem::replace(&mut self.values[handle.0 as usize], value);
        if old != value && level > 0 {
            self.saved.push((level, handle, old));
        }
    }

    pub(crate) fn backtrack(&mut self, level: Level) {
        while let Some((_, handle, old)) = self.saved.pop_if(|saved| saved.0 > level) {
            self.values[handle.0 as usize] = old;
        }
    }
}
