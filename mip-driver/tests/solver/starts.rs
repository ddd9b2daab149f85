//! Starts that are solutions, partial, infeasible, or no good at all.

use mip_driver::{Event, Model, Options, Outcome, SolveError, Solver, Status, Variable};

use crate::agreement::check_exactly;
use crate::models::{Known, MODES, colouring, depots, knapsacks, options};

type Start = Vec<(Variable, f64)>;

/// The outcome, with the one line of the log that says what became of the start.
fn follow(model: &Model, options: &Options, start: Start) -> (Outcome, String) {
    let mut lines = Vec::new();
    let solver = Solver::new(model, options).start(start).on_event(|event| match event {
        Event::Note(text) | Event::Warning(text) if text.starts_with("the start ") => {
            lines.push(text.to_owned());
        }
        _ => {}
    });
    let outcome = solver.solve().unwrap();
    outcome.solution.iter().for_each(|solution| check_exactly(model, solution).unwrap());
    assert_eq!(lines.len(), 1, "{lines:?}");
    (outcome, lines.remove(0))
}

fn optimal_start(known: &Known) -> Start {
    let best = known.prove(&options(&[])).solution.unwrap();
    known.model.variables().map(|view| (view.variable, best[view.variable])).collect()
}

/// Asserts that the start alone, with no node of the tree, gives the optimum in each mode.
#[track_caller]
fn assert_leads_to_optimum(known: &Known, start: &Start, fate: &str) {
    for mode in MODES {
        let (outcome, line) =
            follow(&known.model, &options(&[]).rapid(mode).node_limit(0), start.clone());
        assert!(line.contains(fate), "{line}");
        assert!((outcome.objective().unwrap() - known.optimum.unwrap()).abs() < 1e-6, "{line}");
    }
}

#[test]
fn an_optimal_start_is_the_only_incumbent() {
    let (known, mut finders) = (knapsacks(1), Vec::new());
    let solver = Solver::new(&known.model, &options(&[])).start(optimal_start(&known));
    let solver = solver.on_event(|event| {
        if let Event::Incumbent { finder, .. } = event {
            finders.push(finder.to_owned());
        }
    });
    known.assert_proved(&solver.solve().unwrap());
    assert_eq!(finders, ["start"]);
}

#[test]
fn a_poor_start_is_kept_under_a_limit_and_improved_without_one() {
    let known = knapsacks(1);
    let zeros: Start = known.model.variables().map(|view| (view.variable, 0.0)).collect();
    let (outcome, line) = follow(&known.model, &options(&[]).node_limit(0), zeros.clone());
    assert_eq!(outcome.objective(), Some(0.0));
    assert_eq!(line, "the start is a solution, with the objective 0");
    known.assert_proved(&follow(&known.model, &options(&[]), zeros).0);
}

#[test]
fn a_start_that_leaves_out_its_zeros_is_a_solution() {
    let known = depots(2);
    let mut start = optimal_start(&known);
    start.retain(|&(_, value)| value != 0.0);
    assert_leads_to_optimum(&known, &start, "is a solution");
}

#[test]
fn a_partial_start_is_completed() {
    for known in [depots(2), colouring(4, 5)] {
        let mut start = optimal_start(&known);
        start.truncate(8);
        assert_leads_to_optimum(&known, &start, "was completed");
    }
}

#[test]
fn wrong_continuous_values_are_solved_for_again() {
    let known = depots(3);
    let mut start = optimal_start(&known);
    start.iter_mut().skip(known.model.integer_count()).for_each(|entry| entry.1 = 0.3);
    assert_leads_to_optimum(&known, &start, "changing continuous values");
}

#[test]
fn one_wrong_integer_is_repaired_by_one_change() {
    let known = colouring(4, 5);
    let mut start = optimal_start(&known);
    start.iter_mut().rfind(|entry| entry.1 == 1.0).unwrap().1 = 0.0;
    assert_leads_to_optimum(&known, &start, "changing at most 1 of");
}

#[test]
fn a_start_that_cannot_be_repaired_is_reported_and_does_no_harm() {
    let known = colouring(4, 3);
    let start = known.model.variables().map(|view| (view.variable, 1.0)).collect();
    let (outcome, line) = follow(&known.model, &options(&[]), start);
    assert!(outcome.status == Status::Infeasible && line.contains("could not be repaired"));
}

#[test]
fn values_that_do_not_fit_the_model_are_errors() {
    let (model, at) = (knapsacks(1).model, Variable::from_index);
    let solver = || Solver::new(&model, &Options::new());
    let cases = [
        (solver().start([(at(18), 1.0)]), "`start` uses a variable"),
        (solver().start([(at(2), f64::NAN)]), "`start: x2` has the number NaN"),
        (solver().start([(at(2), 1e300)]), "`start: x2`"),
        (solver().start([(at(2), 1.0), (at(2), 0.0)]), "`x2` is given twice"),
        (solver().known_solution(vec![0.0]), "1 values for 18 variables"),
    ];
    for (solver, expected) in cases {
        let error = solver.solve().unwrap_err();
        assert!(matches!(error, SolveError::Values(_)) && error.to_string().contains(expected));
    }
}
