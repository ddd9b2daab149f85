//! Lower bounds, neighbourhoods, seeds, and what the callback is told.

use std::ops::ControlFlow;

use cp_engine::{Engine, Error, Expression, Limits, Status, Task, Var};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

type Result<T = ()> = std::result::Result<T, Error>;

fn random(seed: u64) -> impl Rng {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// The cost of the best tour, by dynamic programming over the sets of visited nodes.
fn best_tour(costs: &[Vec<i64>]) -> i64 {
    let (count, unreached) = (costs.len(), i64::MAX / 2);
    let mut best = vec![vec![unreached; count]; 1 << count];
    best[1][0] = 0;
    for visited in 1..1 << count {
        for last in 0..count {
            for next in (0..count).filter(|next| visited >> next & 1 == 0) {
                let cost = best[visited][last] + costs[last][next];
                best[visited | 1 << next][next] = best[visited | 1 << next][next].min(cost);
            }
        }
    }
    (1..count).map(|last| best[(1 << count) - 1][last] + costs[last][0]).min().unwrap()
}

/// A circuit and its cost, which is stated in one of three ways.
fn add_tour(engine: &mut Engine, costs: &[Vec<i64>], style: u64) -> Result<Expression> {
    let next = engine.new_integers(costs.len(), 1..=costs.len() as i64)?;
    engine.add_circuit(next.iter().map(|next| next - 1))?;
    let mut total = Expression::default();
    for (&next, row) in next.iter().zip(costs) {
        if style == 0 {
            for (&cost, head) in row.iter().zip(1..) {
                total += cost * engine.equals(next, head)?;
            }
        } else {
            let cost = engine.new_integer(..)?;
            engine.add_element(row.iter().copied(), next - 1, 3 - cost)?;
            total += 3 - cost;
        }
    }
    if style == 2 { engine.var_for(total).map(Into::into) } else { Ok(total) }
}

#[test]
fn tours_with_any_costs_are_optimised_in_either_direction() -> Result {
    for seed in 0..60 {
        let (random, mut engine) = (&mut random(seed), Engine::new());
        let count = random.random_range(4..=10);
        let row = |_| (0..count).map(|_| random.random_range(-20..=99)).collect();
        let costs: Vec<Vec<i64>> = (0..count).map(row).collect();
        let negated: Vec<_> = costs.iter().map(|row| row.iter().map(|c| -c).collect()).collect();
        let (total, extra) = (add_tour(&mut engine, &costs, seed % 3)?, engine.new_integer(2..=5)?);
        let least = engine.solver().minimize(&total + 2 * extra)?;
        assert_eq!((least.status, least.bound), (Status::Solved, Some(best_tour(&costs) + 4)));
        let greatest = engine.solver().maximize(total)?;
        assert_eq!((greatest.status, greatest.bound), (Status::Solved, Some(-best_tour(&negated))));
    }
    Ok(())
}

#[test]
fn a_tour_of_forty_points_in_the_plane_is_proved_optimal() -> Result {
    let random = &mut random(1);
    let points = [(); 40].map(|()| [(); 2].map(|()| random.random_range(0.0..1000.0)));
    let distance = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]).round() as i64;
    let costs = points.map(|a| points.map(|b| distance(a, b)).to_vec());
    let mut engine = Engine::new();
    let total = add_tour(&mut engine, &costs, 2)?;
    let outcome = engine.solver().limits(Limits::new().conflicts(20_000)).minimize(total)?;
    assert_eq!(outcome.status, Status::Solved);
    Ok(())
}

#[test]
fn the_bound_reaches_what_propagation_refutes_even_if_the_search_is_cut_short() -> Result {
    let (random, mut engine) = (&mut random(3), Engine::new());
    let (makespan, mut tasks, mut energy) = (engine.new_integer(0..=999)?, Vec::new(), 0);
    for start in engine.new_integers(60, 0..=999)? {
        let (duration, demand) = (random.random_range(1..=10), random.random_range(1..=6));
        engine.add(makespan.at_least(start + duration))?;
        tasks.push(Task::new(start, duration).demand(demand));
        energy += duration * demand;
    }
    engine.add_cumulative(tasks, 13)?;
    assert_eq!(engine.lower(makespan), Some(10));
    let outcome = engine.solver().limits(Limits::new().conflicts(2_000)).minimize(makespan)?;
    assert!(outcome.bound >= Some((energy + 12) / 13), "{outcome:?}");
    Ok(())
}

/// Each triangle needs two of its corners. A search under one cutoff would have to count.
#[test]
fn a_sum_of_many_independent_parts_is_proved_optimal_by_its_cores() -> Result {
    let (mut engine, mut cover) = (Engine::new(), Expression::default());
    for weight in (1..=4).cycle().take(80) {
        let [a, b, c] = [(); 3].map(|()| engine.new_boolean());
        [[a, b], [b, c], [c, a]].iter().try_for_each(|edge| engine.add_disjunction(edge))?;
        cover += weight * (a + b + c);
    }
    let total = engine.var_for(cover)?;
    let outcome = engine.solver().limits(Limits::new().conflicts(20_000)).minimize(total)?;
    assert_eq!((outcome.status, outcome.bound), (Status::Solved, Some(2 * 20 * 10)));
    Ok(())
}

#[test]
fn choosing_half_of_many_items_costs_what_the_cheapest_half_does() -> Result {
    let (mut engine, random) = (Engine::new(), &mut random(0));
    let mut prices: Vec<i64> = (0..100).map(|_| random.random_range(1..1000)).collect();
    let chosen: Vec<_> = prices.iter().map(|_| engine.new_boolean()).collect();
    engine.add(chosen.iter().sum::<Expression>().equal_to(50))?;
    let cost: Expression = prices.iter().zip(&chosen).map(|(&price, &item)| price * item).sum();
    let outcome = engine.solver().limits(Limits::new().conflicts(2_000)).minimize(cost)?;
    prices.sort_unstable();
    assert_eq!((outcome.status, outcome.bound), (Status::Solved, Some(prices[..50].iter().sum())));
    Ok(())
}

/// No shift of the whole schedule changes its span, so a search over times would prove it for each.
#[test]
fn the_least_span_of_tasks_in_a_long_horizon_is_the_sum_of_their_durations() -> Result {
    let (mut engine, durations) = (Engine::new(), [3, 5, 2, 4, 6]);
    let (starts, span) = (engine.new_integers(5, 0..=1000)?, engine.new_integer(0..=1000)?);
    engine.add_no_overlap(starts.iter().zip(durations).map(|(start, d)| Task::new(start, d)))?;
    for (last, duration) in starts.iter().zip(durations) {
        starts.iter().try_for_each(|first| engine.add((last + duration - first).at_most(span)))?;
    }
    let outcome = engine.solver().limits(Limits::new().conflicts(2_000)).minimize(span)?;
    assert_eq!((outcome.status, outcome.bound), (Status::Solved, Some(durations.iter().sum())));
    Ok(())
}

/// The marks of a ruler on which no two pairs are equally far apart.
fn golomb_ruler(engine: &mut Engine, count: usize) -> Result<Vec<Var>> {
    let marks = engine.new_integers(count, 0..=(count * count) as i64)?;
    engine.add(marks[0].at_most(0))?;
    engine.add_strictly_increasing(&marks)?;
    let pairs = (0..count).flat_map(|j| (0..j).map(move |i| (i, j)));
    engine.add_all_different(pairs.map(|(i, j)| marks[j] - marks[i]))?;
    Ok(marks)
}

/// The objective and the bound that the callback is shown, for a ruler of seven marks.
fn progress(seed: u64) -> Result<Vec<(i64, Option<i64>)>> {
    let (mut engine, mut seen) = (Engine::new(), Vec::new());
    let marks = golomb_ruler(&mut engine, 7)?;
    let solver = engine.solver().seed(seed).decision_variables(&marks).on_solution(|solution| {
        seen.push((solution.objective(), solution.bound()));
        ControlFlow::Continue(())
    });
    assert_eq!(solver.maximize(100 - marks[6])?.bound, Some(100 - 25));
    Ok(seen)
}

#[test]
fn the_callback_sees_bounds_that_only_tighten_and_never_pass_the_optimum() -> Result {
    let seen = progress(0)?;
    assert!(seen.len() > 1 && seen.iter().all(|&(_, bound)| bound >= Some(75)), "{seen:?}");
    assert!(seen.is_sorted_by(|a, b| a.0 < b.0 && a.1 >= b.1), "{seen:?}");
    Ok(())
}

#[test]
fn a_seed_repeats_its_search_and_other_seeds_differ() -> Result {
    assert_eq!(progress(1)?, progress(1)?);
    let others = (2..6).map(progress).collect::<Result<Vec<_>>>()?;
    assert!(others.iter().any(|other| *other != others[0]));
    Ok(())
}

#[test]
fn a_suggested_order_gives_the_first_solution_and_does_not_keep_the_optimum_away() -> Result {
    let (mut engine, mut first) = (Engine::new(), None);
    let marks = golomb_ruler(&mut engine, 7)?;
    let solver = engine.solver().suggest_order(|node| {
        let &mark = marks.iter().find(|&&mark| !node.is_fixed(mark))?;
        Some(mark.at_most(node.lower(mark)))
    });
    let solver = solver.on_solution(|solution| {
        first.get_or_insert_with(|| {
            marks.iter().map(|mark| solution.value(mark)).collect::<Vec<_>>()
        });
        ControlFlow::Continue(())
    });
    assert_eq!(solver.minimize(marks[6])?.bound, Some(25));
    assert_eq!(first, Some(vec![0, 1, 3, 7, 12, 20, 30]));
    Ok(())
}
