//! 1-UIP analysis: from a failure to a bound disjunction that holds in every solution.
//!
//! The conflict is a set of true bounds that cannot all hold. The latest of them is replaced by its
//! explanation until one alone is left on the highest level. Each is kept as weak as it was asked
//! for, not as strong as it was set. Real bounds are always replaced, on every level.

use std::collections::BinaryHeap;

use bumpalo::Bump;

use crate::domain::{Bound, Domains, Failure, Level, Position, Reason, UNBOUNDED, Var};
use crate::history::Activities;
use crate::propagate::{Explanation, Propagators};

/// What an analysis knows about one trail entry.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    /// The value that the conflict needs of the entry; `UNBOUNDED` if it needs none.
    pub(super) needed: i64,
    /// Whether the entry follows from the rest of the conflict, once minimisation knows.
    pub(super) is_implied: Option<bool>,
}

const BLANK: Mark = Mark { needed: UNBOUNDED, is_implied: None };

#[derive(Default)]
pub(crate) struct Analyser {
    /// The learned disjunction. Its first bound is the one to assert, and its second is from the
    /// highest level of the rest.
    pub(crate) learned: Vec<Bound>,
    /// The level on which the disjunction asserts its first bound.
    pub(crate) backjump: Level,
    /// The number of levels that it spans.
    pub(crate) glue: u32,
    /// The learned constraints that the conflict was derived from.
    pub(crate) used: Vec<Reason>,

    /// By position.
    pub(super) marks: Vec<Mark>,
    pub(super) marked: Vec<Position>,
    /// By slot, the strongest bound in the conflict.
    pub(super) in_conflict: Vec<i64>,
    /// Entries that may yet be replaced: those on `level`, and the reals.
    open: BinaryHeap<Position>,
    /// Integer entries below `level`.
    pub(super) settled: Vec<Position>,
    /// The highest level that the conflict needs.
    pub(crate) level: Level,
    /// By level, the last `stamp` at which it was seen.
    pub(super) level_stamps: Vec<u64>,
    pub(super) stamp: u64,
    pub(super) bounds: Vec<Bound>,
    priced: Vec<(f64, Var)>,
    /// Holds the explanations that minimisation is working through.
    arena: Bump,
}

impl Analyser {
    /// Fills `learned`. It is left empty if the failure rests on no decision. With
    /// `shrinks_above`, the levels above that one are [shrunk](super::shrink).
    pub(crate) fn analyse(
        &mut self,
        failure: Failure,
        shrinks_above: Option<Level>,
        domains: &mut Domains,
        propagators: &Propagators,
        activities: &mut Activities,
    ) {
        self.prepare(domains);
        self.explain(failure.reason, failure.refused, domains.now(), domains, propagators);
        self.bounds.extend(failure.refused.map(|bound| !bound));
        self.absorb(failure.reason, domains, activities);
        let mut unique_point = None;
        while let Some(position) = self.next_open(unique_point.is_none(), domains) {
            let entry = *domains.entry(position);
            let is_alone = self.open.peek().is_none_or(|&p| domains.entry(p).level < entry.level);
            if is_alone && !domains.is_real(entry.var) {
                unique_point = Some(position);
            } else {
                let needed = self.needed(position, domains);
                self.explain(entry.reason, Some(needed), position, domains, propagators);
                self.absorb(entry.reason, domains, activities);
            }
        }
        if let Some(position) = unique_point {
            let mut arena = std::mem::take(&mut self.arena);
            self.minimise(shrinks_above, &arena, domains, propagators);
            arena.reset();
            self.arena = arena;
            self.assemble(position, domains);
        }
        domains.work += 24 * self.marked.len() as u64;
        for position in self.marked.drain(..) {
            self.marks[position as usize] = BLANK;
            self.in_conflict[domains.entry(position).var.slot()] = UNBOUNDED;
        }
    }

    fn prepare(&mut self, domains: &Domains) {
        self.marks.resize(self.marks.len().max(domains.trail().len()), BLANK);
        self.in_conflict.resize(2 * domains.var_count(), UNBOUNDED);
        self.level_stamps.resize(self.level_stamps.len().max(domains.level() as usize + 1), 0);
        self.learned.clear();
        self.settled.clear();
        self.used.clear();
        self.level = domains.level();
    }

    pub(super) fn needed(&self, position: Position, domains: &Domains) -> Bound {
        Bound { var: domains.entry(position).var, value: self.marks[position as usize].needed }
    }

    /// Replaces `bounds` by an explanation.
    pub(super) fn explain(
        &mut self,
        reason: Reason,
        bound: Option<Bound>,
        position: Position,
        domains: &mut Domains,
        propagators: &Propagators,
    ) {
        domains.work += 2 * propagators.explanation_cost(reason) as u64;
        self.bounds.clear();
        let (bounds, priced, in_conflict) = (&mut self.bounds, &mut self.priced, &self.in_conflict);
        let mut explanation =
            Explanation { domains, position, in_conflict, bounds, priced, note: None };
        propagators.explain(reason, bound, &mut explanation);
    }

    /// Adds `bounds` to the conflict.
    fn absorb(&mut self, reason: Reason, domains: &Domains, activities: &mut Activities) {
        if matches!(reason, Reason::Disjunction(_) | Reason::RealRow(_)) {
            self.used.push(reason);
        }
        for &bound in self.bounds.iter().filter(|&&bound| !domains.holds_at_root(bound)) {
            let position = domains.position_of(bound);
            let mark = &mut self.marks[position as usize];
            if mark.needed == UNBOUNDED {
                self.marked.push(position);
                let is_real = domains.is_real(bound.var);
                if is_real || domains.entry(position).level >= self.level {
                    self.open.push(position);
                } else {
                    self.settled.push(position);
                }
                if !is_real {
                    activities.bump(bound);
                }
            }
            mark.needed = mark.needed.max(bound.value);
            let strongest = &mut self.in_conflict[bound.var.slot()];
            *strongest = (*strongest).max(bound.value);
        }
    }

    /// The latest entry that may be replaced. A constraint that was added late can leave nothing
    /// on `level`; while the unique point is still sought, the next level down then takes its place.
    fn next_open(&mut self, seeks_point: bool, domains: &Domains) -> Option<Position> {
        let level_of = |position: Position| domains.entry(position).level;
        if seeks_point && self.open.peek().is_none_or(|&top| level_of(top) < self.level) {
            let latest = self.settled.iter().chain(self.open.peek()).max()?;
            self.level = level_of(*latest);
            let level = self.level;
            self.open.extend(self.settled.extract_if(.., |position| level_of(*position) == level));
        }
        self.open.pop()
    }

    /// Turns what is left of the conflict into the disjunction of its opposites.
    fn assemble(&mut self, unique_point: Position, domains: &Domains) {
        self.settled.sort_unstable_by(|a, b| b.cmp(a));
        self.stamp += 1;
        (self.backjump, self.glue) = (0, 0);
        for index in 0..=self.settled.len() {
            let position = if index == 0 { unique_point } else { self.settled[index - 1] };
            let (bound, level) = (self.needed(position, domains), domains.entry(position).level);
            // Of several bounds on one side of a variable, the latest implies the others.
            if std::mem::replace(&mut self.in_conflict[bound.var.slot()], UNBOUNDED) == UNBOUNDED {
                continue;
            }
            self.learned.push(!bound);
            if self.learned.len() == 2 {
                self.backjump = level;
            }
            self.glue += u32::from(self.stamp_level(level));
        }
    }

    /// Whether the level is seen for the first time under the present stamp.
    pub(super) fn stamp_level(&mut self, level: Level) -> bool {
        std::mem::replace(&mut self.level_stamps[level as usize], self.stamp) != self.stamp
    }

    /// The number of levels on which the false bounds of a disjunction became false, plus one.
    pub(crate) fn glue_of(&mut self, bounds: &[Bound], domains: &Domains) -> u32 {
        self.stamp += 1;
        let opposites = bounds.iter().map(|&bound| !bound);
        let on_trail =
            opposites.filter(|&bound| domains.is_true(bound) && !domains.holds_at_root(bound));
        let levels = on_trail.map(|bound| domains.entry(domains.position_of(bound)).level);
        levels.filter(|&level| self.stamp_level(level)).count() as u32 + 1
    }
}
