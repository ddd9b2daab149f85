//! Limits, wide domains, and solving one engine more than once.

use std::time::Duration;

use cp_engine::{Branching, Engine, Limits, MAX_VALUE, Status, Strategy, Var};

const BRANCHINGS: [Branching; 2] = [Branching::Activity, Branching::Inference];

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
        none.time(Duration::from_millis(5)),
    ];
    for (domain, branching) in
        domains.into_iter().flat_map(|domain| BRANCHINGS.map(|b| (domain, b)))
    {
        for limits in limits {
            let outcome = cycle(domain).solve(Strategy::new().branching(branching), limits);
            assert!(matches!(outcome.status, Status::Limit | Status::Infeasible), "{outcome:?}");
            assert_eq!(outcome.solution, None);
        }
    }
}

#[test]
fn bound_creep_on_a_narrower_domain_is_refuted() {
    let mut engine = cycle(|engine| engine.new_integer(0..=5000).unwrap());
    assert_eq!(
        engine.solve(Strategy::new(), Limits::new().conflicts(100_000)).status,
        Status::Infeasible
    );
}

#[test]
fn an_unbounded_objective_ends_at_the_limit_with_a_solution() {
    let mut engine = Engine::new();
    let x = engine.new_integer(..=0).unwrap();
    engine.set_objective(&[(x, 1)]).unwrap();
    let outcome = engine.solve(Strategy::new(), Limits::new().nodes(100));
    assert_eq!(outcome.status, Status::Limit);
    assert!(outcome.solution.is_some_and(|best| best.value(x) < 0));
}

/// The fewest coins that pay `amount`, by dynamic programming.
fn fewest_coins(values: &[i64], amount: i64) -> Option<i128> {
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
    for branching in BRANCHINGS {
        let mut engine = Engine::new();
        let coins = VALUES.map(|value| (engine.new_integer(0..=AMOUNT).unwrap(), value));
        engine.add_linear(&coins, AMOUNT..=AMOUNT).unwrap();
        engine.set_objective(&coins.map(|(coin, _)| (coin, 1))).unwrap();
        // Each round takes away the largest coin, so the optimum passes the last round's cutoff.
        for kinds in (1..=VALUES.len()).rev() {
            for _ in 0..2 {
                let outcome = engine.solve(
                    Strategy::new().branching(branching),
                    Limits::new().conflicts(1_000_000),
                );
                let optimum = fewest_coins(&VALUES[..kinds], AMOUNT);
                assert_eq!(outcome.status, optimum.map_or(Status::Infeasible, |_| Status::Optimal));
                assert_eq!(outcome.solution.map(|best| best.objective()), optimum);
            }
            engine.add_disjunction(&[coins[kinds - 1].0.at_most(0)]).unwrap();
        }
    }
}
