//! The state that every kind of search works on, and its three moves: decide, learn, backtrack.

use super::DebugSolution;
use super::pseudo_solution::Statement;
use crate::conflict::{Analyser, Reducer};
use crate::domain::{Bound, Domains, Failure, Level, MAX_VALUE, Reason, Var};
use crate::history::History;
use crate::propagate::{Origin, Propagators};

/// How much of a variable's activity is left after each conflict, as in most SAT solvers.
const DECAY: f64 = 0.95;

/// The glue of a used disjunction is measured again only between these, where it may matter.
const REMEASURED_GLUE: std::ops::RangeInclusive<u32> = 3..=30;

/// Counts of effort: for one solve in its [`Outcome`](crate::Outcome), or since the engine was made.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Decisions of the engine's own searches.
    pub nodes: u64,
    /// Failures that were analysed.
    pub conflicts: u64,
    /// Conflicts that came down to one bound, which then holds at the root.
    pub root_bounds: u64,
    /// The sum, over the conflicts, of the levels that each spans. A low mean marks a model on
    /// which learning is effective.
    pub glue: u64,
    /// Restarts of a search.
    pub restarts: u64,
    /// A deterministic measure of effort. One unit takes on the order of a nanosecond.
    pub work: u64,
}

impl Statistics {
    pub(crate) fn since(&self, start: &Self) -> Self {
        Self {
            nodes: self.nodes - start.nodes,
            conflicts: self.conflicts - start.conflicts,
            root_bounds: self.root_bounds - start.root_bounds,
            glue: self.glue - start.glue,
            restarts: self.restarts - start.restarts,
            work: self.work - start.work,
        }
    }
}

pub(crate) struct Kernel {
    pub(crate) domains: Domains,
    pub(crate) propagators: Propagators,
    pub(crate) history: History,
    pub(crate) statement: Statement,
    pub(crate) statistics: Statistics,
    /// The assumptions. While the trail is that deep, level `i + 1` is that of `path[i]`.
    pub(crate) path: Vec<Bound>,
    /// The shortest start of the path that is known to have no solution. It is not empty.
    pub(super) failed_depth: Option<usize>,
    /// Whether the root has been refuted.
    pub(crate) is_infeasible: bool,
    /// A longer conflict serves for its backjump and is then dropped.
    pub(crate) longest_kept: usize,
    /// Whether a conflict below the node is to hold at that node alone.
    pub(crate) confines_conflicts: bool,
    /// Whether conflicts are shrunk, which pays where one decision sets many literals.
    pub(crate) shrinks_conflicts: bool,
    /// Whether the first step of the path is a cutoff, which only ever gets tighter.
    pub(crate) starts_with_cutoff: bool,
    pub(crate) debug_solution: Option<DebugSolution>,
    pub(crate) analyser: Analyser,
    /// The work done when vivification last ended.
    pub(super) vivified_at: u64,
    reducer: Reducer,
}

impl Default for Kernel {
    fn default() -> Self {
        Self {
            domains: Domains::default(),
            propagators: Propagators::default(),
            history: History::default(),
            statement: Statement::default(),
            statistics: Statistics::default(),
            path: Vec::new(),
            failed_depth: None,
            is_infeasible: false,
            longest_kept: usize::MAX,
            confines_conflicts: false,
            shrinks_conflicts: false,
            starts_with_cutoff: false,
            debug_solution: None,
            analyser: Analyser::default(),
            vivified_at: 0,
            reducer: Reducer::default(),
        }
    }
}

impl Kernel {
    pub(crate) fn propagate(&mut self) -> Result<(), Failure> {
        self.propagators.propagate(&mut self.domains)
    }

    /// Opens a level on which `bound`, which is not false, holds, and propagates it.
    pub(crate) fn decide(&mut self, bound: Bound) -> Result<(), Failure> {
        self.domains.open_level();
        if self.domains.is_true(bound) {
            return Ok(());
        }
        self.domains.push(bound, Reason::Given);
        let before = self.domains.now();
        let result = self.propagate();
        let inferred = (self.domains.now() - before) as usize;
        self.history.inferences.record(bound, self.domains.is_binary(bound.var), inferred);
        result
    }

    pub(crate) fn backtrack(&mut self, level: Level) {
        let history = &mut self.history;
        if level < self.domains.level() {
            self.propagators.backtrack(level, &self.domains);
            self.domains.backtrack(level, |domains, entry| history.undoing(domains, entry));
        }
    }

    /// Learns from a failure, jumps back to where the lesson applies, and asserts it there. The
    /// caller propagates next, unless the engine has become infeasible.
    pub(crate) fn learn(&mut self, failure: Failure) {
        self.statistics.conflicts += 1;
        self.analyser.learned.clear();
        if self.domains.level() > 0 {
            let activities = &mut self.history.activities;
            let shrinks_above = self.shrinks_conflicts.then_some(self.starts_with_cutoff.into());
            self.analyser.analyse(
                failure,
                shrinks_above,
                &mut self.domains,
                &self.propagators,
                activities,
            );
            activities.decay(DECAY);
            self.credit_used_constraints();
            if self.starts_with_cutoff && self.analyser.level > 1 {
                self.abridge_cutoff_level();
            }
        }
        let length = if self.confines_conflicts && self.domains.level() >= self.node_level() {
            self.analyser.confine(self.node_level(), &self.domains)
        } else {
            self.analyser.learned.len()
        };
        if let Some(solution) = &mut self.debug_solution {
            solution.check_disjunction(&self.analyser.learned);
        }
        let Some(&asserted) = self.analyser.learned.first() else {
            self.is_infeasible = true;
            return self.backtrack(0);
        };
        let failed = self.analyser.level as usize;
        if failed <= self.failed_depth.unwrap_or(self.path.len()) {
            self.failed_depth = Some(failed);
        }
        self.statistics.glue += u64::from(self.analyser.glue);
        self.backtrack(self.analyser.backjump);
        let reason = self.store_learned(length);
        self.domains.push(asserted, reason);
        self.reduce_if_due();
    }

    pub(crate) fn reduce_if_due(&mut self) {
        let (conflicts, store) = (self.statistics.conflicts, &mut self.propagators.disjunctions);
        if self.reducer.is_due(conflicts, store) {
            self.reducer.reduce(conflicts, store, &mut self.domains);
        }
    }

    /// Replaces the learned bounds of level 1 by the cutoff that they all follow from. They hold
    /// for the rest of the optimisation, so naming each would only make the disjunction longer.
    fn abridge_cutoff_level(&mut self) {
        let (domains, Analyser { learned, backjump, glue, .. }) =
            (&self.domains, &mut self.analyser);
        let length = learned.len();
        learned.retain(|&bound| domains.entry(domains.position_of(!bound)).level > 1);
        if learned.len() < length {
            let excuse = !self.path[0];
            if learned.iter().all(|bound| bound.var != excuse.var) {
                learned.push(excuse);
            }
            *glue -= 1;
            if learned.len() == 1 {
                *backjump = 0;
            }
        }
    }

    fn store_learned(&mut self, length: usize) -> Reason {
        let Analyser { learned, glue, .. } = &self.analyser;
        if learned.len() == 1 {
            self.statistics.root_bounds += 1;
            return Reason::Given;
        }
        let origin = if length > self.longest_kept { Origin::Discarded } else { Origin::Learned };
        let store = &mut self.propagators.disjunctions;
        Reason::Disjunction(store.add(learned, origin, *glue, self.statistics.conflicts))
    }

    fn credit_used_constraints(&mut self) {
        let store = &mut self.propagators.disjunctions;
        while let Some(reason) = self.analyser.used.pop() {
            if let Reason::RealRow(row) = reason {
                self.propagators.real_rows.touch(row);
            } else if let Reason::Disjunction(start) = reason {
                let index = store.record_index(start);
                let mut glue = store.records[index].glue;
                if REMEASURED_GLUE.contains(&glue) {
                    glue = glue.min(self.analyser.glue_of(store.literals(start), &self.domains));
                }
                store.records[index].glue = glue;
                store.records[index].used = self.statistics.conflicts;
            }
        }
    }

    /// Whether a row has driven an integer without bounds out of the range of values.
    pub(crate) fn is_out_of_range(&self) -> bool {
        let integers = (0..self.domains.var_count()).map(Var::from_index);
        let mut decided = integers.filter(|&var| self.history.activities.may_decide(var));
        decided.any(|var| self.domains.lower(var).max(self.domains.lower(-var)) > MAX_VALUE)
    }

    /// Propagates, and learns from each failure, until nothing more follows.
    pub(crate) fn settle(&mut self) {
        while !self.is_infeasible
            && let Err(failure) = self.propagate()
        {
            self.learn(failure);
        }
    }
}
