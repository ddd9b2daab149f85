//! A unit lower triangular matrix that grows by rows, and sparse solves with it and its transpose.
//!
//! Indices are pivot order, so a solve is one sweep. A bit set of the nonzeros lets the sweep skip
//! 64 zeros at a time, which is as good as a depth-first search on hypersparse vectors and needs no
//! second pass. Once a vector has filled in, the sweep stops keeping the set.

use super::lanes::Lanes;
use crate::lp::marks::{Marks, WORD};
use crate::lp::sparse::{Entry, Lines, Links, refill};

/// Marking an entry costs about as much as this many slots of a plain pass.
const MARKING_COST: f64 = 2.0;

/// The work of starting a line: mostly the mispredicted end of its loop.
const LINE_WORK: usize = 6;

/// The vector that a solve works on. It is all zero between solves.
#[derive(Clone, Debug, Default)]
pub(super) struct Workspace<V> {
    pub(super) values: Vec<V>,
    /// Holds every nonzero while the vector is sparse.
    marks: Marks,
    /// The slots in use.
    size: usize,
    /// How many more entries may be marked; negative once the vector counts as dense.
    allowance: isize,
    pub(super) work: usize,
    /// The part of the work that a fresh factorisation would have saved.
    pub(super) update_work: usize,
}

impl<V: Lanes> Workspace<V> {
    pub(super) fn reset(&mut self, capacity: usize) {
        refill(&mut self.values, capacity, V::default());
        self.marks.reset(capacity);
    }

    /// Starts a solve over `size` slots, with a right-hand side of zero.
    #[inline]
    pub(super) fn begin(&mut self, size: usize) {
        self.size = size;
        self.allowance = (size as f64 / MARKING_COST) as isize;
        self.work += size / 16 + 30;
    }

    /// Adds to one lane of the right-hand side. Slots may repeat.
    #[inline]
    pub(super) fn load(
        &mut self,
        entries: impl ExactSizeIterator<Item = Entry>,
        lane: impl Fn(&mut V) -> &mut f64,
    ) {
        self.allowance -= entries.len() as isize;
        self.work += 2 * entries.len();
        for entry in entries {
            *lane(&mut self.values[entry.index()]) += entry.value;
            self.marks.insert(entry.index());
        }
    }

    fn is_sparse(&self) -> bool {
        self.allowance >= 0
    }

    /// Visits every slot that may be nonzero.
    #[inline]
    pub(super) fn for_each(&mut self, mut visit: impl FnMut(usize, &mut V)) {
        if self.is_sparse() {
            let (values, mut count) = (&mut self.values[..], 0);
            self.marks.for_each(|slot| {
                visit(slot, &mut values[slot]);
                count += 1;
            });
            self.work += 3 * count;
        } else {
            self.values[..self.size].iter_mut().enumerate().for_each(|(slot, x)| visit(slot, x));
            self.work += self.size;
        }
    }

    /// Ends a solve, handing each possible nonzero to `visit`.
    #[inline]
    pub(super) fn drain(&mut self, mut visit: impl FnMut(usize, V)) {
        self.for_each(|slot, value| visit(slot, std::mem::take(value)));
        self.marks.words.fill(0);
    }

    /// Subtracts each `active` line, times the value of its slot, in ascending or descending order.
    /// Lines from `border` on count as the work of updates.
    #[inline]
    fn sweep<const ASCENDING: bool>(&mut self, lines: &Lines, active: &Marks, border: usize) {
        let words = self.size.div_ceil(WORD);
        let (values, marks) = (&mut self.values[..], &mut self.marks.words[..]);
        let (mut work, mut update_work, mut allowance) = (0, 0, self.allowance);
        for step in 0..words {
            let word = if ASCENDING { step } else { words - 1 - step };
            let is_sparse = allowance >= 0;
            let mut left = active.words[word];
            loop {
                let due = if is_sparse { left & marks[word] } else { left };
                if due == 0 {
                    break;
                }
                let bit = if ASCENDING { due.trailing_zeros() } else { due.ilog2() };
                left ^= 1 << bit;
                let slot = word * WORD + bit as usize;
                let value = values[slot];
                work += 1;
                if value.is_tiny() {
                    continue;
                }
                let line = lines.line(slot);
                if is_sparse {
                    allowance -= line.len() as isize;
                    for entry in line {
                        values[entry.index()].subtract(entry.value, value);
                        marks[entry.index() / WORD] |= 1 << (entry.index() % WORD);
                    }
                } else {
                    line.iter()
                        .for_each(|entry| values[entry.index()].subtract(entry.value, value));
                }
                work += line.len() + LINE_WORK;
                update_work += if slot >= border { line.len() + LINE_WORK } else { 0 };
            }
        }
        self.allowance = allowance;
        self.work += work;
        self.update_work += update_work;
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Triangle {
    /// Every row, without its diagonal. Those past the last column are the border.
    pub(super) rows: Lines,
    /// The columns as they were before the border came.
    pub(super) columns: Lines,
    /// The border by columns.
    border: Links,
    has_row: Marks,
    has_column: Marks,
    has_border: Marks,
}

impl Triangle {
    /// Gets ready for solves, once `rows` and `columns` are filled.
    pub(super) fn seal(&mut self, capacity: usize) {
        self.border.reset(capacity);
        self.has_border.reset(capacity);
        for (marks, lines) in
            [(&mut self.has_row, &self.rows), (&mut self.has_column, &self.columns)]
        {
            marks.reset(capacity);
            (0..lines.count()).for_each(|slot| marks.insert_if(slot, !lines.line(slot).is_empty()));
        }
    }

    pub(super) fn push_row(&mut self, entries: impl Iterator<Item = Entry>) {
        let slot = self.rows.count();
        for entry in entries {
            self.rows.push(entry.index(), entry.value);
            self.border.push(entry.index(), slot, entry.value);
            self.has_border.insert(entry.index());
        }
        self.rows.close();
        self.has_row.insert(slot);
    }

    pub(super) fn pop_row(&mut self) {
        let slot = self.rows.count() - 1;
        self.rows.line(slot).iter().rev().for_each(|entry| self.border.pop(entry.index()));
        self.rows.truncate(slot);
        self.has_row.remove(slot);
    }

    /// Makes the solves ignore the row and the column of `slot`. Its own value becomes meaningless.
    pub(super) fn retire(&mut self, slot: usize) {
        self.has_row.remove(slot);
        self.has_column.remove(slot);
        self.has_border.remove(slot);
    }

    pub(super) fn revive(&mut self, slot: usize) {
        self.has_row.insert(slot);
        self.has_column.insert_if(slot, slot < self.columns.count());
        self.has_border.insert(slot);
    }

    /// Solves with the matrix. The `retired` slots come out as zero.
    pub(super) fn solve<V: Lanes>(
        &self,
        space: &mut Workspace<V>,
        retired: impl Iterator<Item = usize> + Clone,
    ) {
        space.sweep::<true>(&self.columns, &self.has_column, usize::MAX);
        let is_sparse = space.is_sparse();
        let mut work = if is_sparse { self.scatter_border(space) } else { 0 };
        for slot in retired {
            space.values[slot] = V::default();
            work += 1;
        }
        if !is_sparse {
            work += self.gather_border(&mut space.values);
        }
        space.work += work;
        space.update_work += work;
    }

    pub(super) fn solve_transposed(&self, space: &mut Workspace<impl Lanes>) {
        space.sweep::<false>(&self.rows, &self.has_row, self.columns.count());
    }

    fn scatter_border(&self, space: &mut Workspace<impl Lanes>) -> usize {
        let mut work = 0;
        for word in 0..space.size.div_ceil(WORD) {
            let mut left = self.has_border.words[word];
            while left & space.marks.words[word] != 0 {
                let bit = (left & space.marks.words[word]).trailing_zeros();
                left ^= 1 << bit;
                let slot = word * WORD + bit as usize;
                let value = space.values[slot];
                if !value.is_tiny() {
                    work += LINE_WORK;
                    for entry in self.border.line(slot) {
                        space.values[entry.index()].subtract(entry.value, value);
                        space.marks.insert(entry.index());
                        work += 3;
                    }
                }
            }
        }
        work
    }

    fn gather_border(&self, values: &mut [impl Lanes]) -> usize {
        let mut work = 0;
        for slot in self.columns.count()..self.rows.count() {
            if self.has_row.contains(slot) {
                let row = self.rows.line(slot);
                let mut value = values[slot];
                row.iter().for_each(|entry| value.subtract(entry.value, values[entry.index()]));
                values[slot] = value;
                work += row.len() + LINE_WORK;
            }
        }
        work
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.rows.copy_from(&other.rows);
        self.columns.copy_from(&other.columns);
        self.border.copy_from(&other.border);
        self.has_row.copy_from(&other.has_row);
        self.has_column.copy_from(&other.has_column);
        self.has_border.copy_from(&other.has_border);
    }
}
