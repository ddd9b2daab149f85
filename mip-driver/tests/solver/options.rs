//! Bad options, seeds, the relaxation and the tuning switches.

use std::time::Duration;

use mip_driver::{Event, Model, Options, Outcome, Rapid, Sense, SolveError, Solver, Status};

use crate::agreement::switches;
use crate::models::{bare, colouring, depots, knapsacks, options};

/// The outcome, with the finder of each incumbent.
pub(crate) fn observe(model: &Model, options: &Options) -> (Outcome, Vec<String>) {
    let mut finders = Vec::new();
    let solver = Solver::new(model, options).on_event(|event| {
        if let Event::Incumbent { finder, .. } = event {
            finders.push(finder.to_owned());
        }
    });
    (solver.solve().unwrap(), finders)
}

#[test]
fn a_mistyped_key_gets_a_suggestion_if_one_is_near() {
    let message = |key| Options::new().set(key, "false").unwrap_err().to_string();
    assert_eq!(message("presolv"), "there is no option `presolv`; did you mean `presolve`?");
    assert_eq!(message("zzz"), "there is no option `zzz`");
}

#[test]
fn a_value_that_an_option_cannot_take_fails_the_solve_and_names_the_option() {
    let new = Options::new;
    let cases = [
        (new().gap(f64::NAN), "`gap`"),
        (new().gap(-0.1), "`gap`"),
        (new().threads(0), "`threads`"),
        (new().kept_solutions(0), "`kept_solutions`"),
    ];
    for (options, name) in cases {
        let error = Model::new().solve(&options).unwrap_err();
        assert!(matches!(error, SolveError::Option(_)) && error.to_string().contains(name));
    }
}

#[test]
fn the_parts_of_the_time_add_up_and_name_what_ran() {
    let statistics = knapsacks(1).prove(&options(&[]).rapid(Rapid::Off)).statistics;
    assert_eq!(statistics.times.parts().map(|part| part.1).sum::<Duration>(), statistics.time);
    let idle = statistics.times.parts().filter(|part| part.1.is_zero()).map(|part| part.0);
    assert!(idle.filter(|&name| name != "rapid").eq(["callbacks", "threads"]), "{statistics:?}");
}

#[test]
fn the_same_seed_gives_the_same_run() {
    for known in [knapsacks(2), depots(2), colouring(4, 5)] {
        for mode in [Rapid::Off, Rapid::Paper, Rapid::Auto] {
            let [first, second] = [(); 2].map(|()| {
                let (outcome, finders) = observe(&known.model, &options(&[]).rapid(mode).seed(7));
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
    let [a, b, c] = ["a", "b", "c"].map(|name| model.add_binary(name).unwrap());
    model.add_row("room", (2.0 * a + 4.0 * b + 5.0 * c).at_most(7.0)).unwrap();
    model.set_objective(Sense::Maximize, 6.0 * a + 8.0 * b + 5.0 * c).unwrap();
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
