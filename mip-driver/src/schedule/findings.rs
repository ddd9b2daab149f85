//! What one thread has found out that holds for all: solutions, bounds, conflicts and statistics.

use std::hash::BuildHasher;

use cp_engine::{Bound, Var};
use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use crate::bridge::ColumnBound;
use crate::control::Offer;
use crate::node::{Halt, Observations, Pseudocosts, SearchState};
use crate::numerics::tolerance::LARGEST_EXACT_INTEGER;
use crate::problem::Margin;
use crate::rapid::LONGEST_SHARED_CONFLICT;

/// The work of collecting the findings, for each column and for each stored conflict.
const WORK_PER_ITEM: usize = 6;

/// What the log says of a solution from another machine.
const CLUSTER_FINDER: &str = "cluster";

#[derive(Serialize, Deserialize)]
pub(super) struct Findings {
    /// A better solution, and the name of the technique that found it.
    solution: Option<Vec<f64>>,
    #[serde(skip)]
    finder: Option<&'static str>,
    /// It is infinite if the sender has proved that nothing is left to find.
    dual_bound: f64,
    undecided_bound: Option<f64>,
    root_bounds: Vec<ColumnBound>,
    conflicts: Vec<Vec<ColumnBound>>,
    observations: Observations,
    /// The share of the tree that has been finished since the last update.
    tree_done: f64,
}

/// What the thread at the other end of a link is known to know.
pub(super) struct PeerKnowledge {
    cutoff: f64,
    /// In the order of [`sides`].
    root_bounds: Vec<f64>,
    /// The fingerprints of the conflicts.
    conflicts: HashSet<u64>,
    pseudocosts: Pseudocosts,
    tree_done: f64,
}

/// The variables whose lower bounds are shared.
fn sides<'a>(state: &'a SearchState<'_, '_>) -> impl Iterator<Item = Var> + 'a {
    state.bridge.integers().iter().flat_map(|&(_, var)| [var, -var])
}

/// The same for any order of the bounds, since propagation reorders them.
fn fingerprint(bounds: &[Bound]) -> u64 {
    let hasher = foldhash::quality::FixedState::default();
    bounds.iter().fold(0, |sum, bound| sum.wrapping_add(hasher.hash_one(bound)))
}

impl PeerKnowledge {
    /// For a thread that knows only the problem and the present cutoff.
    pub(super) fn new(state: &SearchState) -> Self {
        Self {
            cutoff: state.incumbent.cutoff(),
            root_bounds: sides(state).map(|_| f64::NEG_INFINITY).collect(),
            conflicts: HashSet::new(),
            pseudocosts: Pseudocosts::new(state.problem.column_count()),
            tree_done: 0.0,
        }
    }

    /// What the other thread does not know yet.
    pub(super) fn collect(&mut self, state: &mut SearchState) -> Findings {
        let (is_refuted, incumbent) = (state.engine.switch_to(&[]).is_err(), &state.incumbent);
        let is_better =
            incumbent.cutoff() < std::mem::replace(&mut self.cutoff, incumbent.cutoff());
        let solution = incumbent.guide.as_ref().filter(|_| is_better && incumbent.count > 0);
        let findings = Findings {
            solution: solution.cloned(),
            finder: Some(incumbent.finder),
            dual_bound: if is_refuted { f64::INFINITY } else { state.dual_bound() },
            undecided_bound: state.tree.undecided_bound,
            root_bounds: self.new_root_bounds(state),
            conflicts: self.new_conflicts(state),
            observations: self.pseudocosts.catch_up_with(&state.pseudocosts),
            tree_done: state.tree.done - std::mem::replace(&mut self.tree_done, state.tree.done),
        };
        let items = state.problem.column_count() + state.engine.conflicts().count();
        state.charge(WORK_PER_ITEM * items);
        findings
    }

    /// The same with the best solution, new or not. An earlier message of a cluster may have been
    /// lost, and nodes may have been pruned on the word of its solution.
    pub(super) fn collect_with_solution(&mut self, state: &mut SearchState) -> Findings {
        self.cutoff = f64::INFINITY;
        self.collect(state)
    }

    fn new_root_bounds(&mut self, state: &SearchState) -> Vec<ColumnBound> {
        let risen = sides(state).zip(&mut self.root_bounds).filter_map(|(var, known)| {
            let lower = state.engine.root_bounds(var).0;
            // Beyond 2^53 the number may have been rounded up.
            let is_exact = lower.abs() < LARGEST_EXACT_INTEGER;
            (lower > std::mem::replace(known, lower) && is_exact)
                .then(|| var.at_least(lower as i64))
        });
        state.bridge.export(risen).unwrap_or_default()
    }

    fn new_conflicts(&mut self, state: &SearchState) -> Vec<Vec<ColumnBound>> {
        let known = std::mem::take(&mut self.conflicts);
        let short =
            state.engine.conflicts().filter(|bounds| bounds.len() <= LONGEST_SHARED_CONFLICT);
        let unknown = short.filter(|bounds| {
            let fingerprint = fingerprint(bounds);
            self.conflicts.insert(fingerprint) && !known.contains(&fingerprint)
        });
        unknown.filter_map(|bounds| state.bridge.export_conflict(&state.engine, bounds)).collect()
    }

    /// Takes in the other thread's findings. If the user's model refuses their solution, the rest of
    /// them may be false too, and that thread has failed.
    pub(super) fn absorb(
        &mut self,
        findings: Findings,
        state: &mut SearchState,
    ) -> Result<(), Halt> {
        if let Some(point) = &findings.solution {
            let finder = findings.finder.unwrap_or(CLUSTER_FINDER);
            match state.offer_within(point, Margin::Reported, finder) {
                Offer::Improved => self.cutoff = state.incumbent.cutoff(),
                Offer::NotBetter => {}
                Offer::Infeasible | Offer::Excluded => return Err(Halt::ThreadFailed),
            }
        }
        findings.undecided_bound.inspect(|&bound| state.tree.leave_undecided(bound));
        state.raise_bound(findings.dual_bound);
        // If these refute the engine, its next move says so.
        if findings.dual_bound == f64::INFINITY {
            state.refute_root();
        }
        _ = state
            .engine
            .tighten_root(&state.bridge.import(&findings.root_bounds).unwrap_or_default());
        for bounds in findings.conflicts.iter().filter_map(|bounds| state.bridge.import(bounds)) {
            self.conflicts.insert(fingerprint(&bounds));
            _ = state.engine.keep_conflict(&bounds);
        }
        state.run.count("threads.shared_conflicts", findings.conflicts.len());
        state.pseudocosts.add(&findings.observations);
        self.pseudocosts.add(&findings.observations);
        state.tree.done += findings.tree_done;
        self.tree_done += findings.tree_done;
        Ok(())
    }
}
