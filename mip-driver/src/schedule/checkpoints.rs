//! When a search is saved: between two steps once the interval has passed, and at a limit.
//!
//! The other threads first return their nodes, so one tree holds them all. If that fails, the
//! checkpoint keeps the search that it has.

use super::Schedule;
use crate::checkpoint::{NodeSet, SavedSearch};
use crate::control::End;
use crate::node::{Halt, SearchState, short_conflicts};
use crate::problem::{Footprint, Problem};

/// The memory of the copies that are made for a checkpoint, for the problem and for each node.
const FOOTPRINT: Footprint = Footprint { column: 300, row: 120, nonzero: 40 };
const BYTES_PER_NODE: usize = 600;

const NO_ROOM: &str = "the memory limit has no room to bring the checkpoint's nodes up to date";

impl Schedule {
    /// The `lent` nodes are those that a cluster is working on.
    pub(super) fn save_if_due<'a>(
        &mut self,
        lent: impl IntoIterator<Item = &'a NodeSet>,
        state: &mut SearchState,
    ) -> Result<(), Halt> {
        if state.caller.checkpoints().is_some_and(|writer| writer.is_due(state.run)) {
            self.save(lent, state)?;
            state.caller.checkpoints().into_iter().for_each(|writer| writer.write(state.run));
        }
        Ok(())
    }

    /// Leaves the rest of a search that has halted at a limit for the solve's last checkpoint.
    pub(crate) fn save_at_limit(&mut self, halt: Halt, state: &mut SearchState) {
        if matches!(halt, Halt::Ended(End::Limit(_))) && state.caller.checkpoints().is_some() {
            // Nothing hurries a solve that has reached its goal, so the threads can stay in step.
            state.run.stop.forget_goal();
            _ = self.save([], state);
        }
    }

    fn save<'a>(
        &mut self,
        lent: impl IntoIterator<Item = &'a NodeSet>,
        state: &mut SearchState,
    ) -> Result<(), Halt> {
        let count = self.tree.workload().plus(self.tree.elsewhere).nodes;
        if !state.run.stop.has_room(FOOTPRINT.of(state.problem) + BYTES_PER_NODE * count) {
            state.run.warn(NO_ROOM);
            return Ok(());
        }
        self.recall_nodes(state)?;
        // The tree's current node is entered again, since its LP may be gone.
        state.charge(state.problem.column_count());
        state.engine.switch_to(&[]).map_err(|_| state.exhausted())?;
        let (lower, upper) = state.bounds(|var| state.engine.root_bounds(var));
        let mut nodes = self.tree.copy_nodes(state);
        lent.into_iter().for_each(|set| nodes.append(set));
        let search = SavedSearch {
            problem: (&Problem { lower, upper, ..state.problem.clone() }).into(),
            definitions: state.caller.definitions(),
            cuts: state.cuts.inequalities(&state.relaxation.lp),
            conflicts: short_conflicts(state),
            pseudocosts: state.pseudocosts.means(),
            nodes,
            undecided_bound: state.tree.undecided_bound,
        };
        if let Some(writer) = state.caller.checkpoints() {
            writer.keep(search);
        }
        Ok(())
    }
}
