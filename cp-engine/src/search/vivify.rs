//! Vivification: shortening learned disjunctions by propagation.
//!
//! The opposites of a disjunction's bounds are decided one by one from the root. A bound that
//! becomes false by itself on the way can be dropped, and if a failure or a true bound turns up
//! early, so can all that come after. It is tried once on each disjunction of low glue, since those
//! stay longest.

use super::Kernel;
use crate::domain::{Bound, Reason};
use crate::propagate::Origin;

/// Work between two rounds, some tens of milliseconds.
const INTERVAL: u64 = 40_000_000;

/// Work in one round: a tenth of the interval.
const ROUND: u64 = INTERVAL / 10;

const HIGHEST_GLUE: u32 = 8;
const LONGEST: usize = 60;

impl Kernel {
    pub(super) fn is_vivification_due(&self) -> bool {
        self.domains.work >= self.vivified_at + INTERVAL
    }

    /// Runs one round, and ends at the root.
    pub(crate) fn vivify(&mut self) {
        self.backtrack(0);
        self.settle();
        let end = self.domains.work + ROUND;
        let mut shortened = Vec::new();
        for index in self.vivification_candidates() {
            if self.is_infeasible || self.domains.work > end {
                break;
            }
            let store = &mut self.propagators.disjunctions;
            store.records[index].is_vivified = true;
            let mut bounds = store.literals(store.records[index].start).to_vec();
            if self.shorten(&mut bounds) {
                shortened.push((index, bounds));
            }
        }
        for (index, bounds) in shortened {
            self.replace(index, bounds);
        }
        self.propagators.disjunctions.sweep(&mut self.domains);
        self.vivified_at = self.domains.work;
    }

    /// Indices of records, the most promising first.
    fn vivification_candidates(&self) -> Vec<usize> {
        let store = &self.propagators.disjunctions;
        let mut candidates: Vec<usize> = (0..store.records.len())
            .filter(|&index| {
                let record = &store.records[index];
                record.origin == Origin::Learned
                    && !record.is_vivified
                    && record.glue <= HIGHEST_GLUE
                    && (3..=LONGEST).contains(&store.literals(record.start).len())
            })
            .collect();
        candidates.sort_by_key(|&index| (store.records[index].glue, !store.records[index].used));
        candidates
    }

    /// Drops the bounds that are not needed, and says whether there were any.
    fn shorten(&mut self, bounds: &mut Vec<Bound>) -> bool {
        let activities = &self.history.activities;
        bounds.sort_by(|a, b| activities.score(b.var).total_cmp(&activities.score(a.var)));
        let length = bounds.len();
        let mut is_complete = false;
        bounds.retain(|&bound| {
            if is_complete || self.domains.is_false(bound) {
                return false;
            }
            is_complete = self.domains.is_true(bound) || {
                self.domains.open_level();
                self.domains.push(!bound, Reason::Given);
                self.propagate().is_err()
            };
            true
        });
        // No variable was picked from the heap, and these values are not worth saving as phases.
        self.propagators.backtrack(0, &self.domains);
        self.domains.backtrack(0, |_, _| {});
        bounds.len() < length
    }

    fn replace(&mut self, index: usize, mut bounds: Vec<Bound>) {
        if let Some(solution) = &mut self.debug_solution {
            solution.check_disjunction(&bounds);
        }
        let store = &mut self.propagators.disjunctions;
        let record = store.records[index];
        store.records[index].origin = Origin::Discarded;
        bounds.retain(|&bound| !self.domains.is_false(bound));
        match bounds[..] {
            [] => self.is_infeasible = true,
            [only] => {
                self.statistics.root_bounds += 1;
                self.is_infeasible |= self.domains.infer(only, Reason::Given).is_err();
            }
            _ => {
                let glue = record.glue.min(bounds.len() as u32 - 1);
                let start = store.add(&bounds, Origin::Learned, glue, record.used);
                let index = store.record_index(start);
                store.records[index].is_vivified = true;
            }
        }
    }
}
