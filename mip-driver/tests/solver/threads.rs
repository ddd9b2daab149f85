//! Several threads: right answers, the same search in every run, and limits that still hold.

use mip_driver::{Event, Interrupt, Options, Outcome, Rapid, Solver, Status};

use crate::callbacks::{first_violated, without_rows};
use crate::models::{
    Known, MODES, bare, colouring, counter, depots, knapsacks, long_knapsacks,
    market_split_with_fee, needle, options, sum,
};

/// Threads start at once, and exchange updates often.
const SHORT_LAG: (&str, &str) = ("threads.lag", "20000");

fn models() -> [Known; 4] {
    [knapsacks(1), depots(2), colouring(4, 5), colouring(4, 3)]
}

#[test]
fn any_number_of_threads_proves_the_optimum_in_each_mode() {
    let mut shared = [0; 2];
    for known in models() {
        for (threads, mode) in [2, 3, 8, 32].into_iter().flat_map(|n| MODES.map(|mode| (n, mode))) {
            let outcome = known.prove(&bare(&[SHORT_LAG]).threads(threads).rapid(mode));
            assert_eq!(counter(&outcome, "threads.abandoned"), 0);
            shared[0] += counter(&outcome, "threads.shared_nodes");
            shared[1] += counter(&outcome, "threads.shared_conflicts");
        }
        known.prove(&options(&[SHORT_LAG]).threads(2));
    }
    assert!(shared[0] > 0 && shared[1] > 0, "{shared:?}");
}

#[test]
fn the_search_is_the_same_however_slowly_the_observer_runs() {
    for known in models() {
        let run = |threads, pause| {
            let options = bare(&[SHORT_LAG]).threads(threads);
            let solver = Solver::new(&known.model, &options).on_event(|_| {
                std::thread::sleep(std::time::Duration::from_micros(pause));
            });
            let Outcome { solution, statistics, .. } = solver.solve().unwrap();
            (solution, statistics.nodes, statistics.lp_iterations, statistics.counters)
        };
        for threads in [2, 5] {
            let first = run(threads, 0);
            assert!([0, 300, 2000].iter().all(|&pause| run(threads, pause) == first));
        }
    }
}

#[test]
fn workers_leave_their_solutions_to_the_callback_for_lazy_rows_on_the_calling_thread() {
    let (caller, mut deferred) = (std::thread::current().id(), 0);
    for known in models().into_iter().chain([needle(1)]) {
        let shown = without_rows(&known.model);
        let run = |options: &Options| {
            let solver = Solver::new(&shown, options).lazy_rows(|point| {
                assert_eq!(std::thread::current().id(), caller);
                first_violated(&known.model, point)
            });
            let outcome = solver.solve().unwrap();
            known.assert_proved(&outcome);
            assert_eq!(counter(&outcome, "threads.abandoned"), 0);
            outcome
        };
        for (threads, mode) in [2, 5].into_iter().flat_map(|n| MODES.map(|mode| (n, mode))) {
            let outcome = run(&bare(&[SHORT_LAG]).threads(threads).rapid(mode));
            deferred += counter(&outcome, "threads.deferred_nodes");
        }
        let [first, second] = [(); 2].map(|()| run(&options(&[SHORT_LAG]).threads(4)));
        assert_eq!(first.statistics.counters, second.statistics.counters);
    }
    assert!(deferred > 0);
}

#[test]
fn no_candidate_of_a_worker_reaches_the_callback_after_an_interrupt() {
    let (known, mut interrupted) = (depots(2), 0);
    let shown = without_rows(&known.model);
    for last_call in 1..12 {
        let (interrupt, mut calls) = (Interrupt::new(), 0);
        let options = bare(&[SHORT_LAG]).threads(5).interrupt(interrupt.clone());
        let solver = Solver::new(&shown, &options).lazy_rows(|point| {
            calls += 1;
            if calls == last_call {
                interrupt.trigger();
            }
            first_violated(&known.model, point)
        });
        interrupted += usize::from(solver.solve().unwrap().status == Status::Interrupted);
        assert!(calls <= last_call, "{calls} calls, though call {last_call} interrupted");
    }
    assert!(interrupted > 0);
}

#[test]
fn the_callback_for_cuts_runs_on_the_calling_thread_while_workers_share_the_tree() {
    let (known, caller) = (knapsacks(1), std::thread::current().id());
    let options = bare(&[SHORT_LAG]).threads(3).rapid(Rapid::Off);
    // No more items fit than the lightest ones of a knapsack.
    let most_items = known.model.rows().map(|row| {
        let mut weights: Vec<f64> = row.terms().map(|term| term.1).collect();
        weights.sort_by(f64::total_cmp);
        (1..=weights.len())
            .filter(|&count| weights[..count].iter().sum::<f64>() <= row.upper)
            .count()
    });
    let items = sum(known.model.variables().map(|view| (view.variable, 1.0)));
    let (cut, mut calls) = (items.at_most(most_items.min().unwrap() as f64), 0);
    let solver = Solver::new(&known.model, &options).user_cuts(|_| {
        assert_eq!(std::thread::current().id(), caller);
        calls += 1;
        vec![cut.clone()]
    });
    let outcome = solver.solve().unwrap();
    known.assert_proved(&outcome);
    assert!(calls > 0 && counter(&outcome, "threads.shared_nodes") > 0);
}

#[test]
fn workers_cut_and_strong_branch_at_the_root() {
    let (options, mut cuts, mut trials) = (options(&[("threads.lag", "2000")]).threads(5), 0, 0);
    for known in (1..5).flat_map(|seed| [knapsacks(seed), depots(seed)]) {
        let outcome = known.prove(&options.clone().rapid(Rapid::Off));
        assert_eq!(counter(&outcome, "threads.abandoned"), 0);
        cuts += counter(&outcome, "threads.shared_cuts");
        trials += counter(&outcome, "threads.root_trials");
    }
    assert!(cuts > 0 && trials > 0, "{cuts} cuts and {trials} trials");
}

#[test]
fn nodes_do_not_pass_to_and_fro_between_threads() {
    let options = bare(&[SHORT_LAG]).threads(2).rapid(Rapid::Off);
    for known in [knapsacks(1), knapsacks(2), knapsacks(3), depots(2)] {
        let outcome = known.prove(&options);
        let (shared, nodes) = (counter(&outcome, "threads.shared_nodes"), outcome.statistics.nodes);
        assert!(4 * shared <= nodes, "{shared} of {nodes}");
    }
}

#[test]
fn workers_live_through_a_restart() {
    let outcome = long_knapsacks().prove(&options(&[SHORT_LAG]).threads(3).rapid(Rapid::Off));
    assert_eq!(counter(&outcome, "threads.started"), 2);
    assert!(counter(&outcome, "threads.searches") > 2, "{:?}", outcome.statistics.counters);
}

#[test]
fn one_thread_starts_no_other() {
    let outcome = knapsacks(1).prove(&bare(&[SHORT_LAG]).threads(1));
    assert_eq!(counter(&outcome, "threads.started"), 0);
}

#[test]
fn threads_start_only_as_the_search_has_work_for_them() {
    let started = |known: Known, settings| {
        counter(&known.prove(&bare(settings).rapid(Rapid::Off).threads(32)), "threads.started")
    };
    assert_eq!(started(knapsacks(1), &[]), 0);
    assert!((1..8).contains(&started(knapsacks(1), &[("threads.lag", "100000")])));
    assert!(started(knapsacks(1), &[("threads.lag", "1")]) > 16);
}

#[test]
fn a_node_limit_holds_for_all_threads_together() {
    let options = options(&[("threads.lag", "100")]).threads(4).node_limit(300);
    let outcome = market_split_with_fee(0.0).solve(&options).unwrap();
    assert_eq!((outcome.status, outcome.statistics.nodes), (Status::NodeLimit, 300));
    assert!(counter(&outcome, "threads.started") >= 3);
}

#[test]
fn an_interrupt_from_the_observer_ends_every_thread_and_keeps_the_incumbent() {
    let (model, interrupt) = (market_split_with_fee(0.0), Interrupt::new());
    let options: Options = options(&[SHORT_LAG]).threads(4).interrupt(interrupt.clone());
    let caller = std::thread::current().id();
    let solver = Solver::new(&model, &options).on_event(|event| {
        assert_eq!(std::thread::current().id(), caller);
        if let Event::Incumbent { progress, .. } = event
            && progress.nodes > 1
        {
            interrupt.trigger();
        }
    });
    let outcome = solver.solve().unwrap();
    assert_eq!(outcome.status, Status::Interrupted);
    assert!(outcome.bound.unwrap() <= outcome.objective().unwrap());
}
