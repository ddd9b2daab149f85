//! Each criterion and rule of `--rapid paper`, on a model where it must fire and one where it must not.

use mip_driver::{Options, Rapid, Statistics};

use crate::models::{Known, bare, colourability, colouring, depots, knapsacks, with_triangles};

const AT_EVERY_DEPTH: [(&str, &str); 2] = [("rapid.frequency", "1"), ("rapid.base", "1")];

fn paper(criteria: &str, settings: &[(&str, &str)]) -> Options {
    let fixed = [("rapid.criteria", criteria), ("restarts", "false")];
    bare(&[&fixed, settings].concat()).rapid(Rapid::Paper)
}

fn count(statistics: &Statistics, counter: &str) -> u64 {
    statistics.counters.get(counter).copied().unwrap_or(0)
}

/// The calls in the first `nodes` nodes.
fn calls(known: &Known, options: Options, nodes: u64) -> u64 {
    known.solve(&options.node_limit(nodes)).statistics.rapid.calls
}

/// It has no solution and no objective, so its LPs say nothing and its leaves are all infeasible.
fn feasibility_problem() -> Known {
    colourability(6, 5)
}

#[test]
fn each_criterion_fires_on_a_feasibility_problem() {
    for criterion in ["dualbound", "leaves", "degeneracy", "obj", "nsols", "sblps"] {
        assert!(
            calls(&feasibility_problem(), paper(criterion, &AT_EVERY_DEPTH), 40) > 0,
            "{criterion}"
        );
    }
}

#[test]
fn five_criteria_do_not_fire_on_knapsacks_whose_lp_is_informative() {
    let known = knapsacks(1);
    let calls = |criteria| known.prove(&paper(criteria, &[])).statistics.rapid.calls;
    for criterion in ["dualbound", "degeneracy", "obj", "nsols", "sblps"] {
        assert_eq!(calls(criterion), 0, "{criterion}");
    }
    assert!(calls("nochecks") > 1);
}

#[test]
fn leaves_does_not_fire_where_the_lp_bound_closes_them() {
    let by_lp_alone =
        [("proofs", "false"), ("reduced_cost_fixing", "false"), ("branching.reliability", "0")];
    let settings = [&by_lp_alone[..], &AT_EVERY_DEPTH].concat();
    let calls = |criteria| depots(1).prove(&paper(criteria, &settings)).statistics.rapid.calls;
    assert_eq!(calls("leaves"), 0);
    assert!(calls("nochecks") > 0);
}

#[test]
fn three_of_the_criteria_also_gate_the_root() {
    let at_root = |criterion| calls(&feasibility_problem(), paper(criterion, &[]), 1);
    assert_eq!(["degeneracy", "obj", "nsols"].map(at_root), [1; 3]);
    assert_eq!(["dualbound", "leaves", "sblps"].map(at_root), [0; 3]);
}

#[test]
fn criteria_that_are_joined_fire_when_either_does() {
    let at_root = |criteria| calls(&colouring(5, 4), paper(criteria, &[]), 1);
    assert_eq!(["obj", "obj+leaves", "obj+nsols"].map(at_root), [0, 0, 1]);
}

#[test]
fn only_root_makes_one_call_where_no_checks_makes_many() {
    let calls = |criteria| calls(&feasibility_problem(), paper(criteria, &AT_EVERY_DEPTH), 5);
    assert_eq!(["onlyroot", "nochecks"].map(calls), [1, 5]);
}

#[test]
fn the_first_plunge_is_searched_at_the_depths_of_equation_three() {
    let calls = |frequency, base| {
        let depths = [("rapid.frequency", frequency), ("rapid.base", base)];
        calls(&feasibility_problem(), paper("nochecks", &depths), 5)
    };
    // The five nodes have the depths 0 to 4.
    assert_eq!([calls("5", "4"), calls("4", "4"), calls("2", "1"), calls("1", "2")], [1, 2, 3, 4]);
}

#[test]
fn a_call_gets_as_many_nodes_as_there_were_lp_iterations_but_at_least_500() {
    let root_of = |known: Known| known.solve(&paper("onlyroot", &[]).node_limit(1)).statistics;
    let cheap = root_of(knapsacks(1));
    assert!(cheap.lp_iterations < 500);
    assert_eq!(count(&cheap, "rapid.nodes"), 500);
    let costly = root_of(colouring(7, 7));
    assert!((501..=costly.lp_iterations).contains(&count(&costly, "rapid.nodes")), "{costly:?}");
}

#[test]
fn a_call_keeps_ten_conflicts_unless_they_exceed_a_twentieth_of_the_variables() {
    let kept = |known: Known| {
        known.solve(&paper("onlyroot", &[]).node_limit(1)).statistics.rapid.conflicts
    };
    assert_eq!(kept(feasibility_problem()), 10);
    assert_eq!(kept(knapsacks(1)), 0);
}

#[test]
fn a_call_draws_its_seed_from_the_run() {
    let known = colourability(5, 4);
    let nodes = |seed| {
        let options = paper("nochecks", &AT_EVERY_DEPTH).seed(seed);
        count(&known.prove(&options).statistics, "rapid.nodes")
    };
    assert_eq!(nodes(1), nodes(1));
    assert_ne!(nodes(1), nodes(2));
}

#[test]
fn a_global_conflict_prunes_the_open_nodes_that_a_confined_one_leaves() {
    // The triangles give the tree branchings that have nothing to do with why there is no solution.
    let known = with_triangles(colourability(4, 3), 8);
    let run = |is_global| {
        let settings = [("rapid.global_conflicts", is_global), ("rapid.frequency", "3")];
        known.prove(&paper("dualbound", &settings)).statistics
    };
    let (global, confined) = (run("true"), run("false"));
    let pruned = |statistics| count(statistics, "tree.pruned_by_ancestor");
    assert!(pruned(&global) > 0 && pruned(&confined) == 0, "{global:?} {confined:?}");
    assert!(global.nodes < confined.nodes, "{global:?} {confined:?}");
}
