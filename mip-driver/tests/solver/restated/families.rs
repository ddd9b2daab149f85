//! Feasible models of 10 to 300 variables with the structures that people write.
//!
//! All numbers are in hundredths. The same seed gives the same model, with big Ms and bounds that
//! are either as tight as the data allow or far too wide.

use rand::Rng;

use super::Random;
use super::statement::Statement;

const ONE: i64 = 100;

/// What stands in for the tight numbers, if anything does.
#[derive(Clone, Copy, Default)]
pub(super) struct Looseness {
    pub(super) big_m: Option<i64>,
    pub(super) bound: Option<i64>,
}

struct Builder<'a> {
    statement: Statement,
    looseness: Looseness,
    random: &'a mut Random,
    /// The data are multiples of this.
    grain: i64,
}

pub(super) fn generate(random: &mut Random, looseness: Looseness) -> Statement {
    let families = [lot_sizing, fixed_charge_flow, scheduling, packing, equations];
    let family = families[random.random_range(0..families.len())];
    let grain = [1, 10, ONE][random.random_range(0..3)];
    let mut builder = Builder { statement: Statement::default(), looseness, random, grain };
    family(&mut builder);
    builder.statement
}

impl Builder<'_> {
    fn count(&mut self, least: usize, most: usize) -> usize {
        self.random.random_range(least..=most)
    }

    /// A datum between two whole numbers.
    fn number(&mut self, least: i64, most: i64) -> i64 {
        self.random.random_range(least * ONE..=most * ONE) / self.grain * self.grain
    }

    fn binary(&mut self, cost: i64) -> usize {
        self.statement.add_column(cost, Some(ONE), true)
    }

    /// A real that needs no upper bound.
    fn real(&mut self, cost: i64) -> usize {
        self.statement.add_column(cost, self.looseness.bound, false)
    }

    fn big_m(&self, needed: i64) -> i64 {
        self.looseness.big_m.map_or(needed, |big_m| big_m.max(needed))
    }

    /// A real that costs a fixed charge unless it is zero, and need not exceed `needed`.
    fn switched(&mut self, needed: i64, most_charge: i64) -> usize {
        let (cost, charge) = (self.number(1, 4), self.number(most_charge / 5, most_charge));
        let (amount, switch) = (self.real(cost), self.binary(charge));
        self.statement.add_row([(amount, ONE), (switch, -self.big_m(needed))], [None, Some(0)]);
        amount
    }

    fn equation(&mut self, terms: impl IntoIterator<Item = (usize, i64)>, side: i64) {
        self.statement.add_row(terms, [Some(side); 2]);
    }
}

fn lot_sizing(builder: &mut Builder<'_>) {
    let items = builder.count(1, 3);
    let is_long = items == 1 && builder.random.random_bool(0.2);
    let periods = if is_long { builder.count(20, 100) } else { builder.count(4, 14 - 3 * items) };
    let mut loads = vec![Vec::new(); periods];
    for _ in 0..items {
        let demands: Vec<i64> = (0..periods).map(|_| builder.number(0, 40)).collect();
        let mut carried = None;
        for (period, load) in loads.iter_mut().enumerate() {
            let made = builder.switched(demands[period..].iter().sum(), 150);
            let holding_cost = builder.number(1, 2);
            let stock = builder.real(holding_cost);
            let terms = [(made, ONE), (stock, -ONE)].into_iter();
            builder.equation(terms.chain(carried.replace((stock, ONE))), demands[period]);
            load.push((made, ONE));
        }
    }
    for load in loads {
        let capacity = builder.number(40, 90) * items as i64;
        if !is_long {
            builder.statement.add_row(load, [None, Some(capacity)]);
        }
    }
}

fn fixed_charge_flow(builder: &mut Builder<'_>) {
    let nodes = builder.count(4, 8);
    let demands: Vec<i64> = (1..nodes).map(|_| builder.number(0, 30)).collect();
    let total: i64 = demands.iter().sum();
    let mut balances = vec![Vec::new(); nodes];
    for arc in 0..nodes + builder.count(2, 2 * nodes) {
        // The first arcs are a ring that can carry everything.
        let from = arc % nodes;
        let to = (from + if arc < nodes { 1 } else { builder.count(1, nodes - 1) }) % nodes;
        let flow = builder.switched(total, 100);
        balances[from].push((flow, -ONE));
        balances[to].push((flow, ONE));
        let capacity = builder.number(10, 60);
        if arc >= nodes {
            builder.statement.add_row([(flow, ONE)], [None, Some(capacity)]);
        }
    }
    for (balance, demand) in balances.into_iter().zip([-total].into_iter().chain(demands)) {
        builder.equation(balance, demand);
    }
}

/// Jobs with release dates on one machine, with the least weighted sum of starts.
fn scheduling(builder: &mut Builder<'_>) {
    let jobs = builder.count(4, 6);
    let durations: Vec<i64> = (0..jobs).map(|_| builder.number(1, 20)).collect();
    let big_m = builder.big_m(30 * ONE + durations.iter().sum::<i64>());
    let mut starts = Vec::new();
    for job in 0..jobs {
        let (weight, release) = (builder.number(1, 9), builder.number(0, 30));
        let start = builder.real(weight);
        builder.statement.add_row([(start, ONE)], [Some(release), None]);
        for (other, &earlier) in starts.iter().enumerate() {
            let is_later = builder.binary(0);
            let terms = [(start, ONE), (earlier, -ONE), (is_later, -big_m)];
            builder.statement.add_row(terms, [Some(durations[other] - big_m), None]);
            builder.statement.add_row(terms, [None, Some(-durations[job])]);
        }
        starts.push(start);
    }
}

/// Items with values and conflicts, in equal bins that may be overfilled at a price.
fn packing(builder: &mut Builder<'_>) {
    let (items, bins) = (builder.count(5, 11), builder.count(2, 3));
    let (capacity, price, rent) =
        (builder.number(40, 70), builder.number(3, 9), builder.number(5, 30));
    let weights: Vec<i64> = (0..items).map(|_| builder.number(5, 30)).collect();
    let values: Vec<i64> = (0..items).map(|_| builder.number(10, 50)).collect();
    let pairs = (0..items).flat_map(|first| (0..first).map(move |second| [first, second]));
    let conflicts: Vec<_> = pairs.filter(|_| builder.random.random_bool(0.3)).collect();
    let may_overfill = builder.random.random_bool(0.5);
    let mut places = vec![Vec::new(); items];
    for _ in 0..bins {
        let packed: Vec<usize> = values.iter().map(|value| builder.binary(-value)).collect();
        let mut load: Vec<_> = packed.iter().copied().zip(weights.iter().copied()).collect();
        load.push((builder.binary(rent), -capacity));
        load.extend(may_overfill.then(|| (builder.real(price), -ONE)));
        builder.statement.add_row(load, [None, Some(0)]);
        for pair in &conflicts {
            builder.statement.add_row(pair.map(|item| (packed[item], ONE)), [None, Some(ONE)]);
        }
        places.iter_mut().zip(packed).for_each(|(place, column)| place.push((column, ONE)));
    }
    places.into_iter().for_each(|place| builder.statement.add_row(place, [None, Some(ONE)]));
}

/// Equations over general integers, through a planted point.
fn equations(builder: &mut Builder<'_>) {
    let mut planted = Vec::new();
    for _ in 0..builder.count(10, 13) {
        let (cost, most) = (builder.number(1, 20), builder.count(1, 4));
        let column = builder.statement.add_column(cost, Some(most as i64 * ONE), true);
        planted.push((column, builder.count(0, most) as i64));
    }
    for _ in 0..builder.count(1, 4) {
        let (mut terms, mut side) = (Vec::new(), 0);
        for &(column, value) in &planted {
            let coefficient = builder.number(1, 9);
            if terms.is_empty() || builder.random.random_bool(0.5) {
                terms.push((column, coefficient));
                side += coefficient * value;
            }
        }
        if builder.random.random_bool(0.3) {
            let cost = builder.number(5, 50);
            terms.push((builder.real(cost), ONE));
        }
        builder.equation(terms, side);
    }
}
