//! The lines of the kernel, grouped by their number of entries.

use crate::lp::sparse::refill;

/// Circular doubly linked lists. The nodes from `size` on are the heads, one for each count.
#[derive(Clone, Debug, Default)]
pub(super) struct Buckets {
    next: Vec<u32>,
    previous: Vec<u32>,
    size: usize,
}

impl Buckets {
    pub(super) fn reset(&mut self, size: usize) {
        self.size = size;
        refill(&mut self.next, 2 * size + 1, 0);
        self.next.iter_mut().zip(0..).for_each(|(next, node)| *next = node);
        self.previous.clone_from(&self.next);
    }

    /// Puts `line` first among those with `count` entries, wherever it was.
    #[inline]
    pub(super) fn file(&mut self, line: usize, count: usize) {
        self.remove(line);
        let head = self.size + count;
        let first = std::mem::replace(&mut self.next[head], line as u32);
        self.previous[first as usize] = line as u32;
        (self.previous[line], self.next[line]) = (head as u32, first);
    }

    #[inline]
    pub(super) fn remove(&mut self, line: usize) {
        let (previous, next) = (self.previous[line], self.next[line]);
        self.next[previous as usize] = next;
        self.previous[next as usize] = previous;
        (self.previous[line], self.next[line]) = (line as u32, line as u32);
    }

    #[inline]
    pub(super) fn with_count(&self, count: usize) -> impl Iterator<Item = usize> {
        let mut node = self.size + count;
        std::iter::from_fn(move || {
            node = self.next[node] as usize;
            (node < self.size).then_some(node)
        })
    }
}
