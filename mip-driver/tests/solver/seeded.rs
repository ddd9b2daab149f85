//! The check of the `solver` fuzz target, on seeded input.

use std::collections::BTreeMap;

use mip_driver::Outcome;
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::{check, check_resumed, check_with_control};

const DEFAULT_MODELS: u64 = 1500;
const DEFAULT_CONTROLLED_MODELS: u64 = 600;
const DEFAULT_RESUMED_MODELS: u64 = 200;

/// Seeds that are always run. In 4594 the user hands in two solutions that lean on the tolerance.
const HARD_SEEDS: [u64; 1] = [4594];

type Check = fn(&[u8]) -> Result<Vec<Outcome>, String>;

pub(crate) fn from_environment(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
}

/// The paths through the solver that a run took.
fn paths(outcome: &Outcome) -> impl Iterator<Item = String> {
    let (statistics, rapid) = (&outcome.statistics, &outcome.statistics.rapid);
    let taken = [
        ("tree", statistics.nodes > 2),
        ("rapid conflicts", rapid.conflicts > 0),
        ("rapid solved nodes", rapid.solved_nodes > 0),
        ("lazy rows", statistics.counters.contains_key("lazy.rows")),
        ("user cuts", statistics.counters.contains_key("cuts.user")),
        ("user solutions", statistics.counters.contains_key("user.solutions")),
        ("resumed nodes", statistics.counters.contains_key("checkpoints.resumed_nodes")),
    ];
    let taken = taken.into_iter().filter(|path| path.1).map(|path| path.0.to_owned());
    taken.chain([outcome.status.to_string()])
}

#[test]
fn random_models_agree_with_enumeration_in_every_rapid_mode() {
    let paths = [
        "optimal",
        "infeasible",
        "unbounded",
        "tree",
        "rapid conflicts",
        "rapid solved nodes",
        "lazy rows",
        "user cuts",
    ];
    assert_agreement(check, DEFAULT_MODELS, &paths);
}

#[test]
fn random_models_agree_with_enumeration_under_every_control() {
    let paths = [
        "optimal",
        "unbounded",
        "cutoff",
        "target_reached",
        "gap_limit",
        "solution_limit",
        "user solutions",
    ];
    assert_agreement(check_with_control, DEFAULT_CONTROLLED_MODELS, &paths);
}

#[test]
fn random_models_agree_with_enumeration_when_they_are_stopped_and_resumed() {
    let paths = ["optimal", "infeasible", "unbounded", "resumed nodes"];
    assert_agreement(check_resumed, DEFAULT_RESUMED_MODELS, &paths);
}

/// With at least the `usual` number of models, some run must take each of the `expected` paths.
fn assert_agreement(check: Check, usual: u64, expected: &[&str]) {
    let first = from_environment("SOLVER_FIRST_SEED", 0);
    let count = from_environment("SOLVER_MODELS", usual);
    let (mut failed, mut runs) = (Vec::new(), BTreeMap::<String, u64>::new());
    for seed in (first..first + count).chain(HARD_SEEDS) {
        let mut bytes = [0; 1024];
        Xoshiro256PlusPlus::seed_from_u64(seed).fill_bytes(&mut bytes);
        match check(&bytes) {
            Ok(outcomes) => {
                outcomes
                    .iter()
                    .flat_map(paths)
                    .for_each(|path| *runs.entry(path).or_default() += 1);
            }
            Err(report) => {
                let path = format!("{}/seed-{seed}.lp", env!("CARGO_TARGET_TMPDIR"));
                std::fs::write(&path, &report).unwrap();
                println!("{path}\n{report}");
                failed.push(seed);
            }
        }
    }
    println!("runs: {runs:?}");
    assert!(failed.is_empty(), "the solver is wrong on the seeds {failed:?}");
    if count >= usual {
        for &path in expected {
            assert!(runs.contains_key(path), "no run reaches `{path}`");
        }
    }
}
