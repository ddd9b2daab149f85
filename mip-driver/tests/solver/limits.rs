//! Each limit ends the solve with its own status, a true bound and the best solution so far.

use std::time::Duration;

use mip_driver::{Event, Interrupt, Outcome, Rapid, Solver, Status};

use crate::models::{Known, MODES, bare, knapsacks, options};

#[track_caller]
fn assert_encloses_maximum(outcome: &Outcome, known: &Known) {
    assert!(outcome.objective() <= known.optimum, "{outcome:?}");
    assert!(outcome.bound.is_none_or(|bound| Some(bound + 1e-6) >= known.optimum), "{outcome:?}");
}

#[test]
fn a_node_limit_stops_the_tree_at_that_node() {
    let known = knapsacks(1);
    for limit in [0, 1, 2, 7] {
        let outcome = known.solve(&bare(&[]).rapid(Rapid::Off).node_limit(limit));
        assert_eq!((outcome.status, outcome.statistics.nodes), (Status::NodeLimit, limit));
        assert_eq!(outcome.bound.is_some(), limit > 0);
        assert_encloses_maximum(&outcome, &known);
    }
}

#[test]
fn a_node_limit_that_is_just_enough_changes_nothing() {
    let (known, options) = (knapsacks(1), bare(&[]).rapid(Rapid::Off));
    let nodes = known.prove(&options).statistics.nodes;
    known.prove(&options.node_limit(nodes));
}

#[test]
fn a_gap_limit_stops_once_the_gap_is_that_small() {
    let known = knapsacks(2);
    let full = known.prove(&bare(&[]).rapid(Rapid::Off));
    let early = known.solve(&bare(&[]).rapid(Rapid::Off).gap(0.1));
    assert_eq!(early.status, Status::GapLimit);
    assert!(early.gap().is_some_and(|gap| 0.0 < gap && gap <= 0.1));
    assert!(early.statistics.nodes < full.statistics.nodes);
    assert_encloses_maximum(&early, &known);
}

#[test]
fn a_time_limit_of_zero_stops_before_the_first_node() {
    let known = knapsacks(3);
    for mode in MODES {
        let outcome = known.solve(&options(&[]).rapid(mode).time_limit(Duration::ZERO));
        assert_eq!((outcome.status, outcome.statistics.nodes), (Status::TimeLimit, 0));
        assert_encloses_maximum(&outcome, &known);
    }
}

#[test]
fn an_interrupt_keeps_the_best_solution_that_was_announced() {
    let known = knapsacks(4);
    for mode in MODES {
        let (interrupt, mut announced) = (Interrupt::new(), None);
        let options = options(&[]).rapid(mode).interrupt(interrupt.clone());
        let outcome = Solver::new(&known.model, &options)
            .on_event(|event| {
                if let Event::Incumbent { solution, .. } = event {
                    announced = Some(solution.clone());
                    interrupt.trigger();
                }
            })
            .solve()
            .unwrap();
        assert_eq!(outcome.status, Status::Interrupted);
        assert!(announced.is_some() && outcome.solution == announced);
        assert_encloses_maximum(&outcome, &known);
    }
}

#[test]
fn an_interrupt_at_any_event_leaves_a_true_bound() {
    let known = knapsacks(5);
    for (mode, events) in MODES.into_iter().flat_map(|mode| (1..8).map(move |n| (mode, n))) {
        let (interrupt, mut seen) = (Interrupt::new(), 0);
        let options = options(&[]).rapid(mode).interrupt(interrupt.clone());
        let outcome = Solver::new(&known.model, &options)
            .on_event(|_| {
                seen += 1;
                if seen == events {
                    interrupt.trigger();
                }
            })
            .solve()
            .unwrap();
        assert!(matches!(outcome.status, Status::Interrupted | Status::Optimal));
        assert_encloses_maximum(&outcome, &known);
    }
}
