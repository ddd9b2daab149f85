//! Conflict activity (VSIDS): a score that rises when a variable takes part in a conflict and
//! fades with each later one, so the search stays where the trouble is.
//!
//! Every unfixed variable that may be decided is in the heap, or postponed. Fixed ones leave the
//! heap lazily.

use crate::domain::{Bound, Domains, Var};

/// Scores are scaled down by this when the increment reaches it.
const RESCALE: f64 = 1e100;

/// The place of a variable that has left the heap.
const ABSENT: u32 = u32::MAX;

/// The place of a variable that is decided only when all in the heap are fixed.
const POSTPONED: u32 = u32::MAX - 1;

/// The place of a variable that is never decided.
const EXCLUDED: u32 = u32::MAX - 2;

pub(crate) struct Activities {
    /// By variable, as are `places` and `splits`.
    scores: Vec<f64>,
    places: Vec<u32>,
    /// The value `v` of the last bound `x ≥ v`, or its opposite, that was in a conflict.
    splits: Vec<i64>,
    heap: Vec<u32>,
    postponed: Vec<Var>,
    /// Growing the increment fades every older score at once.
    increment: f64,
}

impl Default for Activities {
    fn default() -> Self {
        Self {
            scores: vec![],
            places: vec![],
            splits: vec![],
            heap: vec![],
            postponed: vec![],
            increment: 1.0,
        }
    }
}

impl Activities {
    pub(super) fn grow(&mut self, domains: &Domains) {
        for var in (self.scores.len()..domains.var_count()).map(Var::from_index) {
            self.scores.push(0.0);
            self.splits.push(i64::MIN);
            self.places.push(if domains.is_real(var) { EXCLUDED } else { ABSENT });
            self.release(var);
        }
    }

    /// Adds a variable that is never decided. The others have been added by `grow`.
    pub(crate) fn push_excluded(&mut self) {
        self.scores.push(0.0);
        self.splits.push(i64::MIN);
        self.places.push(EXCLUDED);
    }

    pub(crate) fn may_decide(&self, var: Var) -> bool {
        self.places[var.index()] != EXCLUDED
    }

    /// Makes the variables the last to be decided, until [`resume`](Self::resume).
    pub(crate) fn postpone(&mut self, vars: impl Iterator<Item = Var>) {
        for var in vars.map(|var| Var::from_index(var.index())) {
            let place = self.places[var.index()];
            if place < EXCLUDED {
                self.remove(place as usize);
            }
            if self.places[var.index()] == ABSENT {
                self.places[var.index()] = POSTPONED;
                self.postponed.push(var);
            }
        }
    }

    pub(crate) fn is_postponed(&self, var: Var) -> bool {
        self.places[var.index()] == POSTPONED
    }

    /// Puts the postponed variables back.
    pub(crate) fn resume(&mut self) {
        while let Some(var) = self.postponed.pop() {
            self.places[var.index()] = ABSENT;
            self.release(var);
        }
    }

    /// The score in units of one fresh conflict.
    pub(crate) fn score(&self, var: Var) -> f64 {
        self.scores[var.index()] / self.increment
    }

    pub(crate) fn split(&self, var: Var) -> i64 {
        self.splits[var.index()]
    }

    pub(crate) fn bump(&mut self, bound: Bound) {
        self.splits[bound.var.index()] = if bound.var.is_negated() { !bound } else { bound }.value;
        self.raise(bound.var, 1.0);
    }

    /// Adds to a score, in units of one fresh conflict.
    pub(crate) fn raise(&mut self, var: Var, amount: f64) {
        self.scores[var.index()] += amount * self.increment;
        let place = self.places[var.index()];
        if place < EXCLUDED {
            self.sift_up(place as usize);
        }
    }

    pub(crate) fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > RESCALE {
            self.scores.iter_mut().for_each(|score| *score /= RESCALE);
            self.increment /= RESCALE;
        }
    }

    /// Puts back a variable that is no longer fixed.
    #[inline]
    pub(super) fn release(&mut self, var: Var) {
        if self.places[var.index()] == ABSENT {
            self.heap.push(var.index() as u32);
            self.sift_up(self.heap.len() - 1);
        }
    }

    /// The unfixed variable with the highest score.
    pub(crate) fn most_active(&mut self, domains: &mut Domains) -> Option<Var> {
        while let Some(var) = self.heap.first().map(|&index| Var::from_index(index as usize)) {
            if !domains.is_fixed(var) {
                return Some(var);
            }
            domains.work += 16;
            self.remove(0);
        }
        self.postponed.iter().copied().find(|&var| !domains.is_fixed(var))
    }

    #[inline]
    fn remove(&mut self, place: usize) {
        self.places[self.heap.swap_remove(place) as usize] = ABSENT;
        if place < self.heap.len() {
            self.sift_down(place);
            if place > 0 {
                self.sift_up(place);
            }
        }
    }

    fn score_at(&self, place: usize) -> f64 {
        self.scores[self.heap[place] as usize]
    }

    fn put(&mut self, index: u32, place: usize) {
        self.heap[place] = index;
        self.places[index as usize] = place as u32;
    }

    fn sift_up(&mut self, mut place: usize) {
        let (index, score) = (self.heap[place], self.score_at(place));
        while place > 0 && self.score_at((place - 1) / 2) < score {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(index, place);
    }

    fn sift_down(&mut self, mut place: usize) {
        let (index, score) = (self.heap[place], self.score_at(place));
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let has_right = left + 1 < self.heap.len();
            let child =
                left + usize::from(has_right && self.score_at(left + 1) > self.score_at(left));
            if self.score_at(child) <= score {
                break;
            }
            self.put(self.heap[child], place);
            place = child;
        }
        self.put(index, place);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::Reason;

    #[test]
    fn a_recent_conflict_outranks_an_old_one_and_fixed_variables_are_skipped() {
        let mut domains = Domains::default();
        let [a, b, c] = [(); 3].map(|()| domains.add(0, -1, false));
        let mut activities = Activities::default();
        activities.grow(&domains);
        for var in [a, c, b] {
            activities.bump(var.at_least(1));
            activities.decay(0.9);
        }
        for expected in [b, c, a] {
            assert_eq!(activities.most_active(&mut domains), Some(expected));
            domains.push(expected.at_least(1), Reason::Given);
        }
        assert_eq!(activities.most_active(&mut domains), None);
    }
}
