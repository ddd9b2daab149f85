//! Optimises a generated model of a classic family, and prints its best solution and bound.
//!
//! `cargo run --release --example classics -- FAMILY SIZE [SECONDS] [SEED]`, where the family is
//! `ruler`, `tour`, `project`, `job-shop` or `cover`, and the seed chooses the model.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use cp_engine::{Engine, Error, Expression, Limits, Task};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// The shortest ruler on which no two pairs of marks are equally far apart: a Golomb ruler.
fn ruler(engine: &mut Engine, count: usize) -> Result<Expression, Error> {
    let marks = engine.new_integers(count, 0..=(count * count) as i64)?;
    engine.add(marks[0].at_most(0))?;
    marks.windows(2).try_for_each(|pair| engine.add(pair[1].at_least(pair[0] + 1)))?;
    let pairs = (0..count).flat_map(|j| (0..j).map(move |i| (i, j)));
    engine.add_all_different(pairs.map(|(i, j)| marks[j] - marks[i]))?;
    // The mirror image of a ruler is as good.
    engine.add((marks[1] - marks[0]).at_most(marks[count - 1] - marks[count - 2]))?;
    Ok(marks[count - 1].into())
}

/// The shortest tour through random points in a square.
fn tour(engine: &mut Engine, count: usize, random: &mut Random) -> Result<Expression, Error> {
    let mut coordinate = || random.random_range(0.0..1000.0);
    let points: Vec<(f64, f64)> = (0..count).map(|_| (coordinate(), coordinate())).collect();
    let (next, legs) =
        (engine.new_integers(count, 0..count as i64)?, engine.new_integers(count, 0..)?);
    engine.add_circuit(&next)?;
    for ((from, next), leg) in points.iter().zip(next).zip(&legs) {
        let distances = points.iter().map(|to| (from.0 - to.0).hypot(from.1 - to.1).round() as i64);
        engine.add_element(distances, next, leg)?;
    }
    Ok(legs.iter().sum())
}

/// The shortest project whose activities have precedences and share four scarce resources.
fn project(engine: &mut Engine, count: usize, random: &mut Random) -> Result<Expression, Error> {
    let (horizon, mut tasks) = (10 * count as i64, Vec::new());
    let (starts, makespan) =
        (engine.new_integers(count, 0..=horizon)?, engine.new_integer(0..=horizon)?);
    for (place, &start) in starts.iter().enumerate() {
        let duration = random.random_range(1..=10);
        let successors = [(); 2].map(|()| starts.get(place + random.random_range(1..=count / 2)));
        for later in successors.into_iter().flatten().chain([&makespan]) {
            engine.add(later.at_least(start + duration))?;
        }
        tasks.push(Task::new(start, duration));
    }
    for _ in 0..4 {
        let demand = |task: &Task| task.demand(random.random_range(-2..=10).max(0));
        engine.add_cumulative(tasks.iter().map(demand), 20)?;
    }
    Ok(makespan.into())
}

/// The shortest schedule of as many jobs as machines, where each job visits each machine once.
fn job_shop(engine: &mut Engine, count: usize, random: &mut Random) -> Result<Expression, Error> {
    let (horizon, mut machines) = (100 * (count * count) as i64, vec![Vec::new(); count]);
    let makespan = engine.new_integer(0..=horizon)?;
    for _ in 0..count {
        let mut route: Vec<usize> = (0..count).collect();
        route.shuffle(random);
        let mut end = Expression::from(0);
        for machine in route {
            let (start, duration) = (engine.new_integer(0..=horizon)?, random.random_range(1..=99));
            engine.add(start.at_least(end))?;
            machines[machine].push(Task::new(start, duration));
            end = start + duration;
        }
        engine.add(makespan.at_least(end))?;
    }
    machines.into_iter().try_for_each(|tasks| engine.add_no_overlap(tasks))?;
    Ok(makespan.into())
}

/// The lightest set of vertices that touches each edge of a sparse random graph.
fn cover(engine: &mut Engine, count: usize, random: &mut Random) -> Result<Expression, Error> {
    let vertices: Vec<_> = (0..count).map(|_| engine.new_boolean()).collect();
    for _ in 0..2 * count {
        engine.add_disjunction(&[(); 2].map(|()| vertices[random.random_range(0..count)]))?;
    }
    Ok(vertices.iter().map(|vertex| random.random_range(1..=9_i64) * vertex).sum())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let number =
        |place: usize, default: u64| arguments.get(place).map_or(Ok(default), |a| a.parse());
    let (size, seconds) = (number(1, 10)?.max(2) as usize, number(2, 10)?);
    let (engine, random) = (&mut Engine::new(), &mut Random::seed_from_u64(number(3, 0)?));
    let objective = match arguments.first().map_or("ruler", String::as_str) {
        "ruler" => ruler(engine, size)?,
        "tour" => tour(engine, size, random)?,
        "project" => project(engine, size, random)?,
        "job-shop" => job_shop(engine, size, random)?,
        "cover" => cover(engine, size, random)?,
        other => return Err(format!("there is no family `{other}`").into()),
    };
    let (start, mut found_after) = (Instant::now(), Duration::ZERO);
    let solver = engine.solver().limits(Limits::new().time(Duration::from_secs(seconds)));
    let solver = solver.on_solution(|_| {
        found_after = start.elapsed();
        ControlFlow::Continue(())
    });
    let outcome = solver.minimize(objective)?;
    let best = outcome.solution.map(|best| best.objective());
    println!("{:?} after {:.2?}", outcome.status, start.elapsed());
    println!("best {best:?} after {found_after:.2?}, bound {:?}", outcome.bound);
    Ok(())
}
