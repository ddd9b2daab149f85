//! Limits, wide domains, and solving one engine more than once.

use std::ops::ControlFlow;
use std::sync::mpsc;

use cp_engine::{Engine, Expression, Interrupt, Limits, MAX_VALUE, Status, Var};

/// `x < y < z < x`, where plain propagation would take a step for each value of the domain.
fn cycle(mut new_var: impl FnMut(&mut Engine) -> Var) -> Engine {
    let mut engine = Engine::new();
    let [x, y, z] = [(); 3].map(|()| new_var(&mut engine));
    for (less, more) in [(x, y), (y, z), (z, x)] {
        engine.add_linear(&[(less, 1), (more, -1)], ..0).unwrap();
    }
    engine
}

#[test]
fn bound_creep_on_a_wide_domain_ends_under_each_limit() {
    let domains: [fn(&mut Engine) -> Var; 3] = [
        |engine| engine.new_integer(-MAX_VALUE..=MAX_VALUE).unwrap(),
        |engine| engine.new_integer(0..).unwrap(),
        |engine| engine.new_integer(..).unwrap(),
    ];
    let none = Limits::new();
    let limits = [
        none.nodes(200),
        none.conflicts(200),
        none.work(100_000),
        #[cfg(feature = "clock")]
        none.time(std::time::Duration::from_millis(5)),
    ];
    for domain in domains {
        for limits in limits {
            let outcome = cycle(domain).solver().limits(limits).satisfy().unwrap();
            assert!(matches!(outcome.status, Status::Limit | Status::Infeasible), "{outcome:?}");
            assert_eq!(outcome.solution, None);
        }
    }
}

#[test]
fn bound_creep_on_a_narrower_domain_is_refuted() {
    let mut engine = cycle(|engine| engine.new_integer(0..=5000).unwrap());
    let outcome = engine.solver().limits(Limits::new().conflicts(100_000)).satisfy().unwrap();
    assert_eq!(outcome.status, Status::Infeasible);
}

#[test]
fn an_objective_that_improves_to_the_end_of_the_range_is_unbounded() {
    for factor in [1, 3] {
        let mut engine = Engine::new();
        let x = engine.new_integer(..=0).unwrap();
        let outcome =
            engine.solver().limits(Limits::new().nodes(1_000)).minimize(factor * x).unwrap();
        assert_eq!((outcome.status, outcome.bound), (Status::Unbounded, None));
        assert!(outcome.solution.is_some_and(|best| best.objective() < -MAX_VALUE / 4));
    }
}

#[test]
fn a_wide_objective_is_not_walked_down_a_unit_at_a_time() {
    const WIDTH: i64 = 1_000_000_000_000;
    let mut engine = Engine::new();
    let [x, y] = [(); 2].map(|()| engine.new_integer(0..=WIDTH).unwrap());
    engine.add((x + y).at_least(WIDTH)).unwrap();
    // This order gives the worst solution that is still allowed.
    let solver = engine.solver().order(|node| Some(x.at_least(node.upper(x))));
    let outcome = solver.limits(Limits::new().nodes(1_000)).minimize(x + 7).unwrap();
    assert_eq!((outcome.status, outcome.bound), (Status::Solved, Some(7)));
    assert!(outcome.solution_count < 100, "{outcome:?}");
}

#[test]
fn the_callback_stops_an_enumeration_that_has_no_end() {
    let mut engine = Engine::new();
    let (x, mut values) = (engine.new_integer(0..).unwrap(), Vec::new());
    let solver = engine.solver().on_solution(|solution| {
        values.push(solution.value(x));
        if values.len() < 5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let outcome = solver.enumerate().unwrap();
    assert_eq!((outcome.status, outcome.solution_count), (Status::Interrupted, 5));
    assert_eq!(values, [0, 1, 2, 3, 4]);
}

#[test]
fn another_thread_stops_a_search() {
    let (mut engine, interrupt) = (Engine::new(), Interrupt::new());
    engine.new_integer(0..).unwrap();
    let (sender, receiver) = mpsc::sync_channel(0);
    let handle = interrupt.clone();
    let search = std::thread::spawn(move || {
        let solver = engine.solver().interrupt(&handle).on_solution(|_| {
            _ = sender.send(());
            ControlFlow::Continue(())
        });
        solver.enumerate().unwrap()
    });
    receiver.recv().unwrap();
    interrupt.trigger();
    drop(receiver);
    let outcome = search.join().unwrap();
    assert!(outcome.status == Status::Interrupted && outcome.solution_count <= 2, "{outcome:?}");
}

#[test]
fn a_core_says_so_when_a_limit_kept_it_from_being_minimal() {
    let mut engine = Engine::new();
    let [a, b, _] = [(); 3].map(|()| engine.new_boolean());
    engine.add_at_most_one(&[a, b]).unwrap();
    for (nodes, is_minimal) in [(0, false), (100, true)] {
        let solver = engine.solver().assume(&[a, b]).limits(Limits::new().nodes(nodes));
        let core = solver.minimal_core().satisfy().unwrap().core.unwrap();
        assert_eq!((core.assumptions, core.is_minimal), (vec![a, b], is_minimal));
    }
}

/// The fewest coins that pay `amount`, by dynamic programming.
fn fewest_coins(values: &[i64], amount: i64) -> Option<i64> {
    let mut fewest = vec![Some(0)];
    for paid in 1..=amount {
        let before =
            values.iter().filter_map(|value| *fewest.get(usize::try_from(paid - value).ok()?)?);
        fewest.push(before.min().map(|count| count + 1));
    }
    fewest[amount as usize]
}

#[test]
fn the_cutoff_of_one_solve_does_not_leak_into_the_next() {
    const VALUES: [i64; 5] = [4, 14, 23, 37, 61];
    const AMOUNT: i64 = 303;
    let mut engine = Engine::new();
    let coins = engine.new_integers(VALUES.len(), 0..=AMOUNT).unwrap();
    let paid: Expression = coins.iter().zip(VALUES).map(|(coin, value)| value * coin).sum();
    engine.add(paid.equal_to(AMOUNT)).unwrap();
    // Each round takes away the largest coin, so the optimum passes the last round's cutoff.
    for kinds in (1..=VALUES.len()).rev() {
        let optimum = fewest_coins(&VALUES[..kinds], AMOUNT);
        for _ in 0..2 {
            let outcome = engine.solver().minimize(coins.iter().sum::<Expression>()).unwrap();
            assert_eq!(outcome.status, optimum.map_or(Status::Infeasible, |_| Status::Solved));
            assert_eq!(outcome.solution.map(|best| best.objective()), optimum);
        }
        engine.add(coins[kinds - 1].at_most(0)).unwrap();
    }
}
