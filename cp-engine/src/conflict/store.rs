//! Which learned disjunctions to keep.
//!
//! Few disjunctions are ever used again, and each slows propagation. Those that span few levels
//! (low glue) are used most, so at intervals most of the idle rest are dropped. A cap on the
//! total size holds for all of them, so memory stays flat on a long run.

use crate::domain::{Domains, Var};
use crate::propagate::{Disjunctions, Origin, Record};

/// Conflicts before the first reduction. The interval grows with the square root of their number.
const FIRST_INTERVAL: f64 = 1_000.0;
const LONGEST_INTERVAL: f64 = 20_000.0;

/// Disjunctions up to this glue stay, used or not.
const CORE_GLUE: u32 = 2;

/// Disjunctions up to this glue stay while they have been used in the last two intervals.
const GOOD_GLUE: u32 = 6;

/// The most learned bounds that a reduction leaves: 48 MB.
const MOST_BOUNDS: usize = 4_000_000;

/// The store is also reduced when it has grown by this many bounds, as long conflicts fill it fast.
const MOST_GROWTH: usize = 1_000_000;

/// With few variables every disjunction has low glue, and the watch lists would grow until they
/// take most of the time. So the store keeps, and grows by, only this many for each literal `x ≥ v`.
const ROOM_PER_LITERAL: usize = 5;
const MOST_LITERALS_PER_VAR: u64 = 32;
const LEAST_ROOM: usize = 300;

#[derive(Default)]
pub(crate) struct Reducer {
    reductions: u32,
    /// The number of conflicts at the last reduction, and at the one before.
    last: u64,
    before_last: u64,
    size_after_last: usize,
    /// As of the last reduction.
    room: Option<usize>,
}

/// How many disjunctions the watch lists have room for.
fn room(domains: &Domains) -> usize {
    let integers = (0..domains.var_count()).map(Var::from_index).filter(|&x| !domains.is_real(x));
    let width = |var| domains.root_upper(var).abs_diff(domains.root_lower(var));
    let literals: u64 = integers.map(|var| width(var).min(MOST_LITERALS_PER_VAR)).sum();
    (ROOM_PER_LITERAL * literals as usize).max(LEAST_ROOM)
}

impl Reducer {
    pub(crate) fn is_due(&self, conflicts: u64, store: &Disjunctions) -> bool {
        let interval = FIRST_INTERVAL * f64::from(self.reductions + 1).sqrt();
        let interval =
            (interval.min(LONGEST_INTERVAL) as usize).min(self.room.unwrap_or(usize::MAX));
        conflicts - self.last >= interval as u64
            || store.size() > self.size_after_last + MOST_GROWTH
    }

    pub(crate) fn reduce(
        &mut self,
        conflicts: u64,
        store: &mut Disjunctions,
        domains: &mut Domains,
    ) {
        let mut ranked: Vec<_> = (store.records.iter().enumerate())
            .filter(|(_, record)| record.origin == Origin::Learned)
            .map(|(index, record)| {
                (!self.is_protected(record), record.glue, store.literals(record.start).len(), index)
            })
            .collect();
        ranked.sort_unstable();
        let protected = ranked.partition_point(|rank| !rank.0);
        let room = room(domains);
        self.room = Some(room);
        let kept = (protected + (ranked.len() - protected) / 3).min(room);
        let mut size = 0;
        for (rank, &(_, _, len, index)) in ranked.iter().enumerate() {
            size += len;
            if rank >= kept || size > MOST_BOUNDS {
                store.records[index].origin = Origin::Discarded;
            }
        }
        store.sweep(domains);
        self.reductions += 1;
        (self.before_last, self.last, self.size_after_last) = (self.last, conflicts, store.size());
    }

    fn is_protected(&self, record: &Record) -> bool {
        let is_reused_since = |time| record.used > time && record.used > record.born;
        record.glue <= CORE_GLUE
            || is_reused_since(self.last)
            || (record.glue <= GOOD_GLUE && record.used > self.before_last)
    }
}
