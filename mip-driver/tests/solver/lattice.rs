//! Long, thin polyhedra, which only a reduced basis lets the tree decide in a few nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mip_driver::{
    Event, Model, Options, Outcome, Rapid, Sense, Solver, Status, Variable, VariableKind,
};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::check_exactly;
use crate::models::{Known, MODES, bare, options, sum};

const INFINITY: f64 = f64::INFINITY;

/// Branching on the models' own columns takes tens of thousands of nodes, or has no end.
const NODE_LIMIT: u64 = 1000;

fn limited(seed: u64) -> Options {
    options(&[]).rapid(MODES[seed as usize % 3]).node_limit(NODE_LIMIT)
}

fn is_reformulated(outcome: &Outcome) -> bool {
    outcome.statistics.counters.contains_key("presolve.reduced_bases")
}

fn integers(model: &mut Model, count: usize, (lower, upper): (f64, f64)) -> Vec<Variable> {
    let add = |_| model.add_variable("", VariableKind::Integer, lower, upper).unwrap();
    (0..count).map(add).collect()
}

fn terms(x: &[Variable], values: &[i64], divisor: f64) -> Vec<(Variable, f64)> {
    x.iter().zip(values).map(|(&x, &value)| (x, value as f64 / divisor)).collect()
}

fn dot(left: &[i64], right: &[i64]) -> i64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

/// A small triangle in two integers, times a line or a plane, in skewed coordinates. The answer
/// comes from enumerating the triangle. The flag says whether the objective falls without end along
/// the line.
fn prism(random: &mut Xoshiro256PlusPlus) -> (Known, bool) {
    let count = random.random_range(3..=4);
    // The triangle's two coordinates and the one along the line, and the line's direction.
    let unit = |one: usize| (0..count).map(|index| i64::from(index == one)).collect::<Vec<_>>();
    let (mut coordinates, mut direction) = ([0, 1, 2].map(unit), unit(2));
    for step in 0..2 * count {
        let (from, to) = ((2 + step) % count, (3 + step) % count);
        let factor = random.random_range(1..=2);
        direction[to] += factor * direction[from];
        coordinates.iter_mut().for_each(|row| row[from] -= factor * row[to]);
    }
    assert!(direction.iter().all(|&entry| entry > 0) && dot(&coordinates[0], &direction) == 0);
    let mut number = |low: i64, high: i64| random.random_range(low..=high);
    let (first, second) = ([number(4, 7), number(-3, 3)], [number(-3, 3), number(4, 7)]);
    let rows = [first, second, [-first[0] - second[0], -first[1] - second[1]]];
    let mut sides = [number(-4, 4), number(-4, 4), number(1, 6)];
    sides[2] -= sides[0] + sides[1];
    let (costs, shift_cost) = ([number(-4, 4), number(-4, 4)], number(0, 3));
    let (shift_limit, cost_along) = (number(0, 1), number(-1, 0) * number(0, 1));
    let bounds = [(-INFINITY, INFINITY), (0.0, INFINITY), (-1e9, 1e9), (0.0, 1e9)];
    let bounds = *bounds[..if cost_along == 0 { 4 } else { 2 }].choose(random).unwrap();

    let mut model = Model::new();
    let x = integers(&mut model, count, bounds);
    let shift = model.add_variable("", VariableKind::Continuous, 0.0, shift_limit as f64).unwrap();
    let in_x = |factors: &[i64]| -> Vec<i64> {
        (0..count).map(|at| dot(factors, &coordinates.each_ref().map(|row| row[at]))).collect()
    };
    for (index, (row, side)) in rows.iter().zip(sides).enumerate() {
        let divisor = *[1.0, 10.0, 1000.0].choose(random).unwrap();
        let left = sum(terms(&x, &in_x(row), divisor)) - f64::from(index == 0) / divisor * shift;
        model.add_row("", left.at_most(side as f64 / divisor)).unwrap();
    }
    let (sense, sign) = *[(Sense::Minimize, 1.0), (Sense::Maximize, -1.0)].choose(random).unwrap();
    let objective = sum(terms(&x, &in_x(&[costs[0], costs[1], cost_along]), sign));
    model.set_objective(sense, objective + sign * shift_cost as f64 * shift).unwrap();

    let points = (-30..=30).flat_map(|p| (-30..=30).map(move |q| [p, q]));
    let cost = |point: [i64; 2]| {
        let excess = [0, 1, 2].map(|row| (dot(&rows[row], &point) - sides[row]).max(0));
        (excess[0] <= shift_limit && excess[1..] == [0, 0])
            .then(|| dot(&costs, &point) + shift_cost * excess[0])
    };
    let optimum = points.filter_map(cost).min().map(|least| sign * least as f64);
    (Known { model, optimum }, cost_along != 0)
}

#[test]
fn prisms_agree_with_enumeration_of_their_cross_section() {
    let mut reformulated = Vec::new();
    for seed in 0..240 {
        let (known, is_endless) = prism(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let dual = if seed % 4 == 0 { "false" } else { "true" };
        let outcome = known.solve(&limited(seed).set("presolve.dual", dual).unwrap());
        if is_endless && known.optimum.is_some() {
            assert_eq!(outcome.status, Status::Unbounded, "seed {seed}");
        } else {
            known.assert_proved(&outcome);
        }
        reformulated.extend(is_reformulated(&outcome).then_some(outcome.status));
    }
    for status in [Status::Optimal, Status::Infeasible, Status::Unbounded] {
        assert!(reformulated.iter().filter(|&&it| it == status).count() >= 10, "{status}");
    }
}

#[test]
fn an_optimal_face_without_end_is_searched_once() {
    for (seed, rest) in (0..6).map(|seed| (seed, seed as i64 % 3)) {
        let mut model = Model::new();
        let x = integers(&mut model, 3, (-INFINITY, INFINITY));
        // Both rows are constant along (1, 2, 3). In p = 2 x - y and q = 3 x - z they are these.
        let (rows, sides) = ([[7, -2], [-3, 8]], [3 + rest, 2]);
        let in_x = |[p, q]: [i64; 2]| sum(terms(&x, &[2 * p + 3 * q, -p, -q], 1.0));
        for (row, side) in rows.into_iter().zip(sides) {
            model.add_row("", in_x(row).at_most(side as f64)).unwrap();
        }
        model.set_objective(Sense::Maximize, in_x([4, 6])).unwrap();
        let points = (-30..=30).flat_map(|p| (-30..=30).map(move |q| [p, q]));
        let feasible = points.filter(|point| (0..2).all(|at| dot(&rows[at], point) <= sides[at]));
        let optimum = feasible.map(|point| dot(&[4, 6], &point)).max().map(|it| it as f64);
        assert!(is_reformulated(&Known { model, optimum }.prove(&limited(seed))));
    }
}

/// For each residue modulo the first weight, the least cost of a sum of weights with that residue,
/// and that sum. No cost is negative.
fn cheapest_by_residue(weights: &[i64], costs: &[i64]) -> Vec<Option<(i64, i64)>> {
    let mut cheapest = vec![None; weights[0] as usize];
    let mut open = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((cost, total))) = open.pop() {
        let known = &mut cheapest[(total % weights[0]) as usize];
        if known.is_none() {
            *known = Some((cost, total));
            open.extend(weights.iter().zip(costs).map(|(w, c)| Reverse((cost + c, total + w))));
        }
    }
    cheapest
}

/// An equation over non-negative integers with its side near the Frobenius number. There is none if
/// the weights share a divisor, or if the shortest path over the residues does not give the
/// optimum.
fn equation(random: &mut Xoshiro256PlusPlus) -> Option<Known> {
    let (count, base) = (random.random_range(3..=6), random.random_range(1000..4000));
    let largest_cost = *[0, 1, 20].choose(random)?;
    let mut number = |low: i64, high: i64| random.random_range(low..=high);
    let item = |_| (base * number(1, 7) + number(-6, 6), number(-largest_cost, largest_cost));
    let mut items: Vec<(i64, i64)> = (0..count).map(item).collect();
    items.sort_by(|a, b| (a.1 * b.0).cmp(&(b.1 * a.0)));
    let (weights, costs): (Vec<i64>, Vec<i64>) = items.into_iter().unzip();
    let least: Vec<_> =
        cheapest_by_residue(&weights, &weights).into_iter().collect::<Option<_>>()?;
    let frobenius = least.iter().map(|it| it.0).max()? - weights[0];
    let side = frobenius + [0, 1, random.random_range(-9999..0), 3 * frobenius].choose(random)?;
    let residue = usize::try_from(side % weights[0]).ok()?;
    let reduced: Vec<i64> =
        weights.iter().zip(&costs).map(|(w, c)| c * weights[0] - costs[0] * w).collect();
    let (extra, total) = cheapest_by_residue(&weights, &reduced)[residue]?;
    let is_feasible = least[residue].0 <= side;
    if is_feasible && total > side {
        return None;
    }

    let mut model = Model::new();
    let x = integers(&mut model, count, (0.0, *[INFINITY, 1e9].choose(random)?));
    let divisor = *[1.0, 100.0].choose(random)?;
    let slack = *[0.0, 0.5].choose(random)? / divisor;
    let slack = model.add_variable("", VariableKind::Continuous, 0.0, slack).unwrap();
    let (left, right) = (sum(terms(&x, &weights, divisor)) + slack, side as f64 / divisor);
    model.add_row("", left.between(right, right)).unwrap();
    let (sense, sign) = *[(Sense::Minimize, 1.0), (Sense::Maximize, -1.0)].choose(random)?;
    model.set_objective(sense, sum(terms(&x, &costs, sign))).unwrap();
    let optimum = is_feasible.then(|| sign * ((extra + costs[0] * side) / weights[0]) as f64);
    Some(Known { model, optimum })
}

fn equations(seeds: u64) -> impl Iterator<Item = (u64, Known)> {
    (0..seeds)
        .filter_map(|seed| Some((seed, equation(&mut Xoshiro256PlusPlus::seed_from_u64(seed))?)))
}

#[test]
fn equations_agree_with_shortest_paths_over_their_residues() {
    let mut reformulated = Vec::new();
    for (seed, known) in equations(150) {
        let outcome = known.prove(&limited(seed));
        reformulated.extend(is_reformulated(&outcome).then_some(outcome.status));
    }
    for status in [Status::Optimal, Status::Infeasible] {
        assert!(reformulated.iter().filter(|&&it| it == status).count() >= 20, "{status}");
    }
}

const WEIGHTS: [i64; 4] = [1031, 1733, 2609, 4027];
const COSTS: [i64; 4] = [3, 2, 7, 9];
const SIDE: i64 = 250_411;

/// An equation with few enough solutions to list, and those, the cheapest first.
fn listed_equation() -> (Model, Vec<Variable>, Vec<[i64; 4]>) {
    let mut model = Model::new();
    let x = integers(&mut model, 4, (0.0, INFINITY));
    model.add_row("", sum(terms(&x, &WEIGHTS, 1.0)).between(SIDE as f64, SIDE as f64)).unwrap();
    model.set_objective(Sense::Minimize, sum(terms(&x, &COSTS, 1.0))).unwrap();
    let values = |at: usize| 0..=SIDE / WEIGHTS[at];
    let mut solutions: Vec<[i64; 4]> = values(1)
        .flat_map(|b| values(2).flat_map(move |c| values(3).map(move |d| [0, b, c, d])))
        .map(|[_, b, c, d]| [(SIDE - dot(&WEIGHTS, &[0, b, c, d])) / WEIGHTS[0], b, c, d])
        .filter(|point| point[0] >= 0 && dot(&WEIGHTS, point) == SIDE)
        .collect();
    solutions.sort_by_key(|point| dot(&COSTS, point));
    (model, x, solutions)
}

fn cost(point: &[i64; 4]) -> f64 {
    dot(&COSTS, point) as f64
}

#[test]
fn lazy_rows_and_user_cuts_pass_through_the_new_basis() {
    let (model, x, solutions) = listed_equation();
    let limit = solutions[0][1] - 3;
    let row = || x[1].at_most(limit as f64);
    let optimum = solutions.iter().find(|point| point[1] <= limit).map(cost);
    for seed in 0..3 {
        let outcome = Solver::new(&model, &limited(seed))
            .lazy_rows(|point| Vec::from_iter((point[x[1]] > limit as f64 + 1e-6).then(row)))
            .solve()
            .unwrap();
        assert!(is_reformulated(&outcome) && optimum.is_some());
        assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, optimum));
    }

    let least = cost(&solutions[0]);
    let lp_alone = bare(&[("presolve", "true")]).rapid(Rapid::Off).node_limit(NODE_LIMIT);
    let outcome = Solver::new(&model, &lp_alone)
        .user_cuts(|point| {
            let total: f64 = terms(&x, &WEIGHTS, 1.0).iter().map(|&(x, a)| a * point[x]).sum();
            assert!((total - SIDE as f64).abs() < 1e-3);
            vec![sum(terms(&x, &COSTS, 1.0)).at_least(least)]
        })
        .solve()
        .unwrap();
    assert!(is_reformulated(&outcome) && outcome.statistics.counters["cuts.user"] > 0);
    assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(least)));
}

#[test]
fn a_start_and_a_known_solution_pass_through_the_new_basis() {
    let (model, x, solutions) = listed_equation();
    for seed in 0..3 {
        let outcome = Solver::new(&model, &limited(seed))
            .start(terms(&x, &solutions[solutions.len() - 1], 1.0))
            .known_solution(solutions[0].map(|value| value as f64).to_vec())
            .on_event(|event| assert!(!matches!(event, Event::Warning { .. }), "{event:?}"))
            .solve()
            .unwrap();
        assert!(is_reformulated(&outcome));
        assert_eq!(outcome.objective(), Some(cost(&solutions[0])));
    }
}

#[test]
fn the_kept_solutions_of_an_equation_are_its_best() {
    let (model, _, solutions) = listed_equation();
    for seed in 0..3 {
        let outcome = model.solve(&limited(seed).kept_solutions(4)).unwrap();
        let kept = || outcome.solution.iter().chain(&outcome.other_solutions);
        kept().for_each(|solution| check_exactly(&model, solution).unwrap());
        assert!(kept().map(|solution| solution.objective()).eq(solutions[..4].iter().map(cost)));
        assert!(outcome.statistics.counters["presolve.reduced_bases"] > 1);
    }
}

#[test]
fn independent_equations_get_a_basis_each() {
    let (optimum, mut model, mut objective) = (cost(&listed_equation().2[0]), Model::new(), vec![]);
    for _ in 0..12 {
        let x = integers(&mut model, 4, (0.0, INFINITY));
        model.add_row("", sum(terms(&x, &WEIGHTS, 1.0)).between(SIDE as f64, SIDE as f64)).unwrap();
        objective.extend(terms(&x, &COSTS, 1.0));
    }
    model.set_objective(Sense::Minimize, sum(objective)).unwrap();
    let outcome = Known { model, optimum: Some(12.0 * optimum) }.prove(&limited(0));
    assert_eq!(outcome.statistics.counters["presolve.reduced_bases"], 12);
}
