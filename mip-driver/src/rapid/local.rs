//! The CP search below one node of the tree.

use cp_engine::{Bound, Branching, Refuted, Restarts, Strategy};
use rand::Rng;

use super::criteria;
use super::search::{Settings, counted, search, slice};
use crate::control::{Criteria, Rapid};
use crate::node::SearchState;

/// The node limit is the number of LP iterations so far, within these.
const FEWEST_NODES: u64 = 500;
const MOST_NODES: u64 = 5_000;

/// In the paper a conflict holds at most this share of the variables, and a call keeps this many.
const CONFLICT_SHARE: f64 = 0.05;
const KEPT_CONFLICTS: usize = 10;

/// In `auto`, searches at nodes may take this share of the work of all CP searches.
const LOCAL_SHARE: f64 = 0.15;

#[derive(Default)]
pub(crate) struct RapidLearning {
    work: u64,
}

impl RapidLearning {
    /// Searches below a node of this depth, whose LP is solved, if a criterion asks for it. Returns
    /// `None` if none does, and otherwise the bounds that the node should keep as its own.
    pub(crate) fn at_node(
        &mut self,
        state: &mut SearchState,
        depth: u32,
    ) -> Result<Option<Vec<Bound>>, Refuted> {
        let (mode, tuning) = (state.run.options.rapid, &state.task.tuning);
        let criteria = match mode {
            Rapid::Paper => tuning.rapid_criteria,
            Rapid::Auto if depth > 0 && self.work as f64 <= LOCAL_SHARE * state.cp_work as f64 => {
                Criteria::ALL_SIX
            }
            Rapid::Auto | Rapid::Off => return Ok(None),
        };
        if !criteria::is_due(depth, tuning) || !criteria::any_holds(criteria, depth, state) {
            return Ok(None);
        }
        let before = state.work();
        let result = counted(state, |state| match mode {
            Rapid::Paper => as_in_paper(state),
            _ => full_search(state, slice(state)).map(|()| Vec::new()),
        });
        self.work += state.work() - before;
        result.map(Some)
    }
}

fn node_limit(lp_iterations: u64) -> u64 {
    lp_iterations.clamp(FEWEST_NODES, MOST_NODES)
}

fn settings_at_node(state: &SearchState) -> Settings {
    Settings {
        nodes: node_limit(state.run.statistics.lp_iterations),
        confines_conflicts: !state.task.tuning.rapid_global_conflicts,
        ..Settings::OPEN
    }
}

/// The paper's Figure 1 with the settings of its Table 1. Returns the bounds that it tightened at
/// the node, since the conflicts that imply them are mostly dropped.
fn as_in_paper(state: &mut SearchState) -> Result<Vec<Bound>, Refuted> {
    let tuning = &state.task.tuning;
    let longest = (CONFLICT_SHARE * state.problem.column_count() as f64) as usize;
    let strategy = Strategy::new()
        .branching(Branching::Inference)
        .restarts(Restarts::Never)
        .propagate_objective(false)
        .longest_conflict(longest)
        .seed(state.random.random());
    let settings = Settings {
        kept_conflicts: Some(if tuning.rapid_conflicts { KEPT_CONFLICTS } else { 0 }),
        gives_solutions: tuning.rapid_solutions,
        gives_inferences: tuning.rapid_inferences,
        ..settings_at_node(state)
    };
    let sides = || state.bridge.integers().iter().flat_map(|&(_, var)| [var, -var]);
    let before: Vec<_> = sides().map(|var| (var, state.engine.lower(var))).collect();
    search(state, strategy, settings)?;
    let risen = before
        .into_iter()
        .filter(|&(var, old)| tuning.rapid_bounds && state.engine.lower(var) > old);
    let bounds: Vec<Bound> =
        risen.filter_map(|(var, _)| Some(var.at_least(state.engine.lower(var)?))).collect();
    if !state.engine.path().is_empty() {
        state.run.statistics.rapid.bounds += bounds.len() as u64;
    }
    Ok(bounds)
}

/// The same call with the engine at full strength: activities, restarts, the objective's
/// propagation, and every conflict kept. It also ends after about `work`.
fn full_search(state: &mut SearchState, work: u64) -> Result<(), Refuted> {
    let before = state.engine.moved_since(0).count();
    search(state, Strategy::new(), Settings { work, ..settings_at_node(state) })?;
    state.run.statistics.rapid.bounds +=
        state.engine.moved_since(0).count().saturating_sub(before) as u64;
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_node_limit_follows_the_lp_iterations_between_500_and_5000() {
        assert_eq!([0, 1234, 9999].map(super::node_limit), [500, 1234, 5000]);
    }
}
