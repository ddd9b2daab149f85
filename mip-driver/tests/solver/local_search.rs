//! The CP searches that `auto` runs at the nodes of the tree.

use mip_driver::{Event, Model, Outcome, Sense, Solver, VariableKind};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::models::{Known, bare, counter, depots, knapsacks, long_knapsacks, numbers, sum};

const SEARCHES: [&str; 2] = ["rapid.exploring_searches", "rapid.paying_searches"];

/// So little work from the root that the tree has to solve the model.
const MOSTLY_TREE: (&str, &str) = ("rapid.ratio", "0.05");

/// Knapsacks over integers from -1 to 1, with the best point of all.
fn signed_knapsacks(seed: u64) -> (Known, Vec<f64>) {
    const ITEMS: u32 = 12;
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let rows = [(); 8].map(|()| numbers(random, ITEMS as usize, 100, 999));
    let profits: Vec<f64> =
        (0..ITEMS as usize).map(|item| rows.iter().map(|row| row[item]).sum()).collect();
    let mut model = Model::new();
    let mut add = |_| model.add_variable("", VariableKind::Integer, -1.0, 1.0).unwrap();
    let items: Vec<_> = (0..ITEMS).map(&mut add).collect();
    let load = |row: &[f64]| sum(items.iter().copied().zip(row.iter().copied()));
    rows.iter().for_each(|row| _ = model.add_row("", load(row).at_most(500.0)).unwrap());
    model.set_objective(Sense::Maximize, load(&profits)).unwrap();

    let dot = |row: &[f64], point: &[f64]| row.iter().zip(point).map(|(a, x)| a * x).sum::<f64>();
    let point =
        |code: u32| (0..ITEMS).map(|at| f64::from(code / 3_u32.pow(at) % 3) - 1.0).collect();
    let best = (0..3_u32.pow(ITEMS))
        .map(point)
        .filter(|point: &Vec<f64>| rows.iter().all(|row| dot(row, point) <= 500.0))
        .max_by(|a, b| dot(&profits, a).total_cmp(&dot(&profits, b)))
        .unwrap();
    (Known { model, optimum: Some(dot(&profits, &best)) }, best)
}

fn total(outcomes: &[Outcome], name: &str) -> u64 {
    outcomes.iter().map(|outcome| counter(outcome, name)).sum()
}

#[test]
fn searches_at_nodes_finish_subtrees_and_their_parents_and_so_save_nodes() {
    let models = [knapsacks(1), knapsacks(2), knapsacks(3), depots(1), long_knapsacks()];
    let [with, without] = ["5", "0"].map(|frequency| {
        let options = bare(&[MOSTLY_TREE, ("rapid.frequency", frequency)]);
        models.each_ref().map(|known| known.prove(&options))
    });
    for name in SEARCHES.into_iter().chain(["rapid.finished_subtrees", "rapid.finished_parents"]) {
        assert!(total(&with, name) > 0, "{name}");
        assert_eq!(total(&without, name), 0, "{name}");
    }
    let nodes = |outcomes: &[Outcome]| outcomes.iter().map(|o| o.statistics.nodes).sum::<u64>();
    assert!(nodes(&with) < nodes(&without));
}

#[test]
fn no_row_that_the_lp_lends_removes_the_optimum() {
    let options = bare(&[MOSTLY_TREE, ("cuts", "true")]);
    for (known, best) in [1, 2, 3].map(signed_knapsacks) {
        let outcome = Solver::new(&known.model, &options).known_solution(best).solve().unwrap();
        known.assert_proved(&outcome);
        assert!(counter(&outcome, "rapid.finished_subtrees") > 0);
    }
}

#[test]
fn violated_conflicts_become_cuts_unless_their_transfer_is_off() {
    let models = [knapsacks(1), knapsacks(2), knapsacks(3), long_knapsacks()];
    let violated = ["true", "false"].map(|transfer| {
        let options = bare(&[MOSTLY_TREE, ("cuts", "true"), ("rapid.conflicts", transfer)]);
        total(&models.each_ref().map(|known| known.prove(&options)), "rapid.violated_conflicts") > 0
    });
    assert_eq!(violated, [true, false]);
}

#[test]
fn the_survey_logs_both_works_of_a_subtree_and_leaves_it_to_the_tree() {
    let known = long_knapsacks();
    let options = bare(&[MOSTLY_TREE, ("rapid.frequency", "0"), ("rapid.survey", "true")]);
    let mut samples = Vec::new();
    let solver = Solver::new(&known.model, &options).on_event(|event| {
        if let Event::Note(text) = event {
            samples.extend(text.strip_prefix("subtree: ").map(str::to_owned));
        }
    });
    known.assert_proved(&solver.solve().unwrap());
    let was_done_twice =
        |sample: &String| sample.contains("refuted=true") && !sample.ends_with("tree_work=0");
    assert!(samples.iter().any(was_done_twice), "{samples:?}");
}
