//! Bound disjunctions, by two watched bounds. Set cover rows are the case of 0/1 variables.
//!
//! The first two bounds of a disjunction are watched, and it is visited only when one of them
//! becomes false. Disjunctions lie in one arena, each behind a header of the size of a bound, so a
//! visit costs one cache miss. No two bounds of a disjunction have the same slot.

use super::Explanation;
use super::watch_lists::{Watch, WatchLists};
use crate::domain::{Bound, Domains, Entry, Failure, Reason, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Part of the model.
    Model,
    /// Learned, and kept while it earns its place.
    Learned,
    /// Learned, but kept only as the reason of a bound. It is not watched after the next sweep.
    Discarded,
}

/// What is known about a disjunction apart from its bounds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub(crate) start: u32,
    pub(crate) origin: Origin,
    /// The fewest distinct levels that its bounds have been seen to span.
    pub(crate) glue: u32,
    /// The number of the conflict that made it.
    pub(crate) born: u64,
    /// The number of the last conflict that it took part in.
    pub(crate) used: u64,
    pub(crate) is_vivified: bool,
}

#[derive(Clone, Copy)]
struct Header {
    len: u32,
    /// Where the last search for a new watch ended. Resuming there avoids quadratic scans.
    cursor: u32,
    record: u32,
}

impl Header {
    fn pack(self) -> Bound {
        Bound { var: Var(self.len), value: i64::from(self.record) << 32 | i64::from(self.cursor) }
    }

    fn unpack(cell: Bound) -> Self {
        Self { len: cell.var.0, cursor: cell.value as u32, record: (cell.value >> 32) as u32 }
    }
}

/// Set in a watch's `start` when the disjunction has two bounds, so the blocker is all the rest.
const PAIR: u32 = 1 << 31;

#[derive(Default)]
pub(crate) struct Disjunctions {
    arena: Vec<Bound>,
    /// In the order of the arena.
    pub(crate) records: Vec<Record>,
    /// How many of the records the user has taken.
    pub(crate) taken: usize,
    /// By the slot whose rise makes the watched bound false.
    watches: WatchLists,
}

impl Disjunctions {
    pub(super) fn add_var(&mut self) {
        self.watches.add_slot();
        self.watches.add_slot();
    }

    /// Adds two or more bounds. The first two are not false, or were the last to become so.
    pub(crate) fn add(&mut self, bounds: &[Bound], origin: Origin, glue: u32, born: u64) -> u32 {
        let start = self.arena.len() as u32;
        let record = self.records.len() as u32;
        self.arena.push(Header { len: bounds.len() as u32, cursor: 2, record }.pack());
        self.arena.extend_from_slice(bounds);
        self.records.push(Record { start, origin, glue, born, used: born, is_vivified: false });
        if origin != Origin::Discarded {
            self.watch(start);
        }
        start
    }

    pub(crate) fn literals(&self, start: u32) -> &[Bound] {
        let first = start as usize + 1;
        &self.arena[first..first + Header::unpack(self.arena[start as usize]).len as usize]
    }

    /// The learned disjunctions of the records from this one on.
    pub(crate) fn learned_from(&self, first: usize) -> impl Iterator<Item = &[Bound]> {
        let learned =
            self.records[first..].iter().filter(|record| record.origin == Origin::Learned);
        learned.map(|record| self.literals(record.start))
    }

    pub(crate) fn record_index(&self, start: u32) -> usize {
        Header::unpack(self.arena[start as usize]).record as usize
    }

    /// The number of bounds stored, with the headers.
    pub(crate) fn size(&self) -> usize {
        self.arena.len()
    }

    fn watch(&mut self, start: u32) {
        let bounds = self.literals(start);
        let (first, second) = (bounds[0], bounds[1]);
        let start = if bounds.len() == 2 { start | PAIR } else { start };
        for (watched, blocker) in [(!first, second), (!second, first)] {
            self.watches.push(watched.var, Watch { trigger: watched.value, blocker, start });
        }
    }

    #[inline]
    pub(super) fn propagate(
        &mut self,
        entry: &Entry,
        domains: &mut Domains,
    ) -> Result<(), Failure> {
        self.watches.passed_by(entry).try_for_each(|list| self.visit(list, entry, domains))
    }

    #[inline]
    fn visit(&mut self, list: usize, entry: &Entry, domains: &mut Domains) -> Result<(), Failure> {
        if self.watches.lists[list].is_empty() {
            return Ok(());
        }
        let mut watches = std::mem::take(&mut self.watches.lists[list]);
        domains.work += watches.len() as u64;
        let mut result = Ok(());
        let (mut kept, mut next) = (0, 0);
        while let Some(&(mut watch)) = watches.get(next) {
            next += 1;
            let is_triggered = entry.old < watch.trigger && watch.trigger <= entry.new;
            if is_triggered && !domains.is_true(watch.blocker) {
                if watch.start & PAIR == 0 && self.rewatch(&mut watch, entry.var, domains) {
                    continue;
                }
                result = domains.infer(watch.blocker, Reason::Disjunction(watch.start & !PAIR));
            }
            watches[kept] = watch;
            kept += 1;
            if result.is_err() {
                break;
            }
        }
        watches.drain(kept..next);
        self.watches.lists[list] = watches;
        result
    }

    /// Moves a watch whose bound became false to another bound. If it stays, its blocker is
    /// either true or the only bound that can still be.
    #[inline]
    fn rewatch(&mut self, watch: &mut Watch, risen: Var, domains: &mut Domains) -> bool {
        let (cell, rest) = self.arena[watch.start as usize..].split_at_mut(1);
        let header = Header::unpack(cell[0]);
        let bounds = &mut rest[..header.len as usize];
        if bounds[0].var == -risen {
            bounds.swap(0, 1);
        }
        watch.blocker = bounds[0];
        domains.work += 4;
        if domains.is_true(watch.blocker) {
            return false;
        }
        let cursor = header.cursor as usize;
        let is_open = |&bound: &Bound| !domains.is_false(bound);
        let found = match bounds[cursor..].iter().position(is_open) {
            Some(offset) => Some(cursor + offset),
            None => bounds[2..cursor].iter().position(is_open).map(|offset| 2 + offset),
        };
        let Some(index) = found else {
            domains.work += bounds.len() as u64 / 2;
            return false;
        };
        domains.work += (if index < cursor { bounds.len() } else { 0 } + index - cursor) as u64 / 2;
        cell[0] = Header { cursor: index as u32, ..header }.pack();
        if domains.is_true(bounds[index]) {
            watch.blocker = bounds[index];
            return false;
        }
        bounds.swap(1, index);
        let watched = !bounds[1];
        self.watches.push(watched.var, Watch { trigger: watched.value, ..*watch });
        true
    }

    pub(super) fn explain(&self, start: u32, bound: Option<Bound>, to: &mut Explanation<'_>) {
        let inferred = bound.map(Bound::var);
        for &other in self.literals(start).iter().filter(|other| Some(other.var) != inferred) {
            to.add(!other);
        }
    }

    /// Frees the disjunctions that are discarded or hold at the root, except those that are the
    /// reason of a bound, and drops bounds that are false at the root.
    pub(crate) fn sweep(&mut self, domains: &mut Domains) {
        let mut is_reason = vec![false; self.records.len()];
        for reason in domains.reasons_mut() {
            if let Reason::Disjunction(start) = reason {
                // The reason names its record until the new start is known.
                *start = self.record_index(*start) as u32;
                is_reason[*start as usize] = true;
            }
        }
        domains.work += (self.arena.len() + self.watches.lists.len()) as u64;
        self.watches.clear();
        let mut new_starts = vec![0; self.records.len()];
        let (mut end, taken) = (0, std::mem::take(&mut self.taken));
        for (index, record) in std::mem::take(&mut self.records).into_iter().enumerate() {
            let is_idle = record.origin == Origin::Discarded
                || self.literals(record.start).iter().any(|&bound| domains.holds_at_root(bound));
            if is_reason[index] || !is_idle {
                new_starts[index] = end as u32;
                self.taken += usize::from(index < taken);
                end = self.move_down(record, end, domains);
                if !is_idle {
                    self.watch(new_starts[index]);
                }
            }
        }
        self.arena.truncate(end);
        for reason in domains.reasons_mut() {
            if let Reason::Disjunction(start) = reason {
                *start = new_starts[*start as usize];
            }
        }
    }

    /// Copies a disjunction to `start`, which is not past its own, and returns its new end.
    fn move_down(&mut self, record: Record, start: usize, domains: &Domains) -> usize {
        let mut end = start + 1;
        for offset in 0..self.literals(record.start).len() {
            let bound = self.arena[record.start as usize + 1 + offset];
            if offset < 2 || !domains.holds_at_root(!bound) {
                self.arena[end] = bound;
                end += 1;
            }
        }
        let (len, index) = ((end - start - 1) as u32, self.records.len() as u32);
        self.arena[start] = Header { len, cursor: 2, record: index }.pack();
        self.records.push(Record { start: start as u32, ..record });
        end
    }
}
