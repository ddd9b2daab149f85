//! The borrow: a search that takes over the engine at a node and gives it back. Nothing is copied.

use std::ops::{Deref, DerefMut};

use super::{Engine, Error};
use crate::domain::{AnyVar, Bound};
use crate::history::Inferences;
use crate::propagate::Origin;
use crate::search::{Limits, Search, SearchResult, Strategy};

/// A search below the present node. Dropping it goes back to the node; what was learned stays.
///
/// It gives access to the engine, to read a solution and to rule it out. Moving the engine moves
/// the search, which then goes on below the new node.
pub struct Scope<'a> {
    engine: &'a mut Engine,
    search: Search,
    conflicts_before: u64,
    longest_kept_before: usize,
    /// The inference history to put back, if the search is to leave no trace in it.
    inferences_before: Option<Inferences>,
    has_lemmas: bool,
}

impl Engine {
    /// Starts a search below the present node, in constant time.
    ///
    /// ```
    /// # use cp_engine::{Engine, Limits, SearchResult, Strategy};
    /// let mut engine = Engine::new();
    /// let (x, y) = (engine.new_integer(0..=9)?, engine.new_integer(0..=9)?);
    /// engine.add_linear(&[(x, 3), (y, 5)], 30..=30)?;
    /// engine.switch_to(&[x.at_least(1)])?;
    /// let mut scope = engine.borrow(Strategy::new());
    /// assert_eq!(scope.search(Limits::new().nodes(100)), SearchResult::Solution);
    /// assert_eq!((scope.lower(x), scope.lower(y)), (Some(5), Some(3)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn borrow(&mut self, strategy: Strategy) -> Scope<'_> {
        let kernel = &mut self.kernel;
        let muted = self.objective.as_ref().filter(|_| !strategy.propagates_objective);
        kernel.propagators.muted = muted.map(|objective| objective.row);
        Scope {
            search: Search::new(strategy),
            conflicts_before: kernel.statistics.conflicts,
            longest_kept_before: std::mem::replace(
                &mut kernel.longest_kept,
                strategy.longest_conflict,
            ),
            inferences_before: None,
            has_lemmas: false,
            engine: self,
        }
    }
}

impl Scope<'_> {
    /// Searches on from where the last call ended. After a solution, rule it out first: tighten
    /// the objective variable, apply a lemma, or [exclude it](Self::exclude_solution).
    pub fn search(&mut self, limits: Limits) -> SearchResult {
        let mut budget = limits.starting_from(&self.engine.statistics());
        self.search.run(&mut self.engine.kernel, &mut budget)
    }

    /// Adds a [lemma](Engine::apply_lemma) that propagates until the borrow ends. What the search
    /// learns from it stays. This suits a row that is strong only near this node, such as the dual
    /// proof of the node's LP.
    pub fn add_lemma(&mut self, terms: &[(AnyVar, f64)], limit: f64) -> Result<(), Error> {
        let row = self.engine.lemma_row(terms, limit)?;
        let kernel = &mut self.engine.kernel;
        kernel.propagators.real_rows.add_borrowed(row, &kernel.domains);
        self.has_lemmas = true;
        Ok(())
    }

    /// Rules out, for good, the assignment that the present decisions lead to.
    pub fn exclude_solution(&mut self) {
        let kernel = &mut self.engine.kernel;
        let path = kernel.path.clone();
        let decisions = kernel.domains.trail().iter().filter(|entry| entry.is_decision());
        let opposites: Vec<Bound> = decisions.map(|entry| !entry.var.at_least(entry.new)).collect();
        self.engine.insert_disjunction(&opposites, Origin::Model);
        self.engine.kernel.path = path;
    }

    /// Drops all but the `count` best conflicts of this borrow, and returns how many stay. Those
    /// that can be written as a linear row are best, and among equals the shortest.
    pub fn keep_best_conflicts(&mut self, count: usize) -> usize {
        let kernel = &mut self.engine.kernel;
        kernel.backtrack(kernel.node_level());
        let (store, domains) = (&mut kernel.propagators.disjunctions, &mut kernel.domains);
        let is_one_step =
            |bound: &Bound| domains.holds_at_root(bound.var.at_least(bound.value - 1));
        let mut ranked: Vec<_> = (store.records.iter().enumerate())
            .filter(|(_, record)| {
                record.origin == Origin::Learned && record.born > self.conflicts_before
            })
            .map(|(index, record)| {
                let bounds = store.literals(record.start);
                (!bounds.iter().all(is_one_step), bounds.len(), index)
            })
            .collect();
        if ranked.len() > count {
            ranked.sort_unstable();
            for &(_, _, index) in &ranked[count..] {
                store.records[index].origin = Origin::Discarded;
            }
            store.sweep(domains);
        }
        ranked.len().min(count)
    }

    /// Makes the conflicts of this borrow hold at its node alone, as those of a search on a copy
    /// of the node would. This is weaker, and serves to measure what global conflicts are worth.
    pub fn confine_conflicts(&mut self) {
        self.engine.kernel.confines_conflicts = true;
    }

    /// Makes the end of the borrow undo what the search adds to the inference history from now on.
    /// This copies the history.
    pub fn isolate_inferences(&mut self) {
        self.inferences_before = Some(self.engine.kernel.history.inferences.clone());
    }
}

impl Deref for Scope<'_> {
    type Target = Engine;

    fn deref(&self) -> &Engine {
        self.engine
    }
}

impl DerefMut for Scope<'_> {
    fn deref_mut(&mut self) -> &mut Engine {
        self.engine
    }
}

impl Drop for Scope<'_> {
    fn drop(&mut self) {
        let kernel = &mut self.engine.kernel;
        kernel.propagators.muted = None;
        kernel.confines_conflicts = false;
        kernel.longest_kept = self.longest_kept_before;
        if let Some(inferences) = self.inferences_before.take() {
            kernel.history.inferences = inferences;
            kernel.history.grow(&kernel.domains);
        }
        kernel.backtrack(kernel.node_level());
        if self.has_lemmas {
            kernel.propagators.real_rows.forget_borrowed(&kernel.domains);
        }
        // If the node is refuted, the next move there says so.
        _ = kernel.reach_node();
    }
}
