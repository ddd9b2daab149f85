//! The CP search of `--rapid paper`: the paper's Figure 1 with the settings of its Table 1.

use cp_engine::{Bound, Branching, Refuted, Restarts, Strategy};
use rand::Rng;

use super::search::{Settings, search};
use crate::node::SearchState;

/// The node limit is the number of LP iterations so far, within these.
const FEWEST_NODES: u64 = 500;
const MOST_NODES: u64 = 5_000;

/// A conflict holds at most this share of the variables, and a call keeps this many.
const CONFLICT_SHARE: f64 = 0.05;
const KEPT_CONFLICTS: usize = 10;

fn node_limit(lp_iterations: u64) -> u64 {
    lp_iterations.clamp(FEWEST_NODES, MOST_NODES)
}

/// Returns the bounds that the search has tightened at the node, since the conflicts that imply them
/// are mostly dropped.
pub(super) fn search_below(state: &mut SearchState) -> Result<Vec<Bound>, Refuted> {
    let tuning = &state.task.tuning;
    let longest = (CONFLICT_SHARE * state.problem.column_count() as f64) as usize;
    let strategy = Strategy::new()
        .branching(Branching::Inference)
        .restarts(Restarts::Never)
        .propagate_objective(false)
        .longest_conflict(longest)
        .seed(state.random.random());
    let at_node = Settings::at_node(tuning);
    let settings = Settings {
        nodes: node_limit(state.run.statistics.lp_iterations),
        kept_conflicts: at_node.kept_conflicts.or(Some(KEPT_CONFLICTS)),
        ..at_node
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

#[cfg(test)]
mod tests {
    #[test]
    fn the_node_limit_follows_the_lp_iterations_between_500_and_5000() {
        assert_eq!([0, 1234, 9999].map(super::node_limit), [500, 1234, 5000]);
    }
}
