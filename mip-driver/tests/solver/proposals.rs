//! Solutions that callbacks hand in, callbacks that fail, and what an interrupt or a start keeps.

use std::cell::Cell;

use mip_driver::{
    CallbackError, Event, Expression, Interrupt, Model, ModelError, Options, Outcome, Proposals,
    Rapid, Solution, SolveError, Solver, Status, Variable,
};

use crate::models::{Known, bare, depots, knapsacks, options};

fn plain_tree() -> Options {
    bare(&[]).rapid(Rapid::Off)
}

fn optimum(known: &Known) -> Solution {
    known.prove(&options(&[])).solution.unwrap()
}

/// The outcome, and who found its solution.
fn with_finder(solver: Solver<'_>) -> (Outcome, String) {
    let finder = std::rc::Rc::new(Cell::new(String::new()));
    let last = finder.clone();
    let solver = solver.on_event(move |event| {
        if let Event::Incumbent { finder, .. } = event {
            last.set(finder.into());
        }
    });
    (solver.solve().unwrap(), finder.take())
}

#[test]
fn a_heuristics_solution_becomes_the_incumbent_and_prunes_the_tree() {
    let known = knapsacks(3);
    let best = optimum(&known);
    let unaided = known.prove(&plain_tree()).statistics.nodes;
    let presolved = options(&[("heuristics", "false")]).rapid(Rapid::Off);
    for (options, is_plain) in
        [(plain_tree(), true), (presolved.set("threads.lag", "1").unwrap().threads(2), false)]
    {
        let solver = Solver::new(&known.model, &options).heuristic(|point| {
            assert!(point.values.iter().any(|value| value.fract() != 0.0));
            Ok(Some(best.into_iter().collect()))
        });
        let (outcome, finder) = with_finder(solver);
        known.assert_proved(&outcome);
        assert_eq!(finder, "user");
        assert!(!is_plain || outcome.statistics.nodes < unaided);
    }
}

#[test]
fn a_partial_solution_is_completed_and_a_wrong_one_dropped() {
    let known = depots(2);
    let (best, proposals) = (optimum(&known), Proposals::new());
    proposals.submit(best.into_iter().map(|(variable, _)| (variable, 0.0)));
    proposals.submit(best.into_iter().take(known.model.integer_count()));
    let (outcome, finder) =
        with_finder(Solver::new(&known.model, &plain_tree()).proposals(proposals));
    known.assert_proved(&outcome);
    assert_eq!(finder, "user");
}

#[test]
fn a_proposal_must_pass_the_lazy_rows() {
    let Known { model: whole, optimum } = knapsacks(4);
    let mut model = whole.clone();
    model.remove_rows(whole.rows().map(|view| view.row).skip(1)).unwrap();
    let cheat = model.solve(&options(&[])).unwrap().solution.unwrap();
    assert!(cheat.objective() > optimum.unwrap());
    let proposals = Proposals::new();
    let solver = Solver::new(&model, &options(&[])).proposals(proposals.clone()).lazy_rows(|_| {
        proposals.submit(&cheat);
        whole.rows().map(|row| row.terms().collect::<Expression>().at_most(row.upper)).collect()
    });
    assert_eq!(solver.solve().unwrap().objective(), optimum);
}

#[test]
fn a_solution_that_is_handed_in_just_before_a_limit_is_kept() {
    let known = knapsacks(3);
    let (best, proposals, interrupt) = (optimum(&known), Proposals::new(), Interrupt::new());
    let solver = Solver::new(&known.model, &plain_tree().interrupt(interrupt.clone()));
    let solver = solver.proposals(proposals.clone()).on_event(|event| {
        if matches!(event, Event::Incumbent { .. }) {
            proposals.submit(&best);
            interrupt.trigger();
        }
    });
    let outcome = solver.solve().unwrap();
    assert_eq!((outcome.status, outcome.objective()), (Status::Interrupted, known.optimum));
}

#[test]
fn a_callbacks_error_ends_its_own_solve_and_keeps_the_incumbent() {
    let known = knapsacks(5);
    let options = plain_tree().interrupt(Interrupt::new());
    let calls = Cell::new(0);
    let fail = || -> Result<(), CallbackError> {
        calls.set(calls.get() + 1);
        if calls.get() < 2 { Ok(()) } else { Err(std::fmt::Error.into()) }
    };
    let empty = known.model.variables().map(|view| (view.variable, 0.0));
    let solver = || Solver::new(&known.model, &options).start(empty.clone());
    let solvers = [
        solver().try_lazy_rows(|_| fail().map(|()| Vec::new())),
        solver().try_user_cuts(|_| fail().map(|()| Vec::new())),
        solver().heuristic(|_| fail().map(|()| None)),
        solver().try_on_event(|_| fail()),
    ];
    for solver in solvers {
        let Err(SolveError::Aborted { cause, outcome, .. }) = solver.solve() else {
            panic!("no error")
        };
        assert!(cause.is::<std::fmt::Error>() && outcome.solution.is_some());
        assert_eq!((outcome.status, calls.replace(0)), (Status::Interrupted, 2));
    }
    known.prove(&options);
}

#[test]
fn values_that_do_not_fit_the_model_are_an_error() {
    let model = knapsacks(5).model;
    for wrong in [(Variable::from_index(0), f64::NAN), (Variable::from_index(99), 1.0)] {
        let result =
            Solver::new(&model, &plain_tree()).heuristic(|_| Ok(Some(vec![wrong]))).solve();
        assert!(
            matches!(result, Err(SolveError::Aborted { cause, .. }) if cause.is::<ModelError>())
        );
    }
}

#[test]
fn an_earlier_solution_is_a_start_after_columns_are_added() {
    let known = knapsacks(6);
    let (best, mut model): (_, Model) = (optimum(&known), known.model);
    let count = model.add_variable("count", mip_driver::VariableKind::Integer, 0.0, 99.0).unwrap();
    let items: Expression = best.into_iter().map(|(variable, _)| variable).sum();
    model.add_row("counting", items.equal_to(count)).unwrap();
    let (outcome, finder) = with_finder(Solver::new(&model, &plain_tree()).start(&best));
    assert_eq!((outcome.objective(), &*finder), (known.optimum, "start completion"));
}
