//! Sparse storage for the hot loops. All of it is refilled in place, so a warm solve never allocates.

/// Computed values below this size are rounding error: the data is scaled to be near one.
pub(super) const TINY: f64 = 1e-14;

/// The end of a linked list, or no index.
pub(super) const NONE: u32 = u32::MAX;

/// One nonzero. Packed, so that a line is a single stream of twelve bytes an entry.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    pub(super) index: u32,
    pub(super) value: f64,
}

impl Entry {
    #[inline]
    pub(super) fn new(index: usize, value: f64) -> Self {
        Self { index: index as u32, value }
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.index as usize
    }
}

#[inline]
pub(super) fn dot(line: &[Entry], dense: &[f64]) -> f64 {
    line.iter().fold(0.0, |sum, entry| sum + entry.value * dense[entry.index()])
}

/// `dense += factor · line`.
#[inline]
pub(super) fn add_multiple(dense: &mut [f64], factor: f64, line: &[Entry]) {
    for entry in line {
        dense[entry.index()] += factor * entry.value;
    }
}

/// Empties `vector` and fills it with `size` copies of `value`.
pub(super) fn refill<T: Clone>(vector: &mut Vec<T>, size: usize, value: T) {
    vector.clear();
    vector.resize(size, value);
}

/// A sparse vector in a buffer with room to spare, so that it can be filled without branches.
#[derive(Clone, Debug, Default)]
pub(super) struct Packed {
    buffer: Vec<Entry>,
    length: usize,
}

/// Appends to a [`Packed`].
pub(super) struct Packer<'a> {
    buffer: &'a mut [Entry],
    length: usize,
}

impl Packed {
    /// Replaces the contents by what `fill` pushes: at most `most` entries.
    #[inline]
    pub(super) fn fill(&mut self, most: usize, fill: impl FnOnce(&mut Packer)) {
        if self.buffer.len() <= most {
            self.buffer.resize(most + 1, Entry::default());
        }
        let mut packer = Packer { buffer: &mut self.buffer, length: 0 };
        fill(&mut packer);
        self.length = packer.length;
    }
}

impl std::ops::Deref for Packed {
    type Target = [Entry];

    #[inline]
    fn deref(&self) -> &[Entry] {
        &self.buffer[..self.length]
    }
}

impl Packer<'_> {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub(super) fn push_if(&mut self, index: usize, value: f64, condition: bool) {
        self.buffer[self.length] = Entry::new(index, value);
        self.length += usize::from(condition);
    }
}

/// The rows or the columns of a matrix, built one after the other.
#[derive(Clone, Debug)]
pub(super) struct Lines {
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

impl Default for Lines {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Lines {
    pub(super) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(super) fn line(&self, line: usize) -> &[Entry] {
        &self.entries[self.starts[line] as usize..self.starts[line + 1] as usize]
    }

    /// Adds an entry to the line that the next [`Self::close`] ends.
    #[inline]
    pub(super) fn push(&mut self, index: usize, value: f64) {
        self.entries.push(Entry::new(index, value));
    }

    #[inline]
    pub(super) fn close(&mut self) {
        self.starts.push(self.entries.len() as u32);
    }

    /// Appends empty lines until there are `count`.
    pub(super) fn pad(&mut self, count: usize) {
        self.starts.resize(count + 1, self.entries.len() as u32);
    }

    pub(super) fn truncate(&mut self, count: usize) {
        self.starts.truncate(count + 1);
        self.entries.truncate(self.starts[count] as usize);
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.starts.clone_from(&other.starts);
        self.entries.clone_from(&other.entries);
    }

    /// Becomes the transpose of `other`, with `count` lines.
    pub(super) fn transpose_from(&mut self, other: &Self, count: usize) {
        let indices = other.entries.iter().map(|entry| entry.index());
        let lines = (0..other.count()).map(|line| other.line(line).iter().copied());
        self.transpose_lines(indices, lines, count);
    }

    /// Becomes the transpose of `lines`, whose entries have these `indices` in any order.
    #[inline]
    pub(super) fn transpose_lines(
        &mut self,
        indices: impl Iterator<Item = usize>,
        lines: impl Iterator<Item = impl Iterator<Item = Entry>>,
        count: usize,
    ) {
        // The counts sit two places up, so that filling moves each start to where it belongs.
        refill(&mut self.starts, count + 2, 0);
        indices.for_each(|index| self.starts[index + 2] += 1);
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.entries.resize(total as usize, Entry::default());
        for (line, entries) in lines.enumerate() {
            entries.for_each(|entry| {
                let next = &mut self.starts[entry.index() + 1];
                self.entries[*next as usize] = Entry::new(line, entry.value);
                *next += 1;
            });
        }
        self.starts.pop();
    }
}

/// Lines as linked lists, for entries that arrive in any order of lines.
#[derive(Clone, Debug, Default)]
pub(super) struct Links {
    heads: Vec<u32>,
    /// Each entry with the next of its line.
    nodes: Vec<(Entry, u32)>,
}

impl Links {
    pub(super) fn reset(&mut self, count: usize) {
        refill(&mut self.heads, count, NONE);
        self.nodes.clear();
    }

    #[inline]
    pub(super) fn push(&mut self, line: usize, index: usize, value: f64) {
        let next = std::mem::replace(&mut self.heads[line], self.nodes.len() as u32);
        self.nodes.push((Entry::new(index, value), next));
    }

    /// Takes back the latest push, which went to `line`.
    pub(super) fn pop(&mut self, line: usize) {
        if let Some((_, next)) = self.nodes.pop() {
            self.heads[line] = next;
        }
    }

    #[inline]
    pub(super) fn line(&self, line: usize) -> impl Iterator<Item = Entry> {
        let mut node = self.heads[line];
        std::iter::from_fn(move || {
            let &(entry, next) = self.nodes.get(node as usize)?;
            node = next;
            Some(entry)
        })
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.heads.clone_from(&other.heads);
        self.nodes.clone_from(&other.nodes);
    }
}
