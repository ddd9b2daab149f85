//! What one thread has found out that holds for all: solutions, bounds, conflicts and statistics.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::control::Offer;
use crate::node::{Halt, Learned, PeerId, SearchState};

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
    learned: Vec<Arc<Learned>>,
    /// The share of the tree that has been finished since the last update.
    tree_done: f64,
}

/// What the thread at the other end of a link is known to know.
pub(super) struct PeerKnowledge {
    pub(super) id: PeerId,
    cutoff: f64,
    tree_done: f64,
}

impl PeerKnowledge {
    /// For a thread that knows only the problem and the present cutoff.
    pub(super) fn new(state: &mut SearchState) -> Self {
        Self { id: state.open_outbox(), cutoff: state.incumbent.cutoff(), tree_done: 0.0 }
    }

    /// What the other thread does not know yet, of all that has been published.
    pub(super) fn collect(&mut self, state: &mut SearchState) -> Findings {
        let (is_refuted, incumbent) = (state.is_root_refuted(), &state.incumbent);
        let is_better =
            incumbent.cutoff() < std::mem::replace(&mut self.cutoff, incumbent.cutoff());
        let solution = incumbent.guide.as_ref().filter(|_| is_better && incumbent.count > 0);
        Findings {
            solution: solution.cloned(),
            finder: Some(incumbent.finder),
            dual_bound: if is_refuted { f64::INFINITY } else { state.dual_bound() },
            undecided_bound: state.tree.undecided_bound,
            learned: state.take_outbox(self.id),
            tree_done: state.tree.done - std::mem::replace(&mut self.tree_done, state.tree.done),
        }
    }

    /// Publishes, and collects with the best solution, new or not. An earlier message of a cluster may
    /// have been lost, and nodes may have been pruned on the word of its solution.
    pub(super) fn collect_with_solution(&mut self, state: &mut SearchState) -> Findings {
        self.cutoff = f64::INFINITY;
        state.publish();
        self.collect(state)
    }

    /// Takes in the other thread's findings. If the user's model refuses their solution, the rest of
    /// them may be false too, and that thread has failed.
    pub(super) fn absorb(
        &mut self,
        findings: Findings,
        state: &mut SearchState,
    ) -> Result<(), Halt> {
        if let Some(point) = &findings.solution {
            match state.offer_from_peer(point, findings.finder.unwrap_or(CLUSTER_FINDER)) {
                Offer::Improved => self.cutoff = state.incumbent.cutoff(),
                Offer::NotBetter => {}
                Offer::Infeasible | Offer::Excluded | Offer::Deferred => {
                    return Err(Halt::ThreadFailed);
                }
            }
        }
        findings.undecided_bound.inspect(|&bound| state.tree.leave_undecided(bound));
        state.raise_bound(findings.dual_bound);
        if findings.dual_bound == f64::INFINITY {
            state.refute_root();
        }
        state.learn_from(self.id, &findings.learned);
        state.tree.done += findings.tree_done;
        self.tree_done += findings.tree_done;
        Ok(())
    }
}
