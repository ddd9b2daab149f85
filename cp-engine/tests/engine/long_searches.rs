//! Searches that run long enough to restart, to reduce the store and to vivify.

use cp_engine::{Engine, Limits, Phase, Restarts, Status, Strategy, Var};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The conflicts before the store is first reduced, and the work before it is first vivified.
const FIRST_REDUCTION: u64 = 1_000;
const FIRST_VIVIFICATION: u64 = 40_000_000;

/// Far above what these models need. It only keeps a fault from hanging the tests.
const MOST_CONFLICTS: u64 = 3_000_000;

/// Each pigeon sits in a hole of its own, or pays 1 to stay outside.
fn pigeonhole(pigeons: usize, holes: usize) -> (Engine, Var) {
    let mut engine = Engine::new();
    let seats: Vec<Vec<_>> =
        (0..pigeons).map(|_| (0..=holes).map(|_| (engine.new_binary(), 1)).collect()).collect();
    let place = |hole: usize| seats.iter().map(|pigeon| pigeon[hole]).collect::<Vec<_>>();
    (0..holes).for_each(|hole| engine.add_linear(&place(hole), ..=1).unwrap());
    seats.iter().for_each(|pigeon| engine.add_linear(pigeon, 1..).unwrap());
    let outside = engine.set_objective(&place(holes)).unwrap();
    (engine, outside)
}

#[test]
fn one_pigeon_too_many_stays_outside() {
    let (mut engine, _) = pigeonhole(9, 8);
    let outcome = engine.solve(Strategy::new(), Limits::new().conflicts(MOST_CONFLICTS));
    assert_eq!(outcome.status, Status::Optimal);
    assert_eq!(outcome.solution.map(|best| best.objective()), Some(1));
    let counts = engine.statistics();
    assert!(counts.conflicts > FIRST_REDUCTION && counts.restarts > 0, "{counts:?}");
    assert!(counts.work > FIRST_VIVIFICATION, "{counts:?}");
}

#[test]
fn a_proof_that_is_cut_into_many_solves_still_ends() {
    let (mut engine, outside) = pigeonhole(8, 7);
    engine.add_disjunction(&[outside.at_most(0)]).unwrap();
    let mut statuses = (0..MOST_CONFLICTS / 100)
        .map(|_| engine.solve(Strategy::new(), Limits::new().conflicts(100)).status);
    assert_eq!(statuses.next(), Some(Status::Limit));
    assert_eq!(statuses.find(|&status| status != Status::Limit), Some(Status::Infeasible));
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

fn add_job_shop(engine: &mut Engine, operations: &[Operation], jobs: &[(usize, usize)]) {
    let makespan = engine.new_integer(0..).unwrap();
    for (a, b) in rivals(operations) {
        let (a_is_first, big) = (engine.new_binary(), 4 * BUSY_TIME);
        engine
            .add_linear(&[(a.start, 1), (b.start, -1), (a_is_first, big)], ..=big - a.duration)
            .unwrap();
        engine
            .add_linear(&[(b.start, 1), (a.start, -1), (a_is_first, -big)], ..=-b.duration)
            .unwrap();
    }
    let links = jobs.iter().map(|&(first, next)| (&operations[first], operations[next].start));
    for (first, later) in links.chain(operations.iter().map(|operation| (operation, makespan))) {
        engine.add_linear(&[(later, 1), (first.start, -1)], first.duration..).unwrap();
    }
    engine.set_objective(&[(makespan, 1)]).unwrap();
}

#[test]
fn a_job_shop_cut_from_a_full_schedule_is_put_together_again() {
    let strategies = [Strategy::new(), Strategy::new().restarts(Restarts::Rare).phase(Phase::Hint)];
    let mut most_conflicts = 0;
    for (seed, strategy) in (1..=6).zip(strategies.into_iter().cycle()) {
        let (mut engine, random) = (Engine::new(), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let operations = operations(&mut engine, random);
        let jobs = jobs(&operations, random);
        add_job_shop(&mut engine, &operations, &jobs);
        let outcome = engine.solve(strategy, Limits::new().conflicts(MOST_CONFLICTS));
        assert_eq!(outcome.status, Status::Optimal);
        let best = outcome.solution.unwrap();
        let end = |operation: &Operation| best.value(operation.start) + operation.duration;
        let precedes = |a: &Operation, b: &Operation| end(a) <= best.value(b.start);
        assert!(rivals(&operations).all(|(a, b)| precedes(a, b) || precedes(b, a)));
        assert!(jobs.iter().all(|&(first, next)| precedes(&operations[first], &operations[next])));
        assert_eq!(
            (best.objective(), operations.iter().map(end).max()),
            (BUSY_TIME.into(), Some(BUSY_TIME))
        );
        most_conflicts = most_conflicts.max(engine.statistics().conflicts);
    }
    assert!(most_conflicts > FIRST_REDUCTION);
}
