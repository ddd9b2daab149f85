//! Each tactic by itself, against enumeration. In a whole solve another could hide its faults.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::checker::assignments;
use crate::{Bound, Engine};

const VARS: usize = 7;
const MODELS: u64 = 150;
const MOST_STEPS: usize = 200;

/// A covering model whose objective is a variable that two nested sums define.
struct Model {
    engine: Engine,
    total: Var,
    assumption: Bound,
    /// Without the assumption, and with it.
    optima: [Option<i64>; 2],
}

fn model(seed: u64) -> Model {
    let (mut engine, random) = (Engine::new(), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let domains = [(); VARS].map(|()| random.random_range(-1..=0)..=random.random_range(1..=2));
    let vars = domains.clone().map(|domain| engine.new_integer(domain).unwrap());
    let sum =
        |row: &[i64], vars: &[Var]| row.iter().zip(vars).map(|(&a, x)| a * x).sum::<Expression>();
    let value = |row: &[i64], point: &[i64]| row.iter().zip(point).map(|(a, x)| a * x).sum::<i64>();
    let rows =
        [(); 8].map(|()| [(); VARS].map(|()| [0, 0, 0, 1, 1, 2, -1][random.random_range(0..7)]));
    rows.iter().for_each(|row| engine.add(sum(row, &vars).at_least(1)).unwrap());
    let costs = [(); VARS].map(|()| random.random_range(-2..=9));
    let part = engine.var_for(sum(&costs[..3], &vars[..3]) + 4).unwrap();
    let total = engine.var_for(part + sum(&costs[3..], &vars[3..]) - 4).unwrap();
    let optimum = |least: i64| {
        let is_solution = |p: &Vec<i64>| p[0] >= least && rows.iter().all(|row| value(row, p) >= 1);
        assignments(&domains).filter(is_solution).map(|point| value(&costs, &point)).min()
    };
    Model { engine, total, assumption: vars[0].at_least(1), optima: [optimum(-1), optimum(1)] }
}

/// Runs a tactic after the first solution, and counts the solves in which it moved the floor and
/// the cutoff, and those in which it found the optimum. Each model is solved with its assumption
/// and then without, so that whatever leaks from the first solve shows in the second.
fn run_alone<T: Tactic>(new: fn(&Optimisation<'_>) -> T) -> [u64; 3] {
    let mut counts = [0; 3];
    for seed in 0..MODELS {
        let Model { mut engine, total, assumption, optima } = model(seed);
        for (assumed, optimum) in [(&[assumption][..], optima[1]), (&[], optima[0])] {
            let run = Run::start(engine.solver().assume(assumed)).unwrap();
            let objective = Objective::new(run.solver.engine, total.into(), 1).unwrap();
            let optimisation = &mut Optimisation { run, objective };
            let mut tactic = new(optimisation);
            let mut flow = descent::Descent::new().step(optimisation);
            let (floor, cutoff) = (optimisation.objective.floor, optimisation.objective.cutoff);
            for _ in 0..MOST_STEPS {
                if flow.is_continue() && tactic.is_ready(optimisation) {
                    flow = tactic.step(optimisation);
                }
            }
            let Optimisation { run, objective } = optimisation;
            let best = run.solution.as_ref().map(|best| best.objective);
            let is_proved = flow.is_break() || objective.is_closed();
            assert!(best == optimum || !is_proved && best > optimum, "seed {seed}");
            assert!(optimum.is_none() || objective.bound() <= optimum, "seed {seed}");
            counts[0] += u64::from(objective.floor > floor);
            counts[1] += u64::from(objective.cutoff < cutoff);
            counts[2] += u64::from(best == optimum);
        }
    }
    counts
}

#[test]
fn probing_from_below_raises_the_floor_no_higher_than_the_optimum() {
    let [raised, ..] = run_alone(|_| ascent::Ascent::new());
    assert!(raised > MODELS / 2, "{raised}");
}

#[test]
fn core_guided_search_reaches_the_optimum_by_itself() {
    let [raised, _, optimal] = run_alone(core_guided::CoreGuided::new);
    assert!(raised > MODELS / 2 && optimal == 2 * MODELS, "{raised} {optimal}");
}

#[test]
fn neighbourhood_search_improves_solutions_and_claims_no_false_optimum() {
    let [_, improved, optimal] = run_alone(neighbourhood_search::NeighbourhoodSearch::new);
    assert!(improved > MODELS / 4 && optimal > 2 * MODELS - 10, "{improved} {optimal}");
}
