//! Models whose answers are known by other means, and a way to solve them that checks the result.

use std::time::Duration;

use mip_driver::{
    Expression, Model, Options, Outcome, Rapid, Sense, Status, Variable, VariableKind,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::check_exactly;

const INFINITY: f64 = f64::INFINITY;

/// Far above what any of these models needs. It only keeps a fault from hanging the tests.
const TIME_LIMIT: Duration = Duration::from_secs(300);

pub(crate) const MODES: [Rapid; 3] = [Rapid::Off, Rapid::Paper, Rapid::Auto];

/// A model with its optimum, or `None` if it is infeasible.
pub(crate) struct Known {
    pub(crate) model: Model,
    pub(crate) optimum: Option<f64>,
}

pub(crate) fn options(settings: &[(&str, &str)]) -> Options {
    let set = |options: Options, &(key, value)| options.set(key, value).unwrap();
    settings.iter().fold(Options::new().threads(1).time_limit(TIME_LIMIT), set)
}

/// Options that leave all the work to the tree and the CP search.
pub(crate) fn bare(settings: &[(&str, &str)]) -> Options {
    let off = ["presolve", "cuts", "heuristics", "probing"].map(|key| (key, "false"));
    options(&[&off, settings].concat())
}

pub(crate) fn counter(outcome: &Outcome, name: &str) -> u64 {
    outcome.statistics.counters.get(name).copied().unwrap_or(0)
}

impl Known {
    /// Solves, and checks any solution exactly.
    #[track_caller]
    pub(crate) fn solve(&self, options: &Options) -> Outcome {
        let outcome = self.model.solve(options).unwrap();
        outcome.solution.iter().for_each(|solution| check_exactly(&self.model, solution).unwrap());
        outcome
    }

    /// Solves to the end, and compares with the known answer.
    #[track_caller]
    pub(crate) fn prove(&self, options: &Options) -> Outcome {
        let outcome = self.solve(options);
        assert!(self.is_proved_by(&outcome), "{outcome:?} is not {:?}: {options:?}", self.optimum);
        outcome
    }

    #[track_caller]
    pub(crate) fn assert_proved(&self, outcome: &Outcome) {
        assert!(self.is_proved_by(outcome), "{outcome:?} is not {:?}", self.optimum);
    }

    fn is_proved_by(&self, outcome: &Outcome) -> bool {
        let status = if self.optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        let error = outcome.objective().unwrap_or(0.0) - self.optimum.unwrap_or(0.0);
        outcome.status == status && error.abs() < 1e-5
    }
}

fn variables(model: &mut Model, count: usize, kind: VariableKind) -> Vec<Variable> {
    let mut add = |_| model.add_variable("", kind, 0.0, 1.0);
    (0..count).map(|index| add(index).unwrap()).collect()
}

pub(crate) fn sum(terms: impl IntoIterator<Item = (Variable, f64)>) -> Expression {
    terms.into_iter().collect()
}

fn add_row(
    model: &mut Model,
    lower: f64,
    terms: impl IntoIterator<Item = (Variable, f64)>,
    upper: f64,
) {
    model.add_row("", sum(terms).between(lower, upper)).unwrap();
}

pub(crate) fn numbers(random: &mut impl Rng, count: usize, least: u32, most: u32) -> Vec<f64> {
    (0..count).map(|_| random.random_range(least..=most).into()).collect()
}

pub(crate) fn members(subset: u32, values: &[f64]) -> impl Iterator<Item = f64> {
    values
        .iter()
        .enumerate()
        .filter(move |(bit, _)| subset >> bit & 1 == 1)
        .map(|(_, &value)| value)
}

/// Maximises profits that follow the weights of four knapsacks. Its LP is not degenerate.
pub(crate) fn knapsacks(seed: u64) -> Known {
    const ITEMS: usize = 18;
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut model = Model::new();
    let items = variables(&mut model, ITEMS, VariableKind::Integer);
    let mut profits = numbers(random, ITEMS, 0, 200);
    let mut fitting: Vec<u32> = (0..1 << ITEMS).collect();
    for _ in 0..4 {
        let weights = numbers(random, ITEMS, 100, 999);
        let capacity = (weights.iter().sum::<f64>() / 2.0).floor();
        profits.iter_mut().zip(&weights).for_each(|(profit, weight)| *profit += weight);
        fitting.retain(|&subset| members(subset, &weights).sum::<f64>() <= capacity);
        add_row(&mut model, -INFINITY, items.iter().copied().zip(weights), capacity);
    }
    let optimum = fitting.iter().map(|&subset| members(subset, &profits).sum()).reduce(f64::max);
    model.set_objective(Sense::Maximize, sum(items.into_iter().zip(profits))).unwrap();
    Known { model, optimum }
}

/// Three knapsacks of so many items that a good solution fixes a large part of them.
pub(crate) fn long_knapsacks() -> Known {
    let mut model = Model::new();
    let items: Vec<_> = (0..80).map(|_| model.add_binary("").unwrap()).collect();
    let load = |factor: u32| {
        sum((0..)
            .zip(&items)
            .map(|(at, &x)| (x, f64::from(10 + (at + 3) * (at + 5) * factor % 397))))
    };
    for factor in [31, 57, 73] {
        model.add_row("", load(factor).at_most(6352.0)).unwrap();
    }
    model.set_objective(Sense::Maximize, load(11)).unwrap();
    // As HiGHS finds it.
    Known { model, optimum: Some(11925.0) }
}

/// Equations with one planted solution, which a search that loses nodes is likely to miss.
pub(crate) fn needle(seed: u64) -> Known {
    const ITEMS: usize = 20;
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut model = Model::new();
    let items = variables(&mut model, ITEMS, VariableKind::Integer);
    let planted = numbers(random, ITEMS, 0, 1);
    for _ in 0..2 {
        let weights = numbers(random, ITEMS, 1000, 9999);
        let side = weights.iter().zip(&planted).map(|(weight, value)| weight * value).sum();
        add_row(&mut model, side, items.iter().copied().zip(weights), side);
    }
    Known { model, optimum: Some(0.0) }
}

/// Opens depots, and serves each customer from the nearest open one by continuous shares.
pub(crate) fn depots(seed: u64) -> Known {
    const DEPOTS: usize = 8;
    const CUSTOMERS: usize = 10;
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut model = Model::new();
    let (open, rents) =
        (variables(&mut model, DEPOTS, VariableKind::Integer), numbers(random, DEPOTS, 40, 70));
    let distances: Vec<_> = (0..CUSTOMERS).map(|_| numbers(random, DEPOTS, 1, 60)).collect();
    let shares: Vec<_> =
        (0..CUSTOMERS).map(|_| variables(&mut model, DEPOTS, VariableKind::Continuous)).collect();
    for customer in &shares {
        add_row(&mut model, 1.0, customer.iter().map(|&share| (share, 1.0)), 1.0);
    }
    for (depot, &is_open) in open.iter().enumerate() {
        let served = shares.iter().map(|customer| (customer[depot], 1.0));
        add_row(&mut model, -INFINITY, served.chain([(is_open, -(CUSTOMERS as f64))]), 0.0);
    }
    let travel = shares.concat().into_iter().zip(distances.concat());
    model
        .set_objective(Sense::Minimize, sum(travel.chain(open.into_iter().zip(rents.clone()))))
        .unwrap();
    let cost = |subset| {
        let nearest = distances.iter().map(|row| members(subset, row).fold(INFINITY, f64::min));
        nearest.chain(members(subset, &rents)).sum()
    };
    Known { model, optimum: (1..1 << DEPOTS).map(cost).reduce(f64::min) }
}

/// Mycielski's construction: a graph with no triangle that needs this many colours.
fn mycielski(chromatic_number: usize) -> (usize, Vec<(usize, usize)>) {
    if chromatic_number == 2 {
        return (2, vec![(0, 1)]);
    }
    let (size, edges) = mycielski(chromatic_number - 1);
    let shadows = edges.iter().flat_map(|&(a, b)| [(a, b), (a, size + b), (b, size + a)]);
    (2 * size + 1, shadows.chain((size..2 * size).map(|shadow| (shadow, 2 * size))).collect())
}

/// Colours a graph that needs `needed` colours with the fewest of `offered`. Its LP is degenerate.
pub(crate) fn colouring(needed: usize, offered: usize) -> Known {
    let (size, edges) = mycielski(needed);
    let mut model = Model::new();
    let used = variables(&mut model, offered, VariableKind::Integer);
    let has: Vec<_> =
        (0..size).map(|_| variables(&mut model, offered, VariableKind::Integer)).collect();
    for vertex in &has {
        add_row(&mut model, 1.0, vertex.iter().map(|&colour| (colour, 1.0)), 1.0);
    }
    for (colour, &is_used) in used.iter().enumerate() {
        for &(a, b) in &edges {
            let terms = [(has[a][colour], 1.0), (has[b][colour], 1.0), (is_used, -1.0)];
            add_row(&mut model, -INFINITY, terms, 0.0);
        }
    }
    model.set_objective(Sense::Minimize, used.iter().sum::<Expression>()).unwrap();
    Known { model, optimum: (offered >= needed).then_some(needed as f64) }
}

/// The same question with no objective: do `offered` colours suffice?
pub(crate) fn colourability(needed: usize, offered: usize) -> Known {
    let Known { mut model, optimum } = colouring(needed, offered);
    model.set_objective(Sense::Minimize, 0.0).unwrap();
    Known { model, optimum: optimum.map(|_| 0.0) }
}

/// An infeasible model, and beside it triangles from which as many vertices as possible are picked,
/// no two of them neighbours. The LP picks a half of each.
pub(crate) fn with_triangles(Known { mut model, optimum }: Known, count: usize) -> Known {
    let vertices = variables(&mut model, 3 * count, VariableKind::Integer);
    for triangle in vertices.chunks(3) {
        for (a, b) in [(0, 1), (1, 2), (2, 0)] {
            add_row(&mut model, -INFINITY, [(triangle[a], 1.0), (triangle[b], 1.0)], 1.0);
        }
    }
    model.set_objective(Sense::Maximize, vertices.iter().sum::<Expression>()).unwrap();
    Known { model, optimum }
}

/// Market split with continuous slacks, too hard to finish, whose objective also pays a huge fee.
pub(crate) fn market_split_with_fee(fee: f64) -> Model {
    const ITEMS: usize = 30;
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let mut model = Model::new();
    let items = variables(&mut model, ITEMS, VariableKind::Integer);
    let mut paid =
        vec![model.add_variable("fee", VariableKind::Continuous, fee, INFINITY).unwrap()];
    for market in 0..4 {
        let [over, under] = ["over", "under"].map(|name| {
            model
                .add_variable(&format!("{name}{market}"), VariableKind::Continuous, 0.0, INFINITY)
                .unwrap()
        });
        let demands = numbers(random, ITEMS, 1, 99);
        let half = (demands.iter().sum::<f64>() / 2.0).floor();
        let terms = items.iter().copied().zip(demands).chain([(over, -0.01), (under, 0.01)]);
        add_row(&mut model, half, terms, half);
        paid.extend([over, under]);
    }
    model.set_objective(Sense::Minimize, paid.iter().sum::<Expression>()).unwrap();
    model
}
