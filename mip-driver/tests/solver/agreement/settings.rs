//! Options from arbitrary bytes.
//!
//! Presolve or the first heuristic finishes most small models, so techniques are switched off at
//! random, to let each of the others decide the answer.

use std::fmt;

use arbitrary::{Result, Unstructured};
use mip_driver::Options;

/// Settings that are each made in half of the runs.
const COMMON: &[(&str, &str)] = &[
    ("presolve", "false"),
    ("cuts", "false"),
    ("heuristics", "false"),
    ("probing", "false"),
    ("branching.reliability", "0"),
    ("rapid.criteria", "nochecks"),
    ("rapid.frequency", "1"),
    ("rapid.base", "1"),
];

/// With the least lag, helpers start at once and share even a small tree.
const THREADS: [usize; 7] = [1, 1, 1, 1, 2, 2, 4];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Settings {
    pub(super) tuning: Vec<(&'static str, &'static str)>,
    pub(super) seed: u8,
    threads: usize,
    /// Whether the solver checks its derivations against the oracle's optimum.
    pub(super) knows_solution: bool,
}

/// The keys of the options that are on by default.
pub fn switches() -> impl Iterator<Item = &'static str> {
    Options::new().tuning().filter(|option| option.value == "true").map(|option| option.key)
}

impl Settings {
    pub(super) fn new(data: &mut Unstructured<'_>) -> Result<Self> {
        let mut tuning = Vec::new();
        let (common_in_four, switches_in_ten) =
            *data.choose(&[(0, 0), (2, 0), (2, 3), (3, 1), (4, 1)])?;
        for &setting in COMMON {
            if data.int_in_range(0..=3)? < common_in_four {
                tuning.push(setting);
            }
        }
        for key in switches() {
            if data.int_in_range(0..=9)? < switches_in_ten {
                tuning.push((key, "false"));
            }
        }
        if data.ratio(1, 4)? {
            tuning.push(("rapid.criteria", "all"));
        }
        let (seed, knows_solution): (u8, _) = (data.arbitrary()?, data.ratio(1, 3)?);
        let threads = THREADS[usize::from(seed) % THREADS.len()];
        if threads > 1 {
            tuning.push(("threads.lag", "1"));
        }
        Ok(Self { tuning, seed, threads, knows_solution })
    }

    pub(super) fn options(&self) -> Options {
        let set =
            |options: Options, &(key, value)| options.set(key, value).expect("the key exists");
        self.tuning.iter().fold(Options::new().seed(self.seed.into()).threads(self.threads), set)
    }
}

impl fmt::Display for Settings {
    /// As on the command line.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "--seed {} --threads {}", self.seed, self.threads)?;
        self.tuning
            .iter()
            .try_for_each(|(key, value)| write!(formatter, " --set {key}={value}"))?;
        formatter.write_str(if self.knows_solution { ", with the known solution" } else { "" })
    }
}
