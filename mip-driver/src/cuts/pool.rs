//! The cuts that are not in the LP. One that stays satisfied for long is forgotten.
//!
//! A cut leaves the pool when it enters the LP and comes back when it leaves the LP, so no cut is in
//! both places, and the pool needs no handles.

use std::hash::{DefaultHasher, Hash, Hasher};

use hashbrown::HashMap;

use super::cut::{Cut, Family, MIN_EFFICACY, Point};
use super::selection::{Candidate, select};
use crate::control::Budget;

/// The scans in which a cut may be satisfied before it is forgotten. One that has been in the LP
/// has shown its worth, and is kept longer.
const MAX_AGE_OF_NEW: u32 = 5;
const MAX_AGE_OF_RETURNED: u32 = 100;

/// Two coefficients of normalised cuts that agree to this are the same.
const RESOLUTION: f64 = 1e-7;

#[derive(Debug)]
struct Entry {
    cut: Cut,
    family: Family,
    norm: f64,
    /// Equal for parallel cuts.
    direction: u64,
    /// Scans left before it is forgotten.
    life: u32,
}

#[derive(Debug)]
pub(super) struct Pool {
    entries: Vec<Entry>,
    /// The place in `entries` of each direction.
    places: HashMap<u64, usize>,
    /// Above this many nonzeros, every cut ages in every scan, and faster.
    capacity: usize,
}

impl Pool {
    pub(super) fn new(capacity: usize) -> Self {
        Self { entries: Vec::new(), places: HashMap::new(), capacity }
    }

    /// Of two parallel cuts only the tighter is kept.
    pub(super) fn add(&mut self, family: Family, cut: Cut) {
        let norm = cut.norm();
        let life = if family == Family::Returned { MAX_AGE_OF_RETURNED } else { MAX_AGE_OF_NEW };
        let entry = Entry { direction: direction(&cut, norm), cut, family, norm, life };
        let place = *self.places.entry(entry.direction).or_insert(self.entries.len());
        match self.entries.get_mut(place) {
            None => self.entries.push(entry),
            Some(old) if entry.cut.rhs / norm < old.cut.rhs / old.norm - RESOLUTION => *old = entry,
            Some(old) => old.life = old.life.max(life),
        }
    }

    /// Takes out the best of the violated cuts, and ages the others.
    pub(super) fn take_best(
        &mut self,
        point: Point,
        matrix_size: usize,
        work: &Budget,
    ) -> Vec<(Family, Cut)> {
        let nonzeros: usize = self.entries.iter().map(|entry| entry.cut.indices.len()).sum();
        let haste = (nonzeros / self.capacity) as u32;
        work.spend(nonzeros);
        let mut candidates = Vec::new();
        for (place, entry) in self.entries.iter_mut().enumerate() {
            let violation = entry.cut.violation(point.values);
            let is_violated = violation > MIN_EFFICACY * entry.norm;
            entry.life = entry.life.saturating_sub(haste + u32::from(!is_violated));
            if is_violated {
                candidates.push(Candidate { place, cut: &entry.cut, norm: entry.norm, violation });
            }
        }
        let mut taken = Vec::new();
        for place in select(candidates, point, matrix_size, work) {
            let entry = &mut self.entries[place];
            entry.life = 0;
            taken.push((entry.family, entry.cut.clone()));
        }
        self.forget_the_dead();
        taken
    }

    fn forget_the_dead(&mut self) {
        for place in (0..self.entries.len()).rev() {
            if self.entries[place].life == 0 {
                self.places.remove(&self.entries.swap_remove(place).direction);
                if let Some(moved) = self.entries.get(place) {
                    self.places.insert(moved.direction, place);
                }
            }
        }
    }
}

/// A collision only costs one of two valid cuts.
fn direction(cut: &Cut, norm: f64) -> u64 {
    let mut hasher = DefaultHasher::new();
    cut.indices.hash(&mut hasher);
    let steps: Vec<i32> =
        cut.values.iter().map(|value| (value / norm / RESOLUTION) as i32).collect();
    steps.hash(&mut hasher);
    hasher.finish()
}
