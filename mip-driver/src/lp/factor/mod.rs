//! The factorisation `B = L U D` of the basis, with Forrest–Tomlin updates.
//!
//! Everything is indexed by *slot*, the place of a pivot in the elimination order. An update retires
//! the slot of the leaving column and opens a new one at the end: its row eta is a new row of `L`,
//! and its spike a new column of `U`. Nothing is ever overwritten, so an update moves no data and
//! strong branching takes its updates back by cutting them off.

mod buckets;
mod dense;
mod eliminate;
mod kernel;
mod lanes;
mod record;
mod triangle;

use super::sparse::{Entry, Lines, Packed, TINY};
use crate::control::Stop;
use eliminate::Eliminator;
use lanes::Pair;
use triangle::{Triangle, Workspace};

/// Rounding error grows with each update, so there are never more than this many.
const MOST_UPDATES: usize = 400;

/// The updates may cost this multiple of a factorisation before the next one.
const WEAR: f64 = 0.6;

/// A sweep with two right-hand sides takes about this fraction of the time of one with one.
const PAIR_WORK: (usize, usize) = (5, 4);

/// The [`Stop`] ended a factorisation, and the factors are unusable.
pub(super) struct Interrupted;

/// The factors themselves: what a snapshot keeps.
#[derive(Clone, Debug, Default)]
pub(super) struct Factors {
    lower: Triangle,
    /// The transpose of `U`.
    upper: Triangle,
    /// By slot; zero for a retired one.
    inverse_pivots: Vec<f64>,
    row_of_slot: Vec<u32>,
    slot_of_row: Vec<u32>,
    position_of_slot: Vec<u32>,
    slot_of_position: Vec<u32>,
    updates: Vec<Update>,
    /// Tells this factorisation from every other of the same LP.
    stamp: u64,
    /// What the factorisation cost.
    build_work: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Update {
    retired: usize,
    inverse_pivot: f64,
    stamp: u64,
}

impl Factors {
    fn slot_count(&self) -> usize {
        self.inverse_pivots.len()
    }

    /// Entries by row, as entries by slot.
    fn by_slot(&self, entries: &[Entry]) -> impl ExactSizeIterator<Item = Entry> {
        entries.iter().map(|entry| Entry { index: self.slot_of_row[entry.index()], ..*entry })
    }

    fn copy_from(&mut self, other: &Self) {
        self.lower.copy_from(&other.lower);
        self.upper.copy_from(&other.upper);
        self.inverse_pivots.clone_from(&other.inverse_pivots);
        self.row_of_slot.clone_from(&other.row_of_slot);
        self.slot_of_row.clone_from(&other.slot_of_row);
        self.position_of_slot.clone_from(&other.position_of_slot);
        self.slot_of_position.clone_from(&other.slot_of_position);
        self.updates.clone_from(&other.updates);
        (self.stamp, self.build_work) = (other.stamp, other.build_work);
    }

    fn copy_work(&self) -> usize {
        2 * self.slot_count() + self.lower.rows.nonzeros() + self.upper.rows.nonzeros()
    }

    /// Whether these factors are `earlier` with more updates.
    fn extends(&self, earlier: &Self) -> bool {
        let count = earlier.updates.len();
        self.stamp == earlier.stamp
            && self.updates.get(..count).is_some_and(|own| own.last() == earlier.updates.last())
    }

    fn undo_updates(&mut self, keep: usize) {
        for update in self.updates.drain(keep..).rev() {
            self.lower.pop_row();
            self.upper.pop_row();
            self.upper.revive(update.retired);
            self.inverse_pivots.pop();
            self.inverse_pivots[update.retired] = update.inverse_pivot;
            self.position_of_slot.pop();
            let position = self.position_of_slot[update.retired];
            self.slot_of_position[position as usize] = update.retired as u32;
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Factor {
    factors: Factors,
    eliminator: Eliminator,
    space: Workspace<f64>,
    /// Its counts of work pass to `space` after each solve.
    pair_space: Workspace<Pair>,
    /// The entering column after the solve with `L`.
    spike: Packed,
    /// The leaving position's unit vector after the solve with the transpose of `U`.
    eta: Packed,
    last_stamp: u64,
}

impl Factor {
    /// Factorises the columns `basic`, where the last of `columns` are the unit vectors.
    /// A pivot is at least `threshold` times the largest in its column. If the basis is singular,
    /// the factors are those of the basis with the [`Self::repairs`] made.
    pub(super) fn factorise(
        &mut self,
        columns: &Lines,
        basic: &[u32],
        threshold: f64,
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        self.last_stamp += 1;
        self.factors.stamp = self.last_stamp;
        self.factors.updates.clear();
        let work = self.eliminator.run(columns, basic, threshold, stop)?;
        self.eliminator.assemble(columns, basic, &mut self.factors);
        let capacity = basic.len() + MOST_UPDATES.min(4 * basic.len()) + 1;
        self.factors.lower.seal(capacity);
        self.factors.upper.seal(capacity);
        self.factors.build_work = work + 8 * self.factors.copy_work() + 300;
        self.space.reset(capacity);
        self.pair_space.reset(capacity);
        self.space.work += self.factors.build_work;
        self.space.update_work = 0;
        Ok(())
    }

    /// Each position whose column was dependent, with the row whose logical has taken its place.
    pub(super) fn repairs(&self) -> &[(usize, usize)] {
        &self.eliminator.repairs
    }

    pub(super) fn update_count(&self) -> usize {
        self.factors.updates.len()
    }

    pub(super) fn work(&self) -> usize {
        self.space.work
    }

    /// Whether to factorise anew, if doing so brings `other_work` with it. Solves get steadily
    /// slower, so the mean cost of an iteration is least when the updates have cost as much as that.
    pub(super) fn is_worn(&self, other_work: usize) -> bool {
        self.factors.slot_count() + 1 >= self.space.values.len()
            || self.space.update_work as f64 > WEAR * (self.factors.build_work + other_work) as f64
    }

    /// Solves `B x = rhs`. The right-hand side is by row and the result by position.
    pub(super) fn solve(&mut self, rhs: &[Entry], result: &mut Packed) {
        self.solve_lower(rhs);
        self.solve_upper(result);
    }

    /// As [`Self::solve`], for the column that the next [`Self::update`] brings in. It also solves
    /// for `other`, and sets `beside` to that solution at the positions of `result`'s entries.
    pub(super) fn solve_entering(
        &mut self,
        (column, other): (&[Entry], &[Entry]),
        result: &mut Packed,
        beside: &mut Vec<f64>,
    ) {
        let Self { factors, pair_space: space, spike, .. } = self;
        let inverse_pivots = &factors.inverse_pivots[..];
        let positions = &factors.position_of_slot[..inverse_pivots.len()];
        space.begin(factors.slot_count());
        space.load(factors.by_slot(column), |pair| &mut pair.0);
        space.load(factors.by_slot(other), |pair| &mut pair.1);
        factors.lower.solve(space, std::iter::empty());
        spike.fill(positions.len(), |spike| {
            space.for_each(|slot, &mut Pair(value, _)| {
                spike.push_if(slot, value, (value.abs() > TINY) & (inverse_pivots[slot] != 0.0));
            });
        });
        factors.upper.solve_transposed(space);
        beside.resize(beside.len().max(positions.len() + 1), 0.0);
        result.fill(positions.len(), |result| {
            space.drain(|slot, Pair(value, other)| {
                let value = value * inverse_pivots[slot];
                beside[result.len()] = other * inverse_pivots[slot];
                result.push_if(positions[slot] as usize, value, value.abs() > TINY);
            });
        });
        self.space.work += std::mem::take(&mut space.work) * PAIR_WORK.0 / PAIR_WORK.1;
        self.space.update_work +=
            std::mem::take(&mut space.update_work) * PAIR_WORK.0 / PAIR_WORK.1;
    }

    /// Solves `B x = rhs`, and sets `values` to `x` at the positions of `pattern`'s entries.
    pub(super) fn solve_at(&mut self, rhs: &[Entry], pattern: &[Entry], values: &mut [f64]) {
        self.solve_lower(rhs);
        let Factors { upper, slot_of_position, inverse_pivots, .. } = &self.factors;
        upper.solve_transposed(&mut self.space);
        for (entry, value) in pattern.iter().zip(values) {
            let slot = slot_of_position[entry.index()] as usize;
            *value = self.space.values[slot] * inverse_pivots[slot];
        }
        self.space.work += 3 * pattern.len();
        self.space.drain(|_, _| {});
    }

    /// Solves `Bᵀ y = rhs`. The right-hand side is by position and the result by row.
    pub(super) fn solve_transposed(&mut self, rhs: &[Entry], result: &mut Packed) {
        self.solve_upper_transposed(rhs);
        self.solve_lower_transposed(result);
    }

    /// The row `position` of the inverse, for the position that the next [`Self::update`] replaces.
    pub(super) fn solve_leaving(&mut self, position: usize, result: &mut Packed) {
        self.solve_upper_transposed(&[Entry::new(position, 1.0)]);
        self.eta.fill(self.factors.slot_count(), |eta| {
            self.space.for_each(|slot, &mut value| eta.push_if(slot, value, value.abs() > TINY));
        });
        self.solve_lower_transposed(result);
    }

    /// Replaces the column at `position`. `pivot` is the entering column's solution there.
    pub(super) fn update(&mut self, position: usize, pivot: f64) {
        let factors = &mut self.factors;
        let slot = factors.slot_count() as u32;
        let retired = std::mem::replace(&mut factors.slot_of_position[position], slot) as usize;
        let old_inverse = std::mem::take(&mut factors.inverse_pivots[retired]);
        let (old_pivot, new_inverse) = (1.0 / old_inverse, old_inverse / pivot);
        let times =
            |factor: f64| move |entry: &Entry| Entry::new(entry.index(), factor * entry.value);
        factors.lower.push_row(self.eta.iter().map(times(-old_pivot)));
        let spike = self.spike.iter().filter(|entry| entry.index() != retired);
        factors.upper.push_row(spike.map(times(new_inverse)));
        factors.upper.retire(retired);
        factors.inverse_pivots.push(new_inverse);
        factors.position_of_slot.push(position as u32);
        self.last_stamp += 1;
        factors.updates.push(Update {
            retired,
            inverse_pivot: old_inverse,
            stamp: self.last_stamp,
        });
        self.space.work += 4 * (self.eta.len() + self.spike.len());
    }

    pub(super) fn save(&mut self, saved: &mut Factors) {
        saved.copy_from(&self.factors);
        self.space.work += saved.copy_work();
        self.postpone_refactorisation();
    }

    pub(super) fn restore(&mut self, saved: &Factors) {
        if self.factors.extends(saved) {
            self.factors.undo_updates(saved.updates.len());
        } else {
            self.factors.copy_from(saved);
            self.space.work += saved.copy_work();
        }
        self.postpone_refactorisation();
    }

    /// A factorisation that the next restore throws away would not pay for itself.
    fn postpone_refactorisation(&mut self) {
        self.space.update_work = self.space.update_work.min(self.factors.build_work / 4);
    }

    fn solve_lower(&mut self, rhs: &[Entry]) {
        let factors = &self.factors;
        self.space.begin(factors.slot_count());
        self.space.load(factors.by_slot(rhs), |value| value);
        factors.lower.solve(&mut self.space, std::iter::empty());
    }

    fn solve_upper(&mut self, result: &mut Packed) {
        self.factors.upper.solve_transposed(&mut self.space);
        let inverse_pivots = &self.factors.inverse_pivots[..];
        let positions = &self.factors.position_of_slot[..inverse_pivots.len()];
        result.fill(positions.len(), |result| {
            self.space.drain(|slot, value| {
                let value = value * inverse_pivots[slot];
                result.push_if(positions[slot] as usize, value, value.abs() > TINY);
            });
        });
    }

    fn solve_upper_transposed(&mut self, rhs: &[Entry]) {
        let factors = &self.factors;
        let by_slot = |entry: &Entry| {
            let slot = factors.slot_of_position[entry.index()] as usize;
            Entry::new(slot, entry.value * factors.inverse_pivots[slot])
        };
        self.space.begin(factors.slot_count());
        self.space.load(rhs.iter().map(by_slot), |value| value);
        factors.upper.solve(&mut self.space, factors.updates.iter().map(|update| update.retired));
    }

    fn solve_lower_transposed(&mut self, result: &mut Packed) {
        self.factors.lower.solve_transposed(&mut self.space);
        let rows = &self.factors.row_of_slot[..];
        result.fill(rows.len(), |result| {
            self.space.drain(|slot, value| {
                if let Some(&row) = rows.get(slot) {
                    result.push_if(row as usize, value, value.abs() > TINY);
                }
            });
        });
    }
}
