//! Standing at a node: a path of assumptions from the root, one level each.
//!
//! A conflict may jump back above the node, since that is where its lesson applies. The path is
//! then replayed, and either arrives with tighter bounds or finds one of its steps refuted.

use super::Kernel;
use crate::domain::{Bound, Level, Reason};

/// A path that has failed is replayed for at most this many more conflicts. They usually show that
/// a shorter one fails, but on a long path they can rule out variables one at a time.
const CONFLICTS_AFTER_FAILURE: u64 = 8;

/// The first `depth` steps of the path leave no solution. Depth 0 means that there is none at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the first {depth} assumptions leave no solution")]
#[non_exhaustive]
pub struct Refuted {
    /// The length of the shortest start of the path that is known to have no solution.
    pub depth: usize,
}

impl Kernel {
    pub(crate) fn node_level(&self) -> Level {
        self.path.len() as Level
    }

    /// Replaces the path, and undoes the levels that the two do not share.
    pub(crate) fn set_path(&mut self, path: &[Bound]) {
        let shared = self.path.iter().zip(path).take_while(|(old, new)| old == new).count();
        self.shorten_path(shared);
        self.path.extend_from_slice(&path[shared..]);
    }

    pub(crate) fn shorten_path(&mut self, depth: usize) {
        self.path.truncate(depth);
        self.failed_depth.take_if(|failed| *failed > depth);
        self.backtrack(self.node_level());
    }

    /// Propagates, and replays whatever part of the path is missing from the trail.
    pub(crate) fn reach_node(&mut self) -> Result<(), Refuted> {
        let last_conflict = self.statistics.conflicts + CONFLICTS_AFTER_FAILURE;
        loop {
            self.settle();
            if self.is_infeasible {
                return Err(self.refuted(0));
            }
            let depth = self.domains.level() as usize;
            if let Some(failed) = self.failed_depth
                && (depth >= failed || self.statistics.conflicts >= last_conflict)
            {
                return Err(self.give_up_at(failed));
            }
            let Some(&step) = self.path.get(depth) else { return Ok(()) };
            if self.domains.is_false(step) {
                self.failed_depth = Some(depth + 1);
                return Err(self.refuted(depth + 1));
            }
            if let Err(failure) = self.decide(step) {
                self.learn(failure);
            }
        }
    }

    /// Reports a start of the path that has failed, although propagation does not show it.
    fn give_up_at(&mut self, depth: usize) -> Refuted {
        self.backtrack(depth as Level - 1);
        if depth == 1 {
            self.is_infeasible = self.domains.infer(!self.path[0], Reason::Given).is_err();
            self.settle();
        }
        self.refuted(if self.is_infeasible { 0 } else { depth })
    }

    fn refuted(&mut self, depth: usize) -> Refuted {
        if let Some(solution) = &mut self.debug_solution {
            solution.check_refutation(&self.path[..depth]);
        }
        Refuted { depth }
    }
}
