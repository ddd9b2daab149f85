//! What the workers of a portfolio share: the best solution, a bound, and short clauses.
//!
//! Each worker requires the cost to be no worse than the best solution's. So a shared clause may
//! cut off worse solutions, but never the best one, nor a better one.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cp_engine::{Bound, Engine, Solution, Var};
use hashbrown::HashSet;

/// A longer clause costs the others more to watch than it saves them.
const LONGEST_SHARED: usize = 6;

/// No more clauses are taken in, which keeps the pool to some hundreds of megabytes.
const MOST_CLAUSES: usize = 2_000_000;

#[derive(Default)]
pub(super) struct Pool(Mutex<Contents>);

#[derive(Default)]
struct Contents {
    /// With its cost.
    best: Option<(i64, Arc<Solution>)>,
    /// No solution costs less.
    least_cost: Option<i64>,
    /// Each with the id of the worker that learned it, in the order of arrival.
    clauses: Vec<(usize, Arc<[Bound]>)>,
    known: HashSet<Arc<[Bound]>>,
}

/// What a worker takes from the pool before it searches on.
pub(super) struct Update {
    pub(super) best: Option<(i64, Arc<Solution>)>,
    pub(super) least_cost: Option<i64>,
    pub(super) clauses: Vec<Arc<[Bound]>>,
}

impl Pool {
    pub(super) fn offer_solution(&self, cost: i64, solution: &Solution) {
        let mut contents = self.lock();
        if contents.best.as_ref().is_none_or(|best| cost < best.0) {
            contents.best = Some((cost, Arc::new(solution.clone())));
        }
    }

    pub(super) fn offer_bound(&self, least_cost: Option<i64>) {
        let mut contents = self.lock();
        contents.least_cost = contents.least_cost.max(least_cost);
    }

    /// Takes in an engine's bounds on `vars`, and its short clauses. Only its first `common`
    /// variables are the same in every engine, since a search makes some of its own.
    pub(super) fn offer_clauses(
        &self,
        worker: usize,
        engine: &Engine,
        vars: &[Var],
        common: usize,
    ) {
        let sides = vars.iter().flat_map(|&var| [var, -var]);
        let units = sides.filter_map(|var| Some(vec![var.at_least(engine.lower(var)?)]));
        let is_shared = |clause: &&[Bound]| {
            clause.len() <= LONGEST_SHARED
                && clause.iter().all(|bound| bound.var().index() < common)
        };
        let learned = engine.conflicts().filter(is_shared).map(<[Bound]>::to_vec);
        let mut offered: Vec<_> = units.chain(learned).collect();
        for clause in &mut offered {
            clause.sort_unstable_by_key(|bound| bound.var());
        }
        let mut contents = self.lock();
        for clause in offered {
            if contents.clauses.len() < MOST_CLAUSES && !contents.known.contains(&clause[..]) {
                let clause: Arc<[Bound]> = clause.into();
                contents.known.insert(clause.clone());
                contents.clauses.push((worker, clause));
            }
        }
    }

    /// What the others have found. `seen` counts the clauses that the worker has passed.
    pub(super) fn update(&self, worker: usize, seen: &mut usize) -> Update {
        let contents = self.lock();
        let fresh = &contents.clauses[std::mem::replace(seen, contents.clauses.len())..];
        let clauses = fresh.iter().filter(|entry| entry.0 != worker).map(|entry| entry.1.clone());
        Update {
            best: contents.best.clone(),
            least_cost: contents.least_cost,
            clauses: clauses.collect(),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_clause_on_common_variables_reaches_each_other_worker_once() {
        let mut engine = Engine::new();
        let literals: Vec<Bound> = (0..9).map(|_| engine.new_boolean()).collect();
        for clause in [&literals[..3], &literals[1..8], &literals[6..]] {
            engine.keep_conflict(clause).unwrap();
        }
        let (pool, mut seen) = (Pool::default(), 0);
        pool.offer_clauses(0, &engine, &[], 8);
        assert!(pool.update(0, &mut 0).clauses.is_empty());
        assert_eq!(pool.update(1, &mut seen).clauses, [Arc::from(&literals[..3])]);
        pool.offer_clauses(0, &engine, &[], 8);
        assert!(pool.update(1, &mut seen).clauses.is_empty());
    }
}
