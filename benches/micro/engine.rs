//! Micro-benchmarks of the engine: propagation, a node switch and a borrow.
//!
//! Each one leaves the engine where it found it, so that every iteration does the same work.

use cp_engine::{Bound, Engine, Limits, SearchResult, Strategy, Var};
use divan::Bencher;
use divan::counter::ItemsCount;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A node switch and a borrow should cost the same on both.
const VARIABLE_COUNTS: [usize; 2] = [1_000, 1_000_000];

/// The depth of the node that is switched from, or borrowed at.
const DEPTH: usize = 20;

const ROW_LENGTHS: [usize; 2] = [10, 1_000];

fn main() {
    divan::main();
}

fn binaries(engine: &mut Engine, count: usize) -> Vec<Var> {
    (0..count).map(|_| engine.new_binary()).collect()
}

fn weighted(vars: &[Var], weights: std::ops::RangeInclusive<i64>) -> Vec<(Var, i64)> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    vars.iter().map(|&var| (var, random.random_range(weights.clone()))).collect()
}

/// Times going down `path` and back to the root. An item is a bound that moves on the way.
fn descend_and_return(bencher: Bencher, mut engine: Engine, path: &[Bound]) {
    engine.switch_to(path).unwrap();
    let moved = engine.moved_since(0).count();
    assert!(moved > path.len(), "the row infers nothing");
    engine.retract_to(0).unwrap();
    bencher.counter(ItemsCount::new(moved)).bench_local(|| {
        engine.switch_to(path).unwrap();
        engine.retract_to(0).unwrap();
    });
}

/// One row of each kind, under decisions that make it fix or bound its other variables.
mod propagation {
    use super::*;

    #[divan::bench(args = ROW_LENGTHS)]
    fn knapsack(bencher: Bencher, length: usize) {
        let mut engine = Engine::new();
        let terms = weighted(&binaries(&mut engine, length), 10..=99);
        let packed = &terms[..length / 2];
        engine.add_linear(&terms, ..=packed.iter().map(|term| term.1).sum::<i64>()).unwrap();
        let path: Vec<_> = packed.iter().map(|term| term.0.at_least(1)).collect();
        descend_and_return(bencher, engine, &path);
    }

    #[divan::bench(args = ROW_LENGTHS)]
    fn linear(bencher: Bencher, length: usize) {
        let mut engine = Engine::new();
        let vars: Vec<_> = (0..length).map(|_| engine.new_integer(0..=100).unwrap()).collect();
        let terms = weighted(&vars, 10..=99);
        let raised = &terms[..length / 2];
        engine
            .add_linear(&terms, ..=raised.iter().map(|term| 40 * term.1).sum::<i64>() + 500)
            .unwrap();
        let path: Vec<_> = raised.iter().map(|term| term.0.at_least(40)).collect();
        descend_and_return(bencher, engine, &path);
    }

    #[divan::bench(args = ROW_LENGTHS)]
    fn clique(bencher: Bencher, length: usize) {
        let mut engine = Engine::new();
        let vars = binaries(&mut engine, length);
        engine.add_linear(&weighted(&vars, 1..=1), ..=1).unwrap();
        descend_and_return(bencher, engine, &[vars[0].at_least(1)]);
    }

    #[divan::bench(args = ROW_LENGTHS)]
    fn cover(bencher: Bencher, length: usize) {
        let mut engine = Engine::new();
        let vars = binaries(&mut engine, length);
        engine.add_linear(&weighted(&vars, 1..=1), 1..).unwrap();
        let path: Vec<_> = vars[1..].iter().map(|var| var.at_most(0)).collect();
        descend_and_return(bencher, engine, &path);
    }
}

/// Independent blocks of ten binaries, each with a clique, a cover and a knapsack, and an objective
/// over all. The engine stands at the returned path, which decides in the first `DEPTH` blocks.
fn at_node(variable_count: usize) -> (Engine, Vec<Bound>) {
    let mut engine = Engine::new();
    let vars = binaries(&mut engine, variable_count);
    for block in vars.chunks(10) {
        engine.add_linear(&weighted(&block[..2], 1..=1), ..=1).unwrap();
        engine.add_linear(&weighted(&block[1..5], 1..=1), 1..).unwrap();
        engine.add_linear(&weighted(block, 10..=30), ..=70).unwrap();
    }
    engine.set_objective(&weighted(&vars, 1..=9)).unwrap();
    let path: Vec<_> = vars.chunks(10).take(DEPTH).map(|block| block[0].at_least(1)).collect();
    engine.switch_to(&path).unwrap();
    (engine, path)
}

/// From a node to one that shares half of its path, and back: two switches.
#[divan::bench(args = VARIABLE_COUNTS)]
fn node_switch(bencher: Bencher, variable_count: usize) {
    let (mut engine, path) = at_node(variable_count);
    let mut cousin = path.clone();
    cousin[DEPTH / 2] = !cousin[DEPTH / 2];
    bencher.counter(ItemsCount::new(2_usize)).bench_local(|| {
        engine.switch_to(&cousin).unwrap();
        engine.switch_to(&path).unwrap();
    });
}

mod borrow {
    use super::*;

    #[divan::bench(args = VARIABLE_COUNTS)]
    fn enter_and_leave(bencher: Bencher, variable_count: usize) {
        let (mut engine, _) = at_node(variable_count);
        bencher.bench_local(|| drop(divan::black_box(engine.borrow(Strategy::new()))));
    }

    /// Set-up that is put off until the search begins would show here.
    #[divan::bench(args = VARIABLE_COUNTS)]
    fn with_ten_decisions(bencher: Bencher, variable_count: usize) {
        let (mut engine, _) = at_node(variable_count);
        bencher.bench_local(|| {
            let result = engine.borrow(Strategy::new()).search(Limits::new().nodes(10));
            assert_eq!(result, SearchResult::Limit);
        });
    }
}
