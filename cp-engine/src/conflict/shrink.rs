//! Shrinking: the bounds that a conflict has on one lower level are replaced by that level's own
//! unique implication point, if it takes no bound from another level that the conflict lacks.
//!
//! One decision on an integer often sets many literals, such as the holes that its value makes in
//! other variables. Minimisation keeps them all, unless the conflict has their cause already.

use std::collections::BinaryHeap;

use super::minimise::{MAX_EXPLANATION_COST, Minimiser};
use crate::domain::{Bound, Level, Position, UNBOUNDED};

impl Minimiser<'_> {
    /// Shrinks the conflict's entries on each level above `lowest`, the highest first.
    pub(super) fn shrink(&mut self, entries: &mut Vec<Position>, lowest: Level) {
        entries.sort_unstable_by(|a, b| b.cmp(a));
        let (mut kept, mut first) = (0, 0);
        while let Some(&latest) = entries.get(first) {
            let level = self.domains.entry(latest).level;
            let is_on_level = |&position: &Position| self.domains.entry(position).level == level;
            let end = first + entries[first..].partition_point(is_on_level);
            if end > first + 1
                && level > lowest
                && let Some(point) = self.unique_point(&entries[first..end])
            {
                first = end - 1;
                entries[first] = point;
            }
            entries.copy_within(first..end, kept);
            (kept, first) = (kept + end - first, end);
        }
        entries.truncate(kept);
    }

    /// The entry that implies all of a block of entries on one level, with what the conflict has on
    /// the levels below. It is marked as part of the conflict.
    fn unique_point(&mut self, block: &[Position]) -> Option<Position> {
        let need = |&position: &Position| (position, self.analyser.marks[position as usize].needed);
        let mut open = BinaryHeap::with_capacity(4 * block.len());
        open.extend(block.iter().map(need));
        loop {
            let (position, value) = open.pop()?;
            while open.peek().is_some_and(|next| next.0 == position) {
                open.pop();
            }
            let entry = *self.domains.entry(position);
            let bound = Bound { var: entry.var, value };
            if self.domains.is_real(entry.var) {
                return None;
            }
            if open.is_empty() {
                let mark = &mut self.analyser.marks[position as usize];
                if mark.needed == UNBOUNDED && mark.is_implied.is_none() {
                    self.analyser.marked.push(position);
                }
                mark.needed = mark.needed.max(value);
                let strongest = &mut self.analyser.in_conflict[entry.var.slot()];
                *strongest = mark.needed.max(*strongest);
                return Some(position);
            }
            if self.propagators.explanation_cost(entry.reason) > MAX_EXPLANATION_COST {
                return None;
            }
            self.analyser.explain(
                entry.reason,
                Some(bound),
                position,
                self.domains,
                self.propagators,
            );
            for &cause in &*self.arena.alloc_slice_copy(&self.analyser.bounds) {
                if self.domains.holds_at_root(cause) {
                    continue;
                }
                let at = self.domains.position_of(cause);
                if self.domains.entry(at).level == entry.level {
                    open.push((at, cause.value));
                } else if !self.is_covered(cause, 0) {
                    return None;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use crate::checker::assignments;
    use crate::{Engine, Limits, SearchResult, Strategy};

    const SIZE: usize = 6;

    /// Refutes or solves a random queens problem, checks what it learned against all solutions, and
    /// gives the number of its conflicts and of their bounds.
    fn learn(seed: u64, shrinks: bool) -> [usize; 2] {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let lines = [(); 3].map(|()| [(); SIZE].map(|()| random.random_range(-2..=2)));
        let mut engine = Engine::new();
        let vars = engine.new_integers(SIZE, 0..=4).unwrap();
        for shifts in lines {
            engine.add_all_different(vars.iter().zip(shifts).map(|(x, shift)| x + shift)).unwrap();
        }
        engine.kernel.shrinks_conflicts = shrinks;
        let result = engine.borrow(Strategy::new()).search(Limits::new());
        let is_solution = |point: &Vec<i64>| {
            let clashes =
                |i: usize, j: usize| lines.iter().any(|s| point[i] + s[i] == point[j] + s[j]);
            (0..SIZE).all(|i| (0..i).all(|j| !clashes(i, j)))
        };
        let lengths: Vec<usize> = engine.conflicts().map(<[_]>::len).collect();
        let count = assignments(&[const { 0..=4 }; SIZE]).filter(is_solution).count();
        assert_eq!(result == SearchResult::Solution, count > 0, "seed {seed}");
        assert_eq!(
            engine.solver().enumerate().unwrap().solution_count,
            count as u64,
            "seed {seed}"
        );
        [lengths.len(), lengths.iter().sum()]
    }

    #[test]
    fn shrunk_conflicts_are_shorter_and_lose_no_solution() {
        let mean_length = |shrinks| {
            let runs = (0..20).map(|seed| learn(seed, shrinks));
            let [count, bounds] = runs.fold([0, 0], |sum, run| [sum[0] + run[0], sum[1] + run[1]]);
            bounds as f64 / count as f64
        };
        let (plain, shrunk) = (mean_length(false), mean_length(true));
        assert!(shrunk < 0.9 * plain, "{shrunk} {plain}");
    }
}
