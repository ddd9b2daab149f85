//! Seeded random LPs. Every answer is checked by its certificate, and compared with Clarabel's.

mod cold;
mod proofs;
mod warm;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::interior::Claim;
use super::{Limits, Lp, LpStatus, Proof};
use crate::control::Stop;
use crate::problem::Problem;

const INFINITY: f64 = f64::INFINITY;

/// Small integer data, so that ties and degeneracy are common and verdicts are clear-cut.
fn random_problem(random: &mut Random, size: usize) -> Problem {
    let mut problem = Problem::default();
    let has_costs = random.random_bool(0.9);
    let open_share = [0.0, 0.1, 0.6][random.random_range(0..3)];
    let mut point = Vec::new();
    for _ in 0..random.random_range(1..=size) {
        let value = f64::from(random.random_range(-3..=3));
        let (lower, upper) = random_interval(random, value, open_share);
        let cost = if has_costs { f64::from(random.random_range(-4..=4)) } else { 0.0 };
        problem.add_column(cost, lower, upper, false);
        point.push(value);
    }
    let miss_share = [0.0, 0.0, 0.3][random.random_range(0..3)];
    for _ in 0..random.random_range(0..=size) {
        let entries = random_entries(random, point.len());
        let miss = if random.random_bool(miss_share) { random.random_range(-9..=9) } else { 0 };
        let activity: f64 = entries.iter().map(|&(column, value)| value * point[column]).sum();
        let (lower, upper) = random_interval(random, activity + f64::from(miss), 0.4);
        problem.add_row(lower, entries, upper);
    }
    problem
}

fn random_interval(random: &mut Random, inside: f64, open_share: f64) -> (f64, f64) {
    let mut reach = || match random.random_bool(open_share) {
        true => INFINITY,
        false => f64::from(random.random_range(0..3)),
    };
    (inside - reach(), inside + reach())
}

fn random_entries(random: &mut Random, columns: usize) -> Vec<(usize, f64)> {
    let density = (4.0 / columns as f64).min(0.7);
    let mut entry = |column| {
        random.random_bool(density).then(|| (column, f64::from(random.random_range(-5..=5))))
    };
    (0..columns).filter_map(&mut entry).collect()
}

fn solve(lp: &mut Lp) -> LpStatus {
    lp.solve(Limits::default(), &Stop::default())
}

#[track_caller]
fn assert_close(left: f64, right: f64) {
    assert!((left - right).abs() <= 1e-6 * left.abs().max(1.0), "{left} is not {right}");
}

#[track_caller]
fn assert_within(lower: f64, value: f64, upper: f64) {
    assert_close(value, value.max(lower).min(upper));
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

/// The least of `slope · x` over an interval, where a slope that is rounding error counts as zero.
fn least(slope: f64, (lower, upper): (f64, f64)) -> f64 {
    if slope.abs() < 1e-9 { 0.0 } else { slope * if slope > 0.0 { lower } else { upper } }
}

/// By how much the bounds violate the LP's proof.
fn proof_violation(lp: &mut Lp) -> f64 {
    let mut proof = Proof::default();
    lp.proof(&mut proof);
    let terms = proof.indices.iter().zip(&proof.values);
    terms.map(|(&at, &value)| least(value, lp.bounds(at as usize))).sum::<f64>() - proof.rhs
}

fn assert_feasible(lp: &Lp, point: &[f64]) {
    for (column, &value) in point.iter().enumerate() {
        assert_within(lp.bounds(column).0, value, lp.bounds(column).1);
    }
    for (lower, entries, upper) in (0..lp.row_count()).map(|row| lp.row(row)) {
        assert_within(lower, entries.dot(point), upper);
    }
}

/// The point is feasible, and the duals bound the objective by its value.
fn assert_optimal(lp: &mut Lp) {
    assert_feasible(lp, lp.values());
    assert_close(lp.objective(), dot(&lp.costs, lp.values()));
    let (mut reduced_costs, mut bound) = (lp.costs.to_vec(), 0.0);
    for (row, &dual) in lp.duals().iter().enumerate() {
        let (lower, entries, upper) = lp.row(row);
        assert_close(lp.row_activity(row), entries.dot(lp.values()));
        entries.iter().for_each(|(column, value)| reduced_costs[column] -= dual * value);
        bound += least(dual, (lower, upper));
    }
    for (column, &reduced_cost) in reduced_costs.iter().enumerate() {
        assert_close(lp.reduced_costs()[column], reduced_cost);
        bound += least(reduced_cost, lp.bounds(column));
    }
    assert_close(lp.objective(), bound);
    assert_close(lp.objective(), proof_violation(lp));
}

fn assert_unbounded(lp: &Lp) {
    assert_feasible(lp, lp.values());
    let step = -100.0 / dot(&lp.costs, lp.ray());
    assert!(step > 0.0);
    let far: Vec<f64> = lp.values().iter().zip(lp.ray()).map(|(x, ray)| x + step * ray).collect();
    assert_feasible(lp, &far);
}

fn assert_certified(lp: &mut Lp, status: LpStatus) {
    match status {
        LpStatus::Optimal => assert_optimal(lp),
        LpStatus::Infeasible => assert!(proof_violation(lp) > 0.0),
        LpStatus::Unbounded => assert_unbounded(lp),
        _ => panic!("the solve ended with {status:?}"),
    }
}

fn assert_agrees_with_clarabel(lp: &Lp, status: LpStatus) {
    let Some(answer) = lp.clone().solve_interior(&lp.costs, 1e-9, u64::MAX, &Stop::default())
    else {
        return;
    };
    match answer.claim {
        Claim::Optimal => assert_close(lp.objective(), dot(&lp.costs, &answer.point)),
        Claim::Infeasible => assert_eq!(status, LpStatus::Infeasible),
        Claim::Ray => assert_ne!(status, LpStatus::Optimal),
    }
}

fn solve_and_check(lp: &mut Lp) -> LpStatus {
    let status = solve(lp);
    assert_certified(lp, status);
    status
}

/// Solved LPs that have an optimum, each with a generator for what the test does next.
fn optimal_lps(count: usize, size: usize) -> impl Iterator<Item = (Lp, Random)> {
    let solved = move |seed| {
        let mut random = Random::seed_from_u64(seed);
        let mut lp = Lp::new(&random_problem(&mut random, size));
        (solve(&mut lp) == LpStatus::Optimal).then_some((lp, random))
    };
    (0..).filter_map(solved).take(count)
}
