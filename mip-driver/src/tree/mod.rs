//! Branch and cut. The tree lives on the engine's trail: a branching is an engine decision.

mod branching;
mod cutting;
mod no_fractional;
mod node_solver;
mod nodes;
pub(crate) mod restart;
pub(crate) mod root;
mod root_branching;
mod scoring;
mod search;
mod selection;
mod sets;
mod strong;
mod survey;
mod transfer;

use cp_engine::{Bound, Refuted};
use smallvec::{SmallVec, smallvec};

pub(crate) use root_branching::RootBranching;
pub(crate) use search::{Tree, Workload};
pub(crate) use transfer::TransferredNodes;

use crate::control::Status;
use crate::node::{Direction, Fractional, Halt, SearchState};

/// The bounds of two children that have not been solved.
const UNPROVED: [f64; 2] = [f64::NEG_INFINITY; 2];

/// What leads from a node to one of its children.
type Steps = SmallVec<[Bound; 1]>;

struct Branch {
    /// The column that is branched on, or a member of the set that is.
    candidate: Fractional,
    /// By direction.
    steps: [Steps; 2],
    first: Direction,
    /// By direction, what strong branching proved of the child's objective.
    bounds: [f64; 2],
    /// The LP's objective, if the children's gains over it should be recorded.
    objective: Option<f64>,
}

enum Choice {
    Branch(Branch),
    /// One branch failed in strong branching, so the other holds at the node.
    Tighten(Steps),
    /// The incumbent or the node's bounds changed, so the node should be looked at again.
    Reconsider,
}

/// Why a node has no children.
#[derive(Clone, Copy, Debug)]
enum Closed {
    /// The engine refuted the first steps of its path.
    Refuted(Refuted),
    Infeasible,
    /// It holds nothing better than the incumbent.
    CutOff,
    /// Floating point could not decide it. Its bound stays part of the tree's.
    Undecided,
    /// Its LP has run for long, and goes on after the other workers have had their turn.
    Unfinished,
    /// It takes the callback for lazy rows to decide it, which only the coordinator can ask.
    Deferred,
    /// The whole search stops here.
    Halted(Halt),
}

/// By direction, the steps of a branching on the column.
fn steps_on(candidate: Fractional) -> [Steps; 2] {
    Direction::BOTH.map(|direction| smallvec![direction.bound(candidate)])
}

impl Closed {
    /// Counts a leaf with this bound, unless the search stops there.
    fn record(self, bound: f64, state: &mut SearchState) -> Result<(), Halt> {
        // A step that a limit has cut short leaves its node open, not undecided.
        if let (Self::Undecided, Some(limit)) = (self, state.run.stop.reason()) {
            return Err(limit.into());
        }
        match self {
            Self::Refuted(_) | Self::Infeasible => state.tree.infeasible_leaves += 1,
            Self::CutOff => state.tree.cutoff_leaves += 1,
            Self::Undecided => state.tree.leave_undecided(bound),
            Self::Unfinished | Self::Deferred => {}
            Self::Halted(halt) => return Err(halt),
        }
        Ok(())
    }
}

impl From<Refuted> for Closed {
    fn from(refuted: Refuted) -> Self {
        Self::Refuted(refuted)
    }
}

impl From<Status> for Closed {
    fn from(limit: Status) -> Self {
        Self::Halted(limit.into())
    }
}
