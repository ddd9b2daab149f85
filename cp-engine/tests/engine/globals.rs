//! Global constraints: how strongly they propagate, known counts, huge domains and misuse. The
//! library's own tests compare them with enumeration.

use cp_engine::{Engine, Error, Limits, MAX_VALUE, Outcome, Status, Task, Var};

type Result<T = ()> = std::result::Result<T, Error>;

fn bounds(engine: &Engine, var: Var) -> (i64, i64) {
    engine.lower(var).zip(engine.upper(var)).expect("the variable has both bounds")
}

/// A search that must end within a hundred conflicts.
fn satisfy_quickly(engine: &mut Engine) -> Result<Outcome> {
    engine.solver().limits(Limits::new().conflicts(100)).satisfy()
}

#[test]
fn queens_and_tours_have_their_known_counts() -> Result {
    let mut engine = Engine::new();
    let queens = engine.new_integers(8, 0..8)?;
    for slope in [0, 1, -1] {
        engine.add_all_different(queens.iter().zip(0..).map(|(queen, row)| queen + slope * row))?;
    }
    assert_eq!(engine.solver().enumerate()?.solution_count, 92);

    let mut engine = Engine::new();
    let successors = engine.new_integers(7, ..)?;
    engine.add_circuit(&successors)?;
    assert_eq!(engine.solver().enumerate()?.solution_count, 6 * 5 * 4 * 3 * 2);
    Ok(())
}

#[test]
fn all_different_closes_a_filled_interval_on_narrow_and_on_huge_domains() -> Result {
    for widest in [9, MAX_VALUE] {
        let mut engine = Engine::new();
        let mut vars = engine.new_integers(3, 1..=3)?;
        vars.push(engine.new_integer(1..=widest)?);
        engine.add_all_different(&vars)?;
        assert_eq!(bounds(&engine, vars[3]), (4, widest));
    }
    Ok(())
}

#[test]
fn too_many_terms_for_a_part_of_their_domains_fail_without_an_exponential_search() -> Result {
    let mut engine = Engine::new();
    let pigeons = engine.new_integers(30, 0..60)?;
    engine.add_all_different(&pigeons)?;
    let crowded: Vec<_> = pigeons.iter().map(|pigeon| pigeon.at_most(28)).collect();
    let outcome =
        engine.solver().assume(&crowded).limits(Limits::new().conflicts(2_000)).satisfy()?;
    assert_eq!(outcome.status, Status::Infeasible);
    Ok(())
}

#[test]
fn a_table_and_an_element_make_holes_in_domains_without_bounds() -> Result {
    let mut engine = Engine::new();
    let [x, y, place] = [(); 3].map(|()| engine.new_integer(..).unwrap());
    engine.add_table([x, y], [[-MAX_VALUE, 7], [0, 1 << 50], [MAX_VALUE, 9]])?;
    engine.add_element([5, 1 << 50, 6, 7], place, y)?;
    assert_eq!(
        [x, y, place].map(|var| bounds(&engine, var)),
        [(-MAX_VALUE, 0), (7, 1 << 50), (1, 3)]
    );
    assert_eq!(engine.solver().enumerate()?.solution_count, 2);
    Ok(())
}

#[test]
fn an_element_of_variables_drops_the_entries_that_cannot_be_the_result() -> Result {
    let mut engine = Engine::new();
    let array =
        [engine.new_integer(0..=2)?, engine.new_integer(4..=6)?, engine.new_integer(5..=8)?];
    let (index, result) = (engine.new_integer(..)?, engine.new_integer(3..)?);
    engine.add_element(array, index, result)?;
    assert_eq!([index, result].map(|var| bounds(&engine, var)), [(1, 2), (4, 8)]);
    Ok(())
}

#[test]
fn the_only_term_that_can_reach_the_maximum_must() -> Result {
    let mut engine = Engine::new();
    let (x, y) = (engine.new_integer(..=3)?, engine.new_integer(..=8)?);
    let (greatest, size) = (engine.new_integer(5..)?, engine.new_integer(..=6)?);
    engine.add_maximum([x, y], greatest)?;
    engine.add_absolute(y - 12, size)?;
    assert_eq!([y, greatest, size].map(|var| bounds(&engine, var)), [(6, 8), (6, 8), (4, 6)]);
    Ok(())
}

#[test]
fn products_of_variables_without_bounds_are_solved_or_refuted() -> Result {
    for (product, is_square, count) in
        [(91, false, 8), (1 << 60, true, 2), ((1 << 60) + 1, true, 0)]
    {
        let mut engine = Engine::new();
        let x = engine.new_integer(..)?;
        let y = if is_square { x } else { engine.new_integer(..)? };
        engine.add_product(x, y, product)?;
        let outcome = engine.solver().limits(Limits::new().conflicts(1_000)).enumerate()?;
        assert_ne!(outcome.status, Status::Limit);
        assert_eq!(outcome.solution_count, count);
    }
    Ok(())
}

#[test]
fn a_product_beyond_the_range_is_no_solution() -> Result {
    let mut engine = Engine::new();
    let (x, y) = (engine.new_integer(1 << 40..=1 << 41)?, engine.new_integer(0..=1 << 41)?);
    let product = engine.new_integer(0..)?;
    engine.add_product(x, y, product)?;
    let outcome = engine.solver().assume(&[y.at_least(1 << 40)]).satisfy()?;
    assert_eq!(outcome.status, Status::Infeasible);
    assert_eq!(satisfy_quickly(&mut engine)?.status, Status::Solved);
    Ok(())
}

#[test]
fn edge_finding_moves_a_task_that_no_pair_would() -> Result {
    let mut engine = Engine::new();
    let (free, pair) = (engine.new_integer(0..=30)?, engine.new_integers(2, 1..=7)?);
    engine.add_no_overlap([Task::new(free, 5), Task::new(pair[0], 3), Task::new(pair[1], 3)])?;
    assert_eq!(bounds(&engine, free), (7, 30));
    Ok(())
}

#[test]
fn a_resource_with_too_little_energy_fails_at_once() -> Result {
    let mut engine = Engine::new();
    let starts = engine.new_integers(31, 0..=18)?;
    engine.add_cumulative(starts.iter().map(|&start| Task::new(start, 2)), 3)?;
    assert_eq!(satisfy_quickly(&mut engine)?.status, Status::Infeasible);
    Ok(())
}

#[test]
fn a_short_task_crosses_a_huge_compulsory_part_in_one_step() -> Result {
    let mut engine = Engine::new();
    let (fixed, short) = (engine.new_integer(0..=0)?, engine.new_integer(0..)?);
    engine.add_cumulative(
        [Task::new(fixed, 1 << 60), Task::new(fixed, 1 << 59), Task::new(short, 1)],
        2,
    )?;
    assert_eq!(engine.lower(short), Some(1 << 59));
    Ok(())
}

#[test]
fn tasks_without_a_horizon_are_scheduled_optimally() -> Result {
    for (capacity, optimum) in [(1, 24), (2, 12)] {
        let mut engine = Engine::new();
        let (starts, end) = (engine.new_integers(5, 0..)?, engine.new_integer(..)?);
        let jobs = starts.iter().zip([3, 4, 5, 5, 7].map(|length: i64| length << 40));
        engine.add_cumulative(
            jobs.clone().map(|(&start, length)| Task::new(start, length)),
            capacity,
        )?;
        engine.add_maximum(jobs.map(|(start, length)| start + length), end)?;
        let outcome = engine.solver().limits(Limits::new().conflicts(20_000)).minimize(end)?;
        assert_eq!((outcome.status, outcome.bound), (Status::Solved, Some(optimum << 40)));
    }
    Ok(())
}

#[test]
fn a_resource_with_too_many_tasks_for_order_literals_is_still_enforced() -> Result {
    let mut engine = Engine::new();
    let starts: Vec<Var> = (0..600).map(|i| engine.new_integer(i..=2 * i + 3).unwrap()).collect();
    engine.add_no_overlap(starts.iter().map(|&start| Task::new(start, 2)))?;
    let outcome = engine.solver().hint(starts.iter().map(|&start| (start, 0))).satisfy()?;
    let solution = outcome.solution.expect("the tasks fit in order");
    let mut times: Vec<i64> = starts.iter().map(|&start| solution.value(start)).collect();
    times.sort_unstable();
    assert!(times.windows(2).all(|pair| pair[0] + 2 <= pair[1]));
    Ok(())
}

#[test]
fn a_compulsory_part_bounds_variable_durations_demands_and_capacities() -> Result {
    let mut engine = Engine::new();
    let (duration, demand) = (engine.new_integer(1..=20)?, engine.new_integer(..=9)?);
    let capacity = engine.new_integer(..=5)?;
    let fixed = [Task::new(6, 2).demand(2), Task::new(6, 2).demand(2)];
    let variable = [
        Task::with_variable_duration(0, duration).demand(2),
        Task::new(7, 1).variable_demand(demand),
    ];
    engine.add_variable_cumulative(fixed.into_iter().chain(variable), capacity)?;
    assert_eq!(
        [duration, demand, capacity].map(|var| bounds(&engine, var)),
        [(1, 6), (0, 1), (4, 5)]
    );
    Ok(())
}

#[test]
fn rectangles_with_too_much_area_fail_at_once() -> Result {
    let mut engine = Engine::new();
    let (x, y) = (engine.new_integers(26, 0..=8)?, engine.new_integers(26, 0..=8)?);
    engine.add_no_overlap_2d(x.iter().zip(&y).map(|(x, y)| [Task::new(x, 2), Task::new(y, 2)]))?;
    assert_eq!(satisfy_quickly(&mut engine)?.status, Status::Infeasible);
    Ok(())
}

/// Three rectangles cross the line `x = 1`. The fourth widens the strip, so that all fit by area.
#[test]
fn a_rectangle_moves_past_those_that_it_must_be_stacked_on() -> Result {
    let mut engine = Engine::new();
    let x = engine.new_integers(3, 0..=1)?;
    let y = [engine.new_integer(0..=3)?, engine.new_integer(0..=3)?, engine.new_integer(0..=9)?];
    let stacked = x.iter().zip(y).map(|(x, y)| [Task::new(x, 2), Task::new(y, 2)]);
    engine.add_no_overlap_2d(stacked.chain([[Task::new(x[0] + 50, 1), Task::new(y[0], 1)]]))?;
    assert_eq!(bounds(&engine, y[2]), (4, 9));
    // Six ways for the lower two, of which two end at 4 and leave six places, and four leave five.
    assert_eq!(engine.solver().enumerate_over(&y)?.solution_count, 2 * 6 + 4 * 5);
    Ok(())
}

#[test]
fn counts_and_loads_are_bounded_by_what_the_others_leave() -> Result {
    let mut engine = Engine::new();
    let (items, few) = (engine.new_integers(9, 0..3)?, engine.new_integers(4, 0..=2)?);
    let (count, load) = (engine.new_integer(..)?, engine.new_integer(..)?);
    engine.add_global_cardinality(&items, [(0, few[0]), (1, few[1]), (2, count)])?;
    engine.add_bin_packing(items.iter().map(|item| (item, 2)), [few[2], few[3], load])?;
    assert_eq!([count, load].map(|var| bounds(&engine, var)), [(5, 9), (14, 18)]);
    Ok(())
}

#[test]
fn an_automaton_and_a_lexicographic_order_look_ahead() -> Result {
    let mut engine = Engine::new();
    let word = [engine.new_integer(..)?, engine.new_integer(..)?, engine.new_integer(..)?];
    engine.add_regular(word, 0, [(0, 1, 1), (0, 9, 2), (1, 5, 1), (2, 7, 2)], &[1, 2])?;
    engine.add(word[2].at_most(6))?;
    assert_eq!(word.map(|var| bounds(&engine, var)), [(1, 1), (5, 5), (5, 5)]);
    let first = engine.new_integer(0..)?;
    engine.add_lexicographic([first, word[1], word[2]], [3, 5, 4])?;
    assert_eq!(bounds(&engine, first), (0, 2));
    Ok(())
}

#[test]
fn a_closed_subcircuit_leaves_out_every_other_node() -> Result {
    let mut engine = Engine::new();
    let next = engine.new_integers(6, ..)?;
    engine.add_subcircuit(&next)?;
    // One with no cycle, and C(6, k) · (k - 1)! with a cycle of k nodes.
    assert_eq!(engine.solver().enumerate()?.solution_count, 1 + 15 + 40 + 90 + 144 + 120);
    engine.add(next[0].equal_to(1).and(next[1].equal_to(0)))?;
    assert!((2..6).all(|node| bounds(&engine, next[node]) == (node as i64, node as i64)));
    Ok(())
}

#[test]
fn variables_without_bounds_keep_none_and_can_still_be_summed() -> Result {
    let mut engine = Engine::new();
    let (x, y) = (engine.new_integer(100..)?, engine.new_integer(0..=9)?);
    engine.add_remainder(x, 7, 3)?;
    engine.add_member(x, [0..=5, 110..=i64::MAX])?;
    engine.add_no_overlap([Task::with_variable_duration(y, x + 1), Task::new(2, 1)])?;
    assert_eq!(engine.upper(x), None);
    let end = engine.var_for(x + y)?;
    assert_eq!(engine.solver().minimize(end)?.bound, Some(115 + 3));
    Ok(())
}

#[test]
fn misuse_is_an_error_that_leaves_the_model_as_it_was() -> Result {
    let mut engine = Engine::new();
    let (x, y) = (engine.new_integer(0..=2)?, engine.new_integer(0..=2)?);
    let foreign = Engine::new().new_integers(99, 0..=1)?[98];
    let (first, second) = (Task::new(x, 1), Task::new(y, 1));
    assert_eq!(
        engine.add_no_overlap([first, second, Task::new(y, -1)]),
        Err(Error::NegativeAmount)
    );
    assert_eq!(engine.add_no_overlap([first, Task::new(y, i64::MAX)]), Err(Error::Overflow));
    assert_eq!(engine.add_cumulative([first, second.demand(-1)], 1), Err(Error::NegativeAmount));
    assert_eq!(engine.add_cumulative([first, second], -1), Err(Error::NegativeAmount));
    let optional = second.only_if(foreign.at_least(1));
    assert_eq!(engine.add_cumulative([first, optional], 1), Err(Error::ForeignVariable));
    assert_eq!(engine.add_table([x, y], [&[1, 1][..], &[2]]), Err(Error::RowLength { row: 1 }));
    assert_eq!(engine.add_all_different([x, y, foreign]), Err(Error::ForeignVariable));
    assert_eq!(engine.add_circuit([x + y, MAX_VALUE * y]), Err(Error::Overflow));
    assert_eq!(engine.add_no_overlap([first, Task::new(x + y, 1)]), Err(Error::LongTaskArgument));
    let shrinking = Task::with_variable_duration(x, y - 2);
    assert_eq!(engine.add_variable_cumulative([shrinking], foreign), Err(Error::ForeignVariable));
    assert_eq!(
        engine.add_no_overlap_2d([[shrinking, Task::new(y, -1)]]),
        Err(Error::NegativeAmount)
    );
    assert_eq!(engine.add_bin_packing([(x, 1), (y, -1)], [0]), Err(Error::NegativeAmount));
    assert_eq!(engine.add_bin_packing([(x, MAX_VALUE), (y, 1)], [0]), Err(Error::Overflow));
    assert_eq!(engine.add_xor(&[x.at_least(1), foreign.at_least(1)]), Err(Error::ForeignVariable));
    assert_eq!(engine.add(x.at_most(0).and(foreign.at_most(y))), Err(Error::ForeignVariable));
    assert_eq!(engine.new_integer_among([]), Err(Error::EmptyDomain));
    assert_eq!(engine.solver().enumerate()?.solution_count, 9);
    Ok(())
}
