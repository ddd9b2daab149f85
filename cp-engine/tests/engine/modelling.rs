//! What the modelling constructs propagate, and that they work on wide and unbounded domains.

use cp_engine::{Engine, Error, Expression, Limits, MAX_VALUE, Status, Task};

/// Far too few to get through a wide domain a step at a time.
fn brief() -> Limits {
    Limits::new().nodes(5_000).conflicts(5_000)
}

#[test]
fn ruling_out_the_value_at_a_bound_moves_the_bound() {
    let mut engine = Engine::new();
    let x = engine.new_integer(0..=9).unwrap();
    let [two, three] = [2, 3].map(|value| engine.equals(x, value).unwrap());
    assert_eq!(engine.equals(-x, -2), Ok(two));
    engine.switch_to(&[!three, !two, x.at_least(2)]).unwrap();
    assert_eq!(engine.lower(x), Some(4));
    engine.switch_to(&[three]).unwrap();
    assert!(engine.bounds(x) == (3.0, 3.0) && engine.is_true(!two));
    engine.switch_to(&[x.at_least(2), x.at_most(2)]).unwrap();
    assert!(engine.is_true(two));
}

#[test]
fn a_value_at_an_end_of_the_domain_or_outside_it_needs_no_variable() {
    let mut engine = Engine::new();
    let x = engine.new_integer(0..=9).unwrap();
    assert_eq!([0, 9].map(|value| engine.equals(x, value)), [Ok(x.at_most(0)), Ok(x.at_least(9))]);
    for value in [i64::MIN, -1, 10, i64::MAX] {
        let literal = engine.equals(x, value).unwrap();
        assert!(literal.var().index() == x.index() && engine.is_true(!literal));
    }
}

#[test]
fn a_relation_that_cannot_hold_switches_its_condition_off() {
    let mut engine = Engine::new();
    let [x, y, z] = [(); 3].map(|()| engine.new_integer(0..).unwrap());
    let (short, long) = (engine.new_boolean(), engine.new_boolean());
    engine.add_if(short, (x + 5).at_most(y)).unwrap();
    engine.add_if(long, (2 * x + 3 * z).at_most(y)).unwrap();
    engine.switch_to(&[x.at_least(4), y.at_most(7)]).unwrap();
    assert!(engine.is_true(!short) && engine.is_true(!long));
    engine.switch_to(&[x.at_least(4), short, z.at_least(1), long]).unwrap();
    assert_eq!(engine.lower(y), Some(11));
}

#[test]
fn a_cycle_of_precedences_is_refuted_however_wide_the_domains() {
    for lower in [None, Some(0)] {
        let mut engine = Engine::new();
        let vars = match lower {
            Some(lower) => engine.new_integers(5, lower..=MAX_VALUE).unwrap(),
            None => engine.new_integers(5, ..).unwrap(),
        };
        let links = [(); 5].map(|()| engine.new_boolean());
        for (index, &link) in links.iter().enumerate() {
            engine.add_if(link, (vars[index] + 1).at_most(vars[(index + 1) % 5])).unwrap();
        }
        let outcome = engine.solver().limits(brief()).assume(&links).satisfy().unwrap();
        assert_eq!(outcome.core.map(|core| core.assumptions), Some(links.to_vec()));
        let outcome =
            engine.solver().limits(brief()).maximize(links.iter().sum::<Expression>()).unwrap();
        assert_eq!((outcome.status, outcome.bound), (Status::Solved, Some(4)));
    }
}

#[test]
fn tasks_with_no_horizon_and_huge_durations_are_put_in_a_row() {
    let durations = [3, 1, 4, 2].map(|units: i64| units * 1_000_000_007);
    let mut engine = Engine::new();
    let (starts, end) = (engine.new_integers(4, 0..).unwrap(), engine.new_integer(..).unwrap());
    for a in 0..4 {
        engine.add(end.at_least(starts[a] + durations[a])).unwrap();
        for b in 0..a {
            let is_first = engine.new_boolean();
            engine.add_if(is_first, starts[b].at_least(starts[a] + durations[a])).unwrap();
            engine.add_if(!is_first, starts[a].at_least(starts[b] + durations[b])).unwrap();
        }
    }
    let outcome = engine.solver().limits(brief()).minimize(end).unwrap();
    assert_eq!((outcome.status, outcome.bound), (Status::Solved, Some(durations.iter().sum())));
}

#[test]
fn the_gaps_between_the_values_of_a_sum_are_not_tried_one_value_at_a_time() {
    let mut engine = Engine::new();
    let total = engine.new_integer(..).unwrap();
    let [x, y] = [(); 2].map(|()| engine.new_integer(0..=6).unwrap());
    engine.add(total.equal_to(3_000_000_000 * x + 2_000_000_000 * y)).unwrap();
    let outcome = engine.solver().limits(brief()).enumerate_over(&[total]).unwrap();
    // Each number of thousands of millions up to 30, but for 1 and 29.
    assert_eq!((outcome.status, outcome.solution_count), (Status::Solved, 29));
}

#[test]
fn unbounded_variables_can_be_kept_apart() {
    let mut engine = Engine::new();
    let vars = engine.new_integers(4, 10..).unwrap();
    for (index, x) in vars.iter().enumerate() {
        vars[..index].iter().for_each(|y| engine.add(x.not_equal_to(y)).unwrap());
    }
    let outcome =
        engine.solver().limits(brief()).minimize(vars.iter().sum::<Expression>()).unwrap();
    assert_eq!((outcome.status, outcome.bound), (Status::Solved, Some(10 + 11 + 12 + 13)));
}

#[test]
fn expressions_and_relations_stand_wherever_variables_and_literals_do() -> Result<(), Error> {
    let mut engine = Engine::new();
    let (x, y, is_one) =
        (engine.new_integer(0..=9)?, engine.new_integer(0..=9)?, engine.new_boolean());
    engine.add_no_overlap([Task::new(x + 1, 3), Task::new(2 * y, 1)])?;
    engine.add_if(x.equal_to(2), y.at_least(9))?;
    engine.add(is_one.equal_to(x - 2))?;
    engine.add(y.at_most(3).or(y.at_most(x + 1)))?;
    let best = engine.solver().maximize(x + y)?.solution.expect("x = 3 and y = 4 fit");
    assert_eq!([best.value(x + y), best.value(is_one), best.value(-y)], [7, 1, -4]);
    assert_eq!(best.try_value(x * i64::MAX), Err(Error::Overflow));
    assert_eq!(best.try_value(engine.new_boolean()), Err(Error::ForeignVariable));
    Ok(())
}
