//! The present bounds, and the trail of changes that leads to them from the root.
//!
//! No domain is ever empty: a change that would empty one is refused with a [`Failure`]. The
//! entries of one variable are chained, so the bound at any earlier moment can be looked up.

use fixedbitset::FixedBitSet;

use super::{Bound, Failure, Reason, TrailedValues, UNBOUNDED, Var, decode_real};

/// The number of decisions on the trail. The root is level 0.
pub(crate) type Level = u32;

/// An index into the trail.
pub(crate) type Position = u32;

const NO_ENTRY: Position = Position::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) var: Var,
    pub(crate) level: Level,
    pub(crate) old: i64,
    pub(crate) new: i64,
    pub(crate) reason: Reason,
    /// The entry that set `old`.
    previous: Position,
    /// How many times the bound has moved on this level, this entry included.
    moves: u32,
}

impl Entry {
    pub(crate) fn is_decision(&self) -> bool {
        self.reason == Reason::Given && self.level > 0
    }
}

#[derive(Default)]
pub(crate) struct Domains {
    /// By slot, as are `root` and `latest`.
    lower: Vec<i64>,
    root: Vec<i64>,
    latest: Vec<Position>,
    reals: FixedBitSet,
    trail: Vec<Entry>,
    /// The trail's length when each level above the root began.
    level_starts: Vec<Position>,
    /// By variable, whether it is new or a change of it has left the trail since `take_moved`.
    moved: FixedBitSet,
    /// The entries before this position were on the trail at the last `take_moved`.
    reported: usize,
    pub(crate) trailed: TrailedValues,
    /// A deterministic measure of effort: about one unit for each list element visited.
    pub(crate) work: u64,
}

impl Domains {
    /// Adds a variable from the stored lower bounds of it and of its twin.
    pub(crate) fn add(&mut self, lower: i64, twin_lower: i64, is_real: bool) -> Var {
        let var = Var::from_index(self.var_count());
        self.lower.extend([lower, twin_lower]);
        self.root.extend([lower, twin_lower]);
        self.latest.extend([NO_ENTRY; 2]);
        self.reals.grow(var.index() + 1);
        self.reals.set(var.index(), is_real);
        self.moved.grow_and_insert(var.index());
        var
    }

    pub(crate) fn var_count(&self) -> usize {
        self.lower.len() / 2
    }

    pub(crate) fn is_real(&self, var: Var) -> bool {
        self.reals.contains(var.index())
    }

    /// Whether the variable was an integer between 0 and 1 at the root, or is the twin of one.
    pub(crate) fn is_binary(&self, var: Var) -> bool {
        let var = Var::from_index(var.index());
        self.root_lower(var) == 0 && self.root_upper(var) == 1 && !self.is_real(var)
    }

    pub(crate) fn lower(&self, var: Var) -> i64 {
        self.lower[var.slot()]
    }

    pub(crate) fn upper(&self, var: Var) -> i64 {
        -self.lower(-var)
    }

    pub(crate) fn root_lower(&self, var: Var) -> i64 {
        self.root[var.slot()]
    }

    pub(crate) fn root_upper(&self, var: Var) -> i64 {
        -self.root_lower(-var)
    }

    /// A stored lower bound of `var` as a number, whichever kind the variable is.
    pub(crate) fn number(&self, var: Var, stored: i64) -> f64 {
        if self.is_real(var) || stored == UNBOUNDED { decode_real(stored) } else { stored as f64 }
    }

    pub(crate) fn lower_number(&self, var: Var) -> f64 {
        self.number(var, self.lower(var))
    }

    pub(crate) fn is_fixed(&self, var: Var) -> bool {
        self.lower(var) == self.upper(var)
    }

    pub(crate) fn is_true(&self, bound: Bound) -> bool {
        self.lower(bound.var) >= bound.value
    }

    pub(crate) fn is_false(&self, bound: Bound) -> bool {
        self.upper(bound.var) < bound.value
    }

    pub(crate) fn holds_at_root(&self, bound: Bound) -> bool {
        self.root_lower(bound.var) >= bound.value
    }

    pub(crate) fn level(&self) -> Level {
        self.level_starts.len() as Level
    }

    pub(crate) fn trail(&self) -> &[Entry] {
        &self.trail
    }

    /// The position that the next entry will get.
    pub(crate) fn now(&self) -> Position {
        self.trail.len() as Position
    }

    pub(crate) fn entry(&self, position: Position) -> &Entry {
        &self.trail[position as usize]
    }

    /// The position just past the entries of `level`.
    pub(crate) fn level_end(&self, level: Level) -> usize {
        self.level_starts.get(level as usize).map_or(self.trail.len(), |&start| start as usize)
    }

    /// The entry that set the lower bound, if that was on the present level.
    pub(crate) fn last_move(&self, var: Var) -> Option<&Entry> {
        let latest = self.trail.get(self.latest[var.slot()] as usize);
        latest.filter(|entry| entry.level == self.level())
    }

    /// How often the lower bound has moved on the present level.
    pub(crate) fn moves(&self, var: Var) -> u32 {
        self.last_move(var).map_or(0, |entry| entry.moves)
    }

    /// The lower bound just before the entry at `position` was made.
    pub(crate) fn lower_before(&self, var: Var, position: Position) -> i64 {
        let (mut lower, mut at) = (self.lower(var), self.latest[var.slot()]);
        while at != NO_ENTRY && at >= position {
            let entry = self.entry(at);
            (lower, at) = (entry.old, entry.previous);
        }
        lower
    }

    /// The first entry that made `bound` true. The bound holds, but not at the root.
    pub(crate) fn position_of(&self, bound: Bound) -> Position {
        debug_assert!(self.is_true(bound) && !self.holds_at_root(bound));
        let mut at = self.latest[bound.var.slot()];
        while self.entry(at).old >= bound.value {
            at = self.entry(at).previous;
        }
        at
    }

    /// Makes `bound` true, unless its opposite is.
    #[inline]
    pub(crate) fn infer(&mut self, bound: Bound, reason: Reason) -> Result<(), Failure> {
        if self.is_true(bound) {
            return Ok(());
        }
        if self.is_false(bound) {
            return Err(Failure { reason, refused: Some(bound) });
        }
        self.push(bound, reason);
        Ok(())
    }

    /// Makes true a bound that is neither true nor false.
    pub(crate) fn push(&mut self, bound: Bound, reason: Reason) {
        debug_assert!(!self.is_true(bound) && !self.is_false(bound));
        let (var, new, level) = (bound.var, bound.value, self.level());
        let moves = self.moves(var) + 1;
        let position = self.now();
        let old = std::mem::replace(&mut self.lower[var.slot()], new);
        let previous = std::mem::replace(&mut self.latest[var.slot()], position);
        self.trail.push(Entry { var, level, old, new, reason, previous, moves });
        if level == 0 {
            self.root[var.slot()] = new;
        }
    }

    pub(crate) fn open_level(&mut self) {
        self.level_starts.push(self.now());
    }

    /// Undoes every level above `level`. `undoing` sees each entry just before it is undone.
    pub(crate) fn backtrack(&mut self, level: Level, mut undoing: impl FnMut(&Self, &Entry)) {
        let end = self.level_end(level);
        if end < self.reported {
            self.mark_moved(end..self.reported);
            self.reported = end;
        }
        for position in (end..self.trail.len()).rev() {
            let entry = self.trail[position];
            undoing(self, &entry);
            self.lower[entry.var.slot()] = entry.old;
            self.latest[entry.var.slot()] = entry.previous;
        }
        self.trail.truncate(end);
        self.level_starts.truncate(level as usize);
        self.trailed.backtrack(level);
    }

    /// Empties the trail at the root, where nothing is undone or explained, so it stays short.
    pub(crate) fn forget_root_entries(&mut self) {
        debug_assert_eq!(self.level(), 0);
        self.mark_moved(self.reported..self.trail.len());
        self.reported = 0;
        for entry in self.trail.drain(..) {
            self.latest[entry.var.slot()] = NO_ENTRY;
        }
    }

    /// By index, the integers whose bounds may differ from those at the last call.
    pub(crate) fn take_moved(&mut self) -> FixedBitSet {
        self.mark_moved(self.reported..self.trail.len());
        self.reported = self.trail.len();
        self.moved.difference_with(&self.reals);
        let none = FixedBitSet::with_capacity(self.var_count());
        std::mem::replace(&mut self.moved, none)
    }

    fn mark_moved(&mut self, positions: std::ops::Range<usize>) {
        self.trail[positions].iter().for_each(|entry| self.moved.insert(entry.var.index()));
    }

    pub(crate) fn reasons_mut(&mut self) -> impl Iterator<Item = &mut Reason> {
        self.trail.iter_mut().map(|entry| &mut entry.reason)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn earlier_bounds_can_be_looked_up_and_restored() {
        let mut domains = Domains::default();
        let x = domains.add(0, -9, false);
        for value in [2, 5, 7] {
            domains.open_level();
            domains.push(x.at_least(value), Reason::Given);
        }
        assert_eq!([0, 1, 2, 3].map(|position| domains.lower_before(x, position)), [0, 2, 5, 7]);
        assert_eq!([1, 2, 3, 7].map(|value| domains.position_of(x.at_least(value))), [0, 0, 1, 2]);
        assert!(domains.infer(x.at_most(6), Reason::Given).is_err());
        domains.backtrack(1, |_, _| {});
        assert_eq!((domains.lower(x), domains.upper(x), domains.level()), (2, 9, 1));
    }
}
