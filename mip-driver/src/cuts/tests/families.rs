//! Small random problems with few integer points, each family made for some of the techniques.

use rand::Rng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::problem::Problem;

const INFINITY: f64 = f64::INFINITY;

pub(super) fn generate(random: &mut Random) -> Problem {
    let families =
        [knapsacks, set_system, network, modular_network, lot_sizing, bottleneck, general];
    let mut problem = Problem::default();
    families[random.random_range(0..families.len())](&mut problem, random);
    if random.random() { disguised(&problem, random) } else { problem }
}

fn number(random: &mut Random, low: i32, high: i32) -> f64 {
    f64::from(random.random_range(low..=high))
}

fn sample(random: &mut Random, count: usize, size: usize) -> Vec<usize> {
    let mut all: Vec<usize> = (0..count).collect();
    all.partial_shuffle(random, size).0.to_vec()
}

fn knapsacks(problem: &mut Problem, random: &mut Random) {
    for column in 0..random.random_range(3..=6) {
        let upper = if column == 0 { number(random, 1, 3) } else { 1.0 };
        problem.add_column(-number(random, 1, 30), 0.0, upper, true);
    }
    let items = problem.column_count();
    for _ in 0..random.random_range(1..=2) {
        let mut entries: Vec<_> = (0..items).map(|item| (item, number(random, 1, 25))).collect();
        if random.random_bool(0.4) {
            entries.push((problem.add_column(number(random, 1, 4), 0.0, INFINITY, false), -1.0));
        }
        problem.add_row(-INFINITY, entries, number(random, 15, 50));
    }
}

fn set_system(problem: &mut Problem, random: &mut Random) {
    let sign = if random.random() { 1.0 } else { -1.0 };
    for _ in 0..6 {
        problem.add_column(sign * number(random, 4, 6), 0.0, 1.0, true);
    }
    for _ in 0..random.random_range(5..=10) {
        let size = random.random_range(2..=3);
        let entries = sample(random, 6, size).into_iter().map(|column| (column, -sign));
        problem.add_row(-INFINITY, entries, -sign);
    }
}

/// A flow that needs its switch, and sometimes has a least amount when it is on.
fn switched_flow(problem: &mut Problem, random: &mut Random, capacity: f64) -> usize {
    let upper = if random.random() { INFINITY } else { capacity - number(random, 0, 2) };
    let flow = problem.add_column(number(random, 0, 3), 0.0, upper, false);
    let switch = problem.add_column(number(random, 5, 40), 0.0, 1.0, true);
    problem.add_row(-INFINITY, [(flow, 1.0), (switch, -capacity)], 0.0);
    if random.random_bool(0.2) {
        problem.add_row(0.0, [(flow, 1.0), (switch, -2.0)], INFINITY);
    }
    flow
}

fn network(problem: &mut Problem, random: &mut Random) {
    let mut nodes = [const { Vec::new() }; 3];
    for _ in 0..5 {
        let capacity = number(random, 4, 20);
        let flow = switched_flow(problem, random, capacity);
        let head = random.random_range(1..3);
        nodes[head].push((flow, 1.0));
        nodes[if random.random_bool(0.6) { 0 } else { 3 - head }].push((flow, -1.0));
    }
    for entries in nodes.into_iter().skip(1) {
        let demand = number(random, 1, 12);
        problem.add_row(demand, entries, if random.random() { demand } else { INFINITY });
    }
}

/// Two arcs lead to a node, and one on to the next. Each gets its capacity from two modules.
fn modular_network(problem: &mut Problem, random: &mut Random) {
    let [first, second, onward] = [(); 3].map(|()| {
        let flow = problem.add_column(number(random, 0, 3), 0.0, INFINITY, false);
        let modules = [(); 2].map(|()| {
            (problem.add_column(number(random, 5, 40), 0.0, 1.0, true), -number(random, 3, 20))
        });
        problem.add_row(-INFINITY, [(flow, 1.0)].into_iter().chain(modules), number(random, 0, 1));
        flow
    });
    let demand = number(random, 1, 12);
    problem.add_row(demand, [(first, 1.0), (second, 1.0), (onward, -1.0)], demand);
    problem.add_row(number(random, 1, 6), [(onward, 1.0)], INFINITY);
}

fn lot_sizing(problem: &mut Problem, random: &mut Random) {
    let mut carried = None;
    for _ in 0..4 {
        let capacity = [12.0, 40.0, 1e5][random.random_range(0..3)];
        let made = switched_flow(problem, random, capacity);
        let stock = problem.add_column(number(random, 1, 3), 0.0, INFINITY, false);
        let demand = number(random, 1, 9);
        problem.add_row(demand, [(made, 1.0), (stock, -1.0)].into_iter().chain(carried), demand);
        carried = Some((stock, 1.0));
    }
}

/// Two jobs each choose among three ways, within a budget. The longest way counts.
fn bottleneck(problem: &mut Problem, random: &mut Random) {
    let longest = problem.add_column(3.0, number(random, 0, 2), INFINITY, false);
    let mut budget = Vec::new();
    for _ in 0..2 {
        let ways = [(); 3].map(|()| problem.add_column(number(random, 0, 9), 0.0, 1.0, true));
        for way in ways {
            problem.add_row(0.0, [(longest, 1.0), (way, -number(random, 1, 20))], INFINITY);
            budget.push((way, number(random, 1, 9)));
        }
        let most = if random.random_bool(0.7) { 1.0 } else { 2.0 };
        problem.add_row(1.0, ways.map(|way| (way, 1.0)), most);
    }
    problem.add_row(-INFINITY, budget, number(random, 8, 14));
}

/// Fractional data, general integers, and continuous columns with missing bounds.
fn general(problem: &mut Problem, random: &mut Random) {
    let mut planted = Vec::new();
    for column in 0..random.random_range(3..=6) {
        let start = number(random, -2, 1);
        let (mut lower, mut upper) = (start, start + number(random, 1, 3));
        if column >= 3 {
            lower = if random.random_bool(0.2) { -INFINITY } else { lower };
            upper = if random.random_bool(0.2) { INFINITY } else { upper };
        }
        problem.add_column(number(random, -9, 9), lower, upper, column < 3);
        planted.push(start + number(random, 0, 1));
    }
    let unit = [1.0, 0.1, 0.37][random.random_range(0..3)];
    for _ in 0..random.random_range(2..=5) {
        let size = random.random_range(2..=planted.len());
        let columns = sample(random, planted.len(), size).into_iter();
        let entries: Vec<_> =
            columns.map(|column| (column, unit * number(random, -9, 9))).collect();
        let centre: f64 = entries.iter().map(|&(column, value)| value * planted[column]).sum();
        let lower = [-INFINITY, -INFINITY, centre - 1.5, centre][random.random_range(0..4)];
        problem.add_row(lower, entries, centre + unit * number(random, 0, 5));
    }
}

/// The same problem with some columns mirrored and shifted, and the rows scaled by either sign.
fn disguised(problem: &Problem, random: &mut Random) -> Problem {
    let mut result = Problem::default();
    let mut maps = Vec::new();
    for column in 0..problem.column_count() {
        let (sign, shift) =
            [(1.0, 0.0), (1.0, 0.0), (-1.0, 1.0), (1.0, -3.0)][random.random_range(0..4)];
        let [a, b] = [problem.lower[column], problem.upper[column]].map(|end| sign * end + shift);
        result.add_column(
            sign * problem.costs[column],
            a.min(b),
            a.max(b),
            problem.is_integer[column],
        );
        maps.push((sign, shift));
    }
    for (lower, entries, upper) in problem.ranged_rows() {
        let scale = [1.0, -1.0, 0.3, -7.0][random.random_range(0..4)];
        let entries =
            entries.iter().map(|(column, value)| (column, scale * value * maps[column].0));
        let offset: f64 = entries.clone().map(|(column, value)| value * maps[column].1).sum();
        let [a, b] = [lower, upper].map(|side| scale * side + offset);
        result.add_row(a.min(b), entries, a.max(b));
    }
    result
}
