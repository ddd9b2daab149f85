//! Cycles of precedences whose offsets are variables, on domains far too wide to creep through.

use cp_engine::{Engine, Error, Limits, Status, Task};

const WIDTH: i64 = 1_000_000_000;

fn few_conflicts() -> Limits {
    Limits::new().conflicts(50)
}

#[test]
fn a_cycle_with_positive_offsets_is_refuted_as_it_is_stated() -> Result<(), Error> {
    let mut engine = Engine::new();
    let (x, y) = (engine.new_integer(0..=WIDTH)?, engine.new_integer(0..=WIDTH)?);
    let (d, e) = (engine.new_integer(1..=5)?, engine.new_integer(1..=5)?);
    engine.add(x.at_least(y + e))?;
    engine.add(y.at_least(x + d))?;
    assert_eq!(
        engine.solver().limits(Limits::new().nodes(0)).satisfy()?.status,
        Status::Infeasible
    );
    Ok(())
}

#[test]
fn a_cycle_through_differences_and_scaled_rows_keeps_the_offsets_that_fit() -> Result<(), Error> {
    for factor in [1, 3] {
        let mut engine = Engine::new();
        let [x, y, z] = [(); 3].map(|()| engine.new_integer(0..=WIDTH).unwrap());
        let (d, e) = (engine.new_integer(-4..=4)?, engine.new_integer(-4..=4)?);
        engine.add((factor * x).at_least(factor * y + e))?;
        engine.add(z.at_least(x + 2))?;
        engine.add(y.equal_to(z + d))?;
        let outcome = engine.solver().limits(few_conflicts()).enumerate_over(&[d, e])?;
        let pairs = (-4..=4).flat_map(|d| (-4..=4).map(move |e| (d, e)));
        let fitting = pairs.filter(|(d, e)| e + factor * (2 + d) <= 0).count();
        assert_eq!((outcome.status, outcome.solution_count), (Status::Solved, fitting as u64));
    }
    Ok(())
}

#[test]
fn a_cycle_under_conditions_blames_those_conditions() -> Result<(), Error> {
    let mut engine = Engine::new();
    let (times, gap) = (engine.new_integers(3, ..)?, engine.new_integer(1..=5)?);
    let conditions = [(); 4].map(|()| engine.new_boolean());
    for place in 0..3 {
        engine
            .add_if(conditions[place + 1], times[(place + 1) % 3].at_least(times[place] + gap))?;
    }
    let outcome = engine.solver().limits(few_conflicts()).assume(&conditions).satisfy()?;
    assert_eq!(outcome.core.map(|core| core.assumptions), Some(conditions[1..].to_vec()));
    Ok(())
}

#[test]
fn tasks_of_variable_duration_cannot_each_start_during_the_other() -> Result<(), Error> {
    let mut engine = Engine::new();
    let (starts, lengths) = (engine.new_integers(2, 0..=WIDTH)?, engine.new_integers(2, 3..=9)?);
    engine.add_no_overlap([0, 1].map(|i| Task::with_variable_duration(starts[i], lengths[i])))?;
    engine.add((starts[0] - starts[1]).within(-2..=2))?;
    assert_eq!(engine.solver().limits(few_conflicts()).satisfy()?.status, Status::Infeasible);
    Ok(())
}
