//! When Rapid Learning is called, and what it hands to the tree.

use mip_driver::{Rapid, RapidStatistics, Statistics, Status};

use crate::models::{
    Known, bare, colourability, colouring, depots, knapsacks, market_split_with_fee,
};

const AT_EVERY_NODE: [(&str, &str); 3] =
    [("rapid.criteria", "nochecks"), ("rapid.frequency", "1"), ("rapid.base", "1")];

#[track_caller]
fn counts(known: &Known, mode: Rapid, settings: &[(&str, &str)]) -> RapidStatistics {
    known.prove(&bare(settings).rapid(mode)).statistics.rapid
}

#[test]
fn off_makes_no_calls_whatever_the_criteria() {
    for known in [colouring(4, 5), knapsacks(1)] {
        let RapidStatistics { calls, conflicts, bounds, solutions, solved_nodes, time, .. } =
            counts(&known, Rapid::Off, &AT_EVERY_NODE);
        assert_eq!([calls, conflicts, bounds, solutions, solved_nodes], [0; 5]);
        assert!(time.is_zero());
    }
}

#[test]
fn a_degenerate_model_is_solved_in_fewer_nodes() {
    let known = colourability(4, 3);
    let without =
        known.prove(&bare(&[("branching.reliability", "0")]).rapid(Rapid::Off)).statistics;
    for mode in [Rapid::Paper, Rapid::Auto] {
        let with = known.prove(&bare(&[("branching.reliability", "0")]).rapid(mode)).statistics;
        assert!(with.rapid.calls > 0 && with.rapid.solved_nodes > 0, "{with:?}");
        assert!(with.nodes < without.nodes, "{with:?}");
    }
}

#[test]
fn conflicts_bounds_solutions_and_solved_nodes_are_counted() {
    for mode in [Rapid::Paper, Rapid::Auto] {
        let counts = counts(&colouring(5, 5), mode, &AT_EVERY_NODE);
        let results = [counts.conflicts, counts.bounds, counts.solutions, counts.solved_nodes];
        assert!(results.iter().all(|&count| count > 0), "{mode:?} {counts:?}");
        assert!(mode == Rapid::Auto || counts.conflicts <= 10 * counts.calls);
    }
}

#[test]
fn each_transfer_switch_withholds_its_own_result() {
    let known = colouring(5, 5);
    let run = |settings: &[(&str, &str)]| {
        let options = bare(&[&AT_EVERY_NODE, settings].concat());
        known.prove(&options.rapid(Rapid::Paper)).statistics
    };
    assert_eq!(run(&[("rapid.conflicts", "false")]).rapid.conflicts, 0);
    assert_eq!(run(&[("rapid.solutions", "false")]).rapid.solutions, 0);
    // Local bounds and branching statistics have no count of their own, but they steer the run.
    let effort = |counts: Statistics| (counts.nodes, counts.lp_iterations, counts.rapid.bounds);
    for key in ["rapid.bounds", "rapid.inferences"] {
        assert_ne!(effort(run(&[(key, "false")])), effort(run(&[])), "{key}");
    }
}

#[test]
fn a_search_over_the_integers_is_completed_to_a_solution_with_reals() {
    assert!(counts(&depots(1), Rapid::Paper, &AT_EVERY_NODE).solutions > 0);
}

#[test]
fn auto_lets_the_tree_go_on_when_the_objective_is_too_large_for_the_engine() {
    let options = bare(&[("rapid.ratio", "10")]).rapid(Rapid::Auto).node_limit(100);
    let outcome = market_split_with_fee(1e10).solve(&options).unwrap();
    assert_eq!(outcome.status, Status::NodeLimit);
}
