//! The slacks of rows `Σ coefficient · var ≤ limit`, kept up to date as bounds move.
//!
//! Coefficients are positive, so only lower bounds count. A row is queued when its slack falls
//! below its threshold: the most that any one term can still grow. Above that it can infer
//! nothing. Slacks are restored by replaying the trail backwards, so a row may be added at any level.

use std::collections::VecDeque;
use std::ops::{AddAssign, Sub, SubAssign};

use super::slot_table::SlotTable;
use crate::domain::{Domains, Entry, Level, UNBOUNDED, Var};

/// The arithmetic of one family of rows.
pub(super) trait Amount:
    Copy + PartialOrd + Sub<Output = Self> + AddAssign + SubAssign
{
    type Coefficient: Copy;
    const MAX: Self;

    /// A finite stored bound of `var` in this arithmetic.
    fn of(var: Var, stored: i64, domains: &Domains) -> Self;
    fn times(self, coefficient: Self::Coefficient) -> Self;
}

impl Amount for i64 {
    type Coefficient = i64;
    const MAX: Self = Self::MAX;

    fn of(_: Var, stored: i64, _: &Domains) -> Self {
        stored
    }

    fn times(self, coefficient: i64) -> Self {
        self * coefficient
    }
}

impl Amount for i128 {
    type Coefficient = i64;
    const MAX: Self = Self::MAX;

    fn of(_: Var, stored: i64, _: &Domains) -> Self {
        stored.into()
    }

    fn times(self, coefficient: i64) -> Self {
        self * Self::from(coefficient)
    }
}

impl Amount for f64 {
    type Coefficient = f64;
    const MAX: Self = Self::INFINITY;

    fn of(var: Var, stored: i64, domains: &Domains) -> Self {
        domains.number(var, stored)
    }

    fn times(self, coefficient: f64) -> Self {
        self * coefficient
    }
}

/// What the last scan of a row found out. Backtracking restores it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Watermark<A> {
    pub(super) threshold: A,
    /// The terms before this one need no scanning.
    pub(super) start: u32,
}

#[derive(Clone, Copy)]
pub(super) struct State<A> {
    /// The limit less the least activity of the terms that have a lower bound.
    pub(super) slack: A,
    pub(super) threshold: A,
    pub(super) start: u32,
    /// The number of terms with no lower bound.
    pub(super) unbounded: u32,
    is_queued: bool,
}

pub(super) struct Slacks<A: Amount> {
    pub(super) states: Vec<State<A>>,
    /// The rows that have the variable, with its coefficient.
    occurrences: SlotTable<Vec<(u32, A::Coefficient)>>,
    queue: VecDeque<u32>,
    saved: Vec<(Level, u32, Watermark<A>)>,
}

impl<A: Amount> Default for Slacks<A> {
    fn default() -> Self {
        Self {
            states: vec![],
            occurrences: SlotTable::default(),
            queue: VecDeque::new(),
            saved: vec![],
        }
    }
}

impl<A: Amount> Slacks<A> {
    /// Starts tracking `row`, which is new or detached, and queues it. Scans begin at `start`.
    pub(super) fn attach(
        &mut self,
        row: u32,
        terms: impl Iterator<Item = (Var, A::Coefficient)>,
        limit: A,
        start: u32,
        domains: &Domains,
    ) {
        let mut state =
            State { slack: limit, threshold: A::MAX, start, unbounded: 0, is_queued: true };
        for (var, coefficient) in terms {
            self.listen(row, var, coefficient);
            match domains.lower(var) {
                UNBOUNDED => state.unbounded += 1,
                lower => state.slack -= A::of(var, lower, domains).times(coefficient),
            }
        }
        match self.states.get_mut(row as usize) {
            Some(old) => *old = state,
            None => self.states.push(state),
        }
        self.queue.push_back(row);
    }

    /// Makes each rise of `var` count against the row's slack, and perhaps queue the row.
    pub(super) fn listen(&mut self, row: u32, var: Var, coefficient: A::Coefficient) {
        self.occurrences.entry(var).push((row, coefficient));
    }

    /// Stops tracking the rows that are gone. `vars` holds each of their variables.
    pub(super) fn detach(&mut self, vars: &[Var], is_gone: impl Fn(u32) -> bool) {
        for &var in vars {
            self.occurrences.entry(var).retain(|&(row, _)| !is_gone(row));
        }
        self.queue.retain(|&row| !is_gone(row));
        self.saved.retain(|&(_, row, _)| !is_gone(row));
    }

    /// By how much an entry raised its variable, and whether it gave it its first bound.
    fn rise(entry: &Entry, domains: &Domains) -> (A, u32) {
        let new = A::of(entry.var, entry.new, domains);
        match entry.old {
            UNBOUNDED => (new, 1),
            old => (new - A::of(entry.var, old, domains), 0),
        }
    }

    /// Counts an entry, and returns the number of rows that it touched.
    #[inline]
    pub(super) fn apply(&mut self, entry: &Entry, domains: &Domains) -> usize {
        let occurrences = self.occurrences.get(entry.var);
        let Some(occurrences) = occurrences.filter(|rows| !rows.is_empty()) else { return 0 };
        let (rise, bounded) = Self::rise(entry, domains);
        for &(row, coefficient) in occurrences {
            let state = &mut self.states[row as usize];
            state.slack -= rise.times(coefficient);
            state.unbounded -= bounded;
            let is_tight = state.slack < state.threshold || bounded > 0;
            if is_tight && !state.is_queued && state.unbounded <= 1 {
                state.is_queued = true;
                self.queue.push_back(row);
            }
        }
        occurrences.len()
    }

    #[inline]
    pub(super) fn undo(&mut self, entry: &Entry, domains: &Domains) {
        let occurrences = self.occurrences.get(entry.var);
        let Some(occurrences) = occurrences.filter(|rows| !rows.is_empty()) else { return };
        let (rise, bounded) = Self::rise(entry, domains);
        for &(row, coefficient) in occurrences {
            let state = &mut self.states[row as usize];
            state.slack += rise.times(coefficient);
            state.unbounded += bounded;
        }
    }

    pub(super) fn set_watermark(&mut self, row: u32, mark: Watermark<A>, level: Level) {
        let state = &mut self.states[row as usize];
        let old = Watermark { threshold: state.threshold, start: state.start };
        if old != mark && level > 0 {
            self.saved.push((level, row, old));
        }
        (state.threshold, state.start) = (mark.threshold, mark.start);
    }

    pub(super) fn backtrack(&mut self, level: Level) {
        while let Some((_, row, mark)) = self.saved.pop_if(|saved| saved.0 > level) {
            self.set_watermark(row, mark, 0);
        }
    }

    pub(super) fn pop(&mut self) -> Option<u32> {
        let row = self.queue.pop_front()?;
        self.states[row as usize].is_queued = false;
        Some(row)
    }

    pub(super) fn clear_queue(&mut self) {
        while self.pop().is_some() {}
    }
}
