//! What one thread has found out that holds for all: solutions, bounds, conflicts and statistics.
//!
//! Every thread loads the same problem in the same way, so a bound means the same in each engine.

use std::hash::BuildHasher;

use cp_engine::{Bound, Var};
use hashbrown::HashSet;

use crate::control::Offer;
use crate::node::{Observations, Pseudocosts, SearchState};
use crate::numerics::tolerance::LARGEST_EXACT_INTEGER;
use crate::problem::Margin;
use crate::rapid::{Evidence, LONGEST_SHARED_CONFLICT};

/// The work of collecting the findings, for each column and for each stored conflict.
const WORK_PER_ITEM: u64 = 6;

pub(super) struct Findings {
    /// A better solution, and the name of the technique that found it.
    solution: Option<(Vec<f64>, &'static str)>,
    root_bounds: Vec<Bound>,
    conflicts: Vec<Vec<Bound>>,
    observations: Observations,
    /// The share of the tree that has been finished since the last update.
    tree_done: f64,
}

/// The findings hold a point that the user's model refuses, so the rest of them may be false too.
pub(super) struct Refused;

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
    let integers = state.bridge.integers().iter().flat_map(|&(_, var)| [var, -var]);
    integers.chain([state.bridge.budget().0])
}

/// The same for any order of the bounds, since propagation reorders them.
fn fingerprint(bounds: &[Bound]) -> u64 {
    let hasher = foldhash::quality::FixedState::default();
    bounds.iter().fold(0, |sum, bound| sum.wrapping_add(hasher.hash_one(bound)))
}

impl PeerKnowledge {
    /// For a thread that knows only the problem and this cutoff.
    pub(super) fn new(state: &SearchState<'_, '_>, cutoff: f64) -> Self {
        Self {
            cutoff,
            root_bounds: sides(state).map(|_| f64::NEG_INFINITY).collect(),
            conflicts: HashSet::new(),
            pseudocosts: Pseudocosts::new(state.problem.column_count()),
            tree_done: 0.0,
        }
    }

    /// What the other thread does not know yet.
    pub(super) fn collect(
        &mut self,
        state: &mut SearchState<'_, '_>,
        evidence: &Evidence,
    ) -> Findings {
        let incumbent = &state.incumbent;
        let is_better =
            incumbent.cutoff() < std::mem::replace(&mut self.cutoff, incumbent.cutoff());
        let solution = incumbent.guide.as_ref().filter(|_| is_better && incumbent.count > 0);
        let findings = Findings {
            solution: solution.map(|point| (point.clone(), incumbent.finder)),
            root_bounds: self.new_root_bounds(state),
            conflicts: self.new_conflicts(state),
            observations: self.pseudocosts.catch_up_with(&state.pseudocosts),
            tree_done: evidence.tree_done
                - std::mem::replace(&mut self.tree_done, evidence.tree_done),
        };
        let items = state.problem.column_count() + state.engine.conflicts().count();
        state.other_work += WORK_PER_ITEM * items as u64;
        findings
    }

    fn new_root_bounds(&mut self, state: &SearchState<'_, '_>) -> Vec<Bound> {
        let risen = sides(state).zip(&mut self.root_bounds).filter_map(|(var, known)| {
            let lower = state.engine.root_bounds(var).0;
            // Beyond 2^53 the number may have been rounded up.
            let is_exact = lower.abs() < LARGEST_EXACT_INTEGER;
            (lower > std::mem::replace(known, lower) && is_exact)
                .then(|| var.at_least(lower as i64))
        });
        risen.collect()
    }

    fn new_conflicts(&mut self, state: &SearchState<'_, '_>) -> Vec<Vec<Bound>> {
        let known = std::mem::take(&mut self.conflicts);
        let short =
            state.engine.conflicts().filter(|bounds| bounds.len() <= LONGEST_SHARED_CONFLICT);
        let unknown = short.filter(|bounds| {
            let fingerprint = fingerprint(bounds);
            self.conflicts.insert(fingerprint) && !known.contains(&fingerprint)
        });
        unknown.map(<[Bound]>::to_vec).collect()
    }

    /// Takes in the other thread's findings. That may leave the engine at the root, or refuted.
    pub(super) fn absorb(
        &mut self,
        findings: Findings,
        state: &mut SearchState<'_, '_>,
        evidence: &mut Evidence,
    ) -> Result<(), Refused> {
        if let Some((point, finder)) = &findings.solution {
            match state.offer_within(point, Margin::Reported, finder) {
                Offer::Improved => self.cutoff = state.incumbent.cutoff(),
                Offer::NotBetter => {}
                Offer::Infeasible | Offer::Excluded => return Err(Refused),
            }
        }
        // If these refute the engine, its next move says so.
        _ = state.engine.tighten_root(&findings.root_bounds);
        for bounds in &findings.conflicts {
            self.conflicts.insert(fingerprint(bounds));
            _ = state.engine.keep_conflict(bounds);
        }
        state.run.count("threads.shared_conflicts", findings.conflicts.len());
        state.pseudocosts.add(&findings.observations);
        self.pseudocosts.add(&findings.observations);
        evidence.tree_done += findings.tree_done;
        self.tree_done += findings.tree_done;
        Ok(())
    }
}
