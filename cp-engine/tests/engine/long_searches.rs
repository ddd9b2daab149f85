//! Searches that run long enough to restart, to reduce the store and to vivify.

use cp_engine::{Engine, Expression, Limits, Solver, Status, Var};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The conflicts before the store is first reduced, and the work before it is first vivified.
const FIRST_REDUCTION: u64 = 1_000;
const FIRST_VIVIFICATION: u64 = 40_000_000;

/// Far above what these models need. It only keeps a fault from hanging the tests.
const MOST_CONFLICTS: u64 = 3_000_000;

fn solver(engine: &mut Engine, conflicts: u64) -> Solver<'_> {
    engine.solver().limits(Limits::new().conflicts(conflicts))
}

/// Each pigeon sits in a hole of its own, or stays outside. The expression counts those outside.
fn pigeonhole(pigeons: usize, holes: usize) -> (Engine, Expression) {
    let mut engine = Engine::new();
    let seats: Vec<Vec<_>> =
        (0..pigeons).map(|_| (0..=holes).map(|_| engine.new_boolean()).collect()).collect();
    let place = |hole: usize| seats.iter().map(|pigeon| pigeon[hole]).collect::<Vec<_>>();
    (0..holes).for_each(|hole| engine.add_at_most_one(&place(hole)).unwrap());
    seats.iter().for_each(|pigeon| engine.add_disjunction(pigeon).unwrap());
    (engine, place(holes).iter().sum())
}

#[test]
fn one_pigeon_too_many_stays_outside() {
    let (mut engine, outside) = pigeonhole(9, 8);
    let outcome = solver(&mut engine, MOST_CONFLICTS).minimize(outside).unwrap();
    assert_eq!(outcome.status, Status::Solved);
    assert_eq!(outcome.solution.map(|best| best.objective()), Some(1));
    let counts = engine.statistics();
    assert!(counts.conflicts > FIRST_REDUCTION && counts.restarts > 0, "{counts:?}");
    assert!(counts.work > FIRST_VIVIFICATION, "{counts:?}");
}

#[test]
fn a_proof_that_is_cut_into_many_solves_still_ends() {
    let (mut engine, outside) = pigeonhole(8, 7);
    engine.add(outside.at_most(0)).unwrap();
    let mut statuses =
        (0..MOST_CONFLICTS / 100).map(|_| solver(&mut engine, 100).satisfy().unwrap().status);
    assert_eq!(statuses.next(), Some(Status::Limit));
    assert_eq!(statuses.find(|&status| status != Status::Limit), Some(Status::Infeasible));
}

#[test]
fn a_core_that_takes_a_long_proof_leaves_out_what_the_proof_does_not_need() {
    let (mut engine, outside) = pigeonhole(8, 7);
    let (idle, is_full) = (engine.new_boolean(), engine.reify(outside.at_most(0)).unwrap());
    let outcome = solver(&mut engine, MOST_CONFLICTS).assume(&[idle, is_full]).satisfy().unwrap();
    assert!(outcome.statistics.conflicts > FIRST_REDUCTION);
    assert_eq!(outcome.core.map(|core| core.assumptions), Some(vec![is_full]));
}

#[test]
fn a_long_enumeration_finds_each_placement_of_ten_queens() {
    let mut engine = Engine::new();
    let queens = engine.new_integers(10, 0..10).unwrap();
    for (row, queen) in queens.iter().enumerate() {
        for (other, distance) in queens[row + 1..].iter().zip(1..) {
            for offset in [-distance, 0, distance] {
                engine.add(queen.not_equal_to(other + offset)).unwrap();
            }
        }
    }
    let outcome = solver(&mut engine, MOST_CONFLICTS).enumerate().unwrap();
    assert_eq!((outcome.status, outcome.solution_count), (Status::Solved, 724));
    assert!(outcome.statistics.conflicts > FIRST_REDUCTION);
}

struct Operation {
    machine: usize,
    duration: i64,
    /// Its start in a schedule that leaves no machine idle.
    planted: i64,
    start: Var,
}

const MACHINES: usize = 4;
const OPERATIONS_PER_MACHINE: usize = 8;
const BUSY_TIME: i64 = 200;

/// Cuts the time of each machine into operations, so no schedule is shorter than `BUSY_TIME`.
fn operations(engine: &mut Engine, random: &mut impl Rng) -> Vec<Operation> {
    let mut operations = Vec::new();
    for machine in 0..MACHINES {
        let mut ends: Vec<i64> = (1..BUSY_TIME).collect();
        ends.shuffle(random);
        ends.truncate(OPERATIONS_PER_MACHINE - 1);
        ends.extend([0, BUSY_TIME]);
        ends.sort_unstable();
        for pair in ends.windows(2) {
            let start = engine.new_integer(0..=3 * BUSY_TIME).unwrap();
            operations.push(Operation {
                machine,
                duration: pair[1] - pair[0],
                planted: pair[0],
                start,
            });
        }
    }
    operations
}

/// Chains operations into jobs that the planted schedule keeps, as pairs of an operation and its next.
fn jobs(operations: &[Operation], random: &mut impl Rng) -> Vec<(usize, usize)> {
    let mut unclaimed: Vec<usize> = (0..operations.len()).collect();
    unclaimed.shuffle(random);
    let link = |(index, first): (usize, &Operation)| {
        let fits = |next: &Operation| {
            next.machine != first.machine && next.planted >= first.planted + first.duration
        };
        let place = unclaimed.iter().position(|&next| fits(&operations[next]))?;
        Some((index, unclaimed.remove(place)))
    };
    operations.iter().enumerate().filter_map(link).collect()
}

fn rivals(operations: &[Operation]) -> impl Iterator<Item = (&Operation, &Operation)> {
    let pairs = operations
        .iter()
        .enumerate()
        .flat_map(|(index, a)| operations[..index].iter().map(move |b| (a, b)));
    pairs.filter(|(a, b)| a.machine == b.machine)
}

/// Returns the makespan.
fn add_job_shop(engine: &mut Engine, operations: &[Operation], jobs: &[(usize, usize)]) -> Var {
    let makespan = engine.new_integer(0..).unwrap();
    for (a, b) in rivals(operations) {
        let a_is_first = engine.new_boolean();
        engine.add_if(a_is_first, b.start.at_least(a.start + a.duration)).unwrap();
        engine.add_if(!a_is_first, a.start.at_least(b.start + b.duration)).unwrap();
    }
    let links = jobs.iter().map(|&(first, next)| (&operations[first], operations[next].start));
    for (first, later) in links.chain(operations.iter().map(|operation| (operation, makespan))) {
        engine.add(later.at_least(first.start + first.duration)).unwrap();
    }
    makespan
}

#[test]
fn a_job_shop_cut_from_a_full_schedule_is_put_together_again() {
    let mut most_conflicts = 0;
    for seed in 1..=6 {
        let (mut engine, random) = (Engine::new(), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let operations = operations(&mut engine, random);
        let jobs = jobs(&operations, random);
        let makespan = add_job_shop(&mut engine, &operations, &jobs);
        let outcome = solver(&mut engine, MOST_CONFLICTS).minimize(makespan).unwrap();
        assert_eq!(outcome.status, Status::Solved);
        let best = outcome.solution.unwrap();
        let end = |operation: &Operation| best.value(operation.start) + operation.duration;
        let precedes = |a: &Operation, b: &Operation| end(a) <= best.value(b.start);
        assert!(rivals(&operations).all(|(a, b)| precedes(a, b) || precedes(b, a)));
        assert!(jobs.iter().all(|&(first, next)| precedes(&operations[first], &operations[next])));
        assert_eq!(
            (best.objective(), operations.iter().map(end).max()),
            (BUSY_TIME, Some(BUSY_TIME))
        );
        most_conflicts = most_conflicts.max(engine.statistics().conflicts);
    }
    assert!(most_conflicts > FIRST_REDUCTION);
}
