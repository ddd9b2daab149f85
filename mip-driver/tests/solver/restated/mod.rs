//! A metamorphic test: a model that is stated anew in exact decimals keeps its optimum.

mod families;
mod statement;

use std::collections::BTreeMap;

use mip_driver::{Event, Format, Model, Options, Outcome, Solver, Status};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use self::families::{Looseness, generate};
use crate::models::{MODES, options};
use crate::seeded::from_environment;

const DEFAULT_MODELS: u64 = 400;

/// Most runs have every technique. In the others, those that are left have more to decide.
const SWITCHED_OFF: [&[&str]; 8] =
    [&[], &[], &[], &[], &[], &["heuristics"], &["cuts"], &["presolve"]];

/// A model with more variables needs its presolve and its cuts.
const LARGEST_BARE: usize = 50;

/// The counters that some run must have raised.
const TECHNIQUES: [&str; 11] = [
    "cuts.clique",
    "cuts.cover",
    "cuts.flow_cover",
    "cuts.gomory",
    "cuts.implied_bound",
    "cuts.mir",
    "cuts.mixing",
    "cuts.zero_half",
    "presolve.symmetry_rows",
    "threads.shared_nodes",
    "tree.restarts",
];

struct Case {
    model: Model,
    objective: f64,
    /// The optimal point, if the solver is to check its derivations against it.
    known_solution: Option<Vec<f64>>,
    switched_off: &'static [&'static str],
    options: Options,
}

impl Case {
    fn new(seed: u64) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        let plain = generate(&mut random.clone(), Looseness::default()).to_model();
        let outcome = plain.solve(&options(&[])).unwrap();
        assert_eq!(outcome.status, Status::Optimal, "seed {seed}");
        let solution = outcome.solution.unwrap();

        let choices = &mut Random::seed_from_u64(!seed);
        let mut wide =
            || choices.random_bool(0.5).then(|| 10_i64.pow(choices.random_range(7..=11)));
        let mut statement = generate(random, Looseness { big_m: wide(), bound: wide() });
        statement.note_optimum(solution.values());
        if random.random_bool(0.5) {
            statement.tighten(random);
        }
        let switched_off = *SWITCHED_OFF.choose(random).unwrap();
        let switched_off = if plain.variable_count() <= LARGEST_BARE { switched_off } else { &[] };
        // Only presolve takes a far origin out of a big M's row before the LP has to round it.
        statement.restate(random, if switched_off == ["presolve"] { 10 } else { i64::MAX });

        let settings: Vec<_> = switched_off.iter().map(|&key| (key, "false")).collect();
        Self {
            model: statement.to_model(),
            objective: solution.objective(),
            known_solution: statement.optimum().filter(|_| random.random_bool(0.25)),
            switched_off,
            options: options(&settings).rapid(MODES[seed as usize % MODES.len()]),
        }
    }

    fn run(&self, threads: usize) -> Result<Outcome, String> {
        let options = self.options.clone().threads(threads).set("threads.lag", "1").unwrap();
        let (mut solver, mut warning) = (Solver::new(&self.model, &options), None);
        if let Some(values) = &self.known_solution {
            solver = solver.known_solution(values.clone());
        }
        let solver = solver.on_event(|event| {
            if let Event::Warning(text) = event {
                warning.get_or_insert(text.to_owned());
            }
        });
        let outcome = solver.solve().unwrap();
        let is_right = |found: f64| (found - self.objective).abs() <= 1e-6 * found.abs().max(100.0);
        if outcome.status != Status::Optimal || !outcome.objective().is_some_and(is_right) {
            return Err(format!("{} at {:?}", outcome.status, outcome.objective()));
        }
        let verdict = self.model.check(&outcome.solution.as_ref().unwrap().into());
        let violation = verdict.violations.first().map(ToString::to_string);
        violation.or(warning).map_or(Ok(outcome), Err)
    }

    /// Writes the model for whoever debugs it, and describes the fault.
    fn report(&self, seed: u64, threads: usize, fault: &str) -> String {
        let path = format!("{}/restated-{seed}.lp", env!("CARGO_TARGET_TMPDIR"));
        self.model.write_to(std::fs::File::create(&path).unwrap(), Format::Lp).unwrap();
        let (mode, known) = (MODES[seed as usize % MODES.len()], self.known_solution.is_some());
        format!(
            "{path}: {fault}; the optimum is {}; {threads} threads, rapid {mode:?}, off {:?}, known {known}",
            self.objective, self.switched_off
        )
    }
}

#[test]
fn a_model_keeps_its_optimum_in_other_units_and_from_other_origins() {
    let first = from_environment("RESTATED_FIRST_SEED", 0);
    let count = from_environment("RESTATED_MODELS", DEFAULT_MODELS);
    let (mut failed, mut runs) = (Vec::new(), BTreeMap::<&str, u64>::new());
    for seed in first..first + count {
        let case = Case::new(seed);
        for threads in [1, 2] {
            match case.run(threads) {
                Ok(outcome) => {
                    let counters = outcome.statistics.counters.keys();
                    counters.for_each(|counter| *runs.entry(counter).or_default() += 1);
                }
                Err(fault) => {
                    println!("{}", case.report(seed, threads, &fault));
                    failed.push(seed);
                    break;
                }
            }
        }
    }
    println!("runs by technique: {runs:?}");
    assert!(failed.is_empty(), "the optimum moves on {} seeds: {failed:?}", failed.len());
    for technique in TECHNIQUES.into_iter().filter(|_| count >= DEFAULT_MODELS) {
        assert!(runs.contains_key(technique), "no run uses `{technique}`");
    }
}
