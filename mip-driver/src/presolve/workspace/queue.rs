//! The rows or columns that changed since they were last looked at.

use std::collections::VecDeque;

/// A line with more entries waits until the short ones have settled. A chain of small reductions
/// would otherwise scan it once for each link.
const LONG_LINE: usize = 100;

#[derive(Clone, Copy)]
pub(in crate::presolve) enum Length {
    Short,
    Long,
}

#[derive(Default)]
pub(in crate::presolve) struct Queue {
    /// One list for each `Length`.
    waiting: [VecDeque<u32>; 2],
    is_waiting: Vec<bool>,
}

impl Queue {
    pub(super) fn push(&mut self, line: usize, entry_count: usize) {
        if line >= self.is_waiting.len() {
            self.is_waiting.resize(line + 1, false);
        }
        if !std::mem::replace(&mut self.is_waiting[line], true) {
            let length = if entry_count > LONG_LINE { Length::Long } else { Length::Short };
            self.waiting[length as usize].push_back(line as u32);
        }
    }

    pub(in crate::presolve) fn pop(&mut self, length: Length) -> Option<usize> {
        let line = self.waiting[length as usize].pop_front()? as usize;
        self.is_waiting[line] = false;
        Some(line)
    }
}
