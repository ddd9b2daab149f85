//! Starts, seeds, the relaxation and the tuning switches.

use mip_driver::{Event, Model, Options, Outcome, Rapid, Sense, Status, VariableKind, solve};

use crate::agreement::switches;
use crate::models::{bare, colouring, depots, knapsacks, options};

/// The outcome, with the finder of each incumbent and the text of each warning.
fn observe(model: &Model, options: &Options) -> (Outcome, Vec<String>, Vec<String>) {
    let (mut finders, mut warnings) = (Vec::new(), Vec::new());
    let outcome = solve(model, options, &mut |event| match event {
        Event::Incumbent { finder, .. } => finders.push(finder.to_owned()),
        Event::Warning(text) => warnings.push(text.to_owned()),
        _ => {}
    });
    (outcome, finders, warnings)
}

#[test]
fn an_optimal_start_is_the_only_incumbent() {
    let known = knapsacks(1);
    let best = known.prove(&options(&[])).solution.unwrap();
    let (outcome, finders, _) = observe(&known.model, &options(&[]).start(best.values().to_vec()));
    assert_eq!((outcome.status, outcome.solution), (Status::Optimal, Some(best)));
    assert_eq!(finders, ["start"]);
}

#[test]
fn a_poor_start_is_kept_under_a_limit_and_improved_without_one() {
    let known = knapsacks(1);
    let options = options(&[]).start(vec![0.0; known.model.variable_count()]);
    assert_eq!(known.solve(&options.clone().node_limit(0)).objective(), Some(0.0));
    known.prove(&options);
}

#[test]
fn a_start_that_is_no_solution_gets_one_warning_and_does_no_harm() {
    let known = knapsacks(1);
    let count = known.model.variable_count();
    for start in [vec![1.0; count], vec![0.0; count - 1], vec![0.0; count + 1]] {
        let (outcome, finders, warnings) = observe(&known.model, &options(&[]).start(start));
        assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, known.optimum));
        assert!(!finders.contains(&"start".to_owned()));
        assert!(matches!(&warnings[..], [warning] if warning.contains("start")), "{warnings:?}");
    }
}

#[test]
fn the_same_seed_gives_the_same_run() {
    for known in [knapsacks(2), depots(2), colouring(4, 5)] {
        for mode in [Rapid::Off, Rapid::Paper, Rapid::Auto] {
            let [first, second] = [(); 2].map(|()| {
                let (outcome, finders, _) =
                    observe(&known.model, &options(&[]).rapid(mode).seed(7));
                let counts = outcome.statistics;
                let effort = (counts.nodes, counts.lp_iterations, counts.rapid.conflicts);
                (outcome.solution, finders, effort, counts.counters)
            });
            assert_eq!(first, second);
        }
    }
}

#[test]
fn another_seed_gives_another_run_to_the_same_optimum() {
    let known = colouring(4, 5);
    let run = |seed| {
        let outcome = known.prove(&options(&[("presolve", "false")]).rapid(Rapid::Off).seed(seed));
        (outcome.solution, outcome.statistics.lp_iterations)
    };
    let first = run(0);
    assert!((1..5).any(|seed| run(seed) != first));
}

#[test]
fn the_relaxation_of_a_knapsack_splits_the_first_item_that_does_not_fit() {
    let mut model = Model::new();
    let items = ["a", "b", "c"]
        .map(|name| model.add_variable(name, VariableKind::Integer, 0.0, 1.0).unwrap());
    model.add_row("room", 0.0, items.into_iter().zip([2.0, 4.0, 5.0]), 7.0).unwrap();
    model.set_objective(Sense::Maximize, items.into_iter().zip([6.0, 8.0, 5.0]), 0.0).unwrap();
    assert_eq!(observe(&model, &options(&[])).0.objective(), Some(14.0));
    let (relaxed, ..) = observe(&model, &options(&[]).relax(true));
    assert_eq!(relaxed.status, Status::Optimal);
    let values = relaxed.solution.unwrap();
    assert!(values.values().iter().zip([1.0, 1.0, 0.2]).all(|(a, b)| (a - b).abs() < 1e-9));
}

#[test]
fn the_relaxation_colours_any_graph_with_two_colours() {
    let (relaxed, ..) = observe(&colouring(4, 3).model, &options(&[]).relax(true));
    assert_eq!(relaxed.status, Status::Optimal);
    assert!(relaxed.objective().is_some_and(|objective| (objective - 2.0).abs() < 1e-6));
}

#[test]
fn each_switch_turned_off_keeps_the_optimum() {
    let models = [knapsacks(3), depots(3), colouring(4, 5)];
    for (key, mode) in switches().zip([Rapid::Off, Rapid::Auto].into_iter().cycle()) {
        let mode = if key.starts_with("rapid.") { Rapid::Paper } else { mode };
        for known in &models {
            known.prove(&options(&[(key, "false")]).rapid(mode));
        }
    }
}

#[test]
fn all_switches_turned_off_keep_the_optimum() {
    let all_off: Vec<_> = switches().map(|key| (key, "false")).collect();
    for known in [knapsacks(4), depots(4), colouring(4, 5), colouring(4, 3)] {
        known.prove(&bare(&all_off).rapid(Rapid::Off));
    }
}
