//! The options of a solve.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use super::{Interrupt, Stop, Tuning};
use crate::numerics::tolerance::{FEASIBILITY, INTEGRALITY};

/// A key at least this similar to a mistyped one is suggested, on the Jaro scale from 0 to 1.
const SUGGESTION_SIMILARITY: f64 = 0.75;

const AT_LEAST_ONE: &str = "a whole number, 1 or more";
const AT_LEAST_ZERO: &str = "a number, zero or more";
const FINITE: &str = "a finite number";

/// Below these ranges a tolerance is lost in the errors of the LP, and above them it hides mistakes.
const FEASIBILITY_RANGE: RangeInclusive<f64> = 1e-9..=1e-2;
const INTEGRALITY_RANGE: RangeInclusive<f64> = 1e-9..=1e-1;

/// The coordinator writes to each worker, and beyond this many it would do little else.
pub(crate) const MOST_THREADS: usize = 32;

/// The last of this many parts of the memory limit is for the coordinator thread alone.
const COORDINATOR_MEMORY_PARTS: u64 = 20;

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(60);

/// How the tree uses the constraint engine's own search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rapid {
    /// Never. The engine still propagates and analyses conflicts at the nodes.
    Off,
    /// As in *Local Rapid Learning for Integer Programs*.
    Paper,
    /// As often and as long as it pays.
    #[default]
    Auto,
}

/// How an LP is solved, and the first LP of a MIP. Each method ends with a basis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LpMethod {
    /// The simplex, and the barrier if the simplex takes long. With two threads or more they race.
    #[default]
    Auto,
    /// The dual simplex.
    Dual,
    /// The primal simplex.
    Primal,
    /// The barrier method, followed by a crossover.
    Barrier,
}

/// Why a setting was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionError {
    /// No tuning option has this key.
    #[error(
        "there is no option `{key}`{}",
        .suggestion.map(|key| format!("; did you mean `{key}`?")).unwrap_or_default()
    )]
    #[non_exhaustive]
    UnknownKey {
        /// The key as it was given.
        key: String,
        /// The key that was probably meant.
        suggestion: Option<&'static str>,
    },
    /// The option cannot take this value.
    #[error("option `{key}` takes {expected}, not `{value}`")]
    #[non_exhaustive]
    InvalidValue {
        /// The option's key.
        key: String,
        /// The value as it was given.
        value: String,
        /// What the option takes.
        expected: &'static str,
    },
}

/// One of the options that [`Options::set`] reaches.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TuningOption {
    /// Its name.
    pub key: &'static str,
    /// Its value, as `set` takes it.
    pub value: String,
    /// What it does, in a sentence.
    pub meaning: &'static str,
}

/// The options of a solve. The default proves optimality, however long that takes.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) time_limit: Option<Duration>,
    pub(crate) node_limit: Option<u64>,
    pub(crate) gap: f64,
    pub(crate) absolute_gap: f64,
    pub(crate) cutoff: Option<f64>,
    pub(crate) target: Option<f64>,
    pub(crate) solution_limit: Option<u64>,
    pub(crate) feasibility_tolerance: f64,
    pub(crate) integrality_tolerance: f64,
    pub(crate) seed: u64,
    pub(crate) rapid: Rapid,
    pub(crate) relax: bool,
    pub(crate) threads: Option<usize>,
    pub(crate) kept_solutions: usize,
    pub(crate) duals: bool,
    pub(crate) ranging: bool,
    pub(crate) lp_method: LpMethod,
    pub(crate) checkpoint: Option<PathBuf>,
    pub(crate) checkpoint_interval: Duration,
    pub(crate) resume: Option<PathBuf>,
    pub(crate) interrupt: Interrupt,
    pub(crate) tuning: Tuning,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            time_limit: None,
            node_limit: None,
            gap: 0.0,
            absolute_gap: 0.0,
            cutoff: None,
            target: None,
            solution_limit: None,
            feasibility_tolerance: FEASIBILITY,
            integrality_tolerance: INTEGRALITY,
            seed: 0,
            rapid: Rapid::default(),
            relax: false,
            threads: None,
            kept_solutions: 1,
            duals: false,
            ranging: false,
            lp_method: LpMethod::default(),
            checkpoint: None,
            checkpoint_interval: CHECKPOINT_INTERVAL,
            resume: None,
            interrupt: Interrupt::new(),
            tuning: Tuning::default(),
        }
    }
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the solve after this much wall-clock time.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Ends the solve after this many nodes.
    #[must_use]
    pub fn node_limit(self, limit: u64) -> Self {
        Self { node_limit: Some(limit), ..self }
    }

    /// Ends the solve once the relative gap is at most this.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Ends the solve once the objective value and the bound are at most this far apart.
    #[must_use]
    pub fn absolute_gap(self, absolute_gap: f64) -> Self {
        Self { absolute_gap, ..self }
    }

    /// Wants only solutions whose objective value is at least as good as this. If there is none,
    /// the status is [`Cutoff`](super::Status::Cutoff).
    #[must_use]
    pub fn cutoff(self, objective: f64) -> Self {
        Self { cutoff: Some(objective), ..self }
    }

    /// Ends the solve at the first solution whose objective value is at least as good as this.
    #[must_use]
    pub fn target(self, objective: f64) -> Self {
        Self { target: Some(objective), ..self }
    }

    /// Ends the solve after this many solutions, each better than the last. A start counts.
    #[must_use]
    pub fn solution_limit(self, limit: u64) -> Self {
        Self { solution_limit: Some(limit), ..self }
    }

    /// Sets how far a solution may miss a row, as a share of its side if that is above 1. It is
    /// from 1e-9 to 1e-2, and 1e-6 by default. A row of integer data over integers holds exactly.
    ///
    /// More than 1e-6 is used only if the model has no solution without it. The model is then
    /// solved again with wider sides, and a warning says so.
    #[must_use]
    pub fn feasibility_tolerance(self, feasibility_tolerance: f64) -> Self {
        Self { feasibility_tolerance, ..self }
    }

    /// Sets how far from a whole number an LP's value may be for the search to try rounding it
    /// before it branches. It is from 1e-9 to 0.1, and 1e-6 by default. The integers of a solution
    /// are exact whatever it is.
    #[must_use]
    pub fn integrality_tolerance(self, integrality_tolerance: f64) -> Self {
        Self { integrality_tolerance, ..self }
    }

    /// Seeds every random choice.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Chooses how Rapid Learning is used.
    #[must_use]
    pub fn rapid(self, rapid: Rapid) -> Self {
        Self { rapid, ..self }
    }

    /// Solves the linear relaxation: no integrality, indicator rows or special ordered sets.
    #[must_use]
    pub fn relax(self, relax: bool) -> Self {
        Self { relax, ..self }
    }

    /// Lets the search use this many threads, the calling one included: at least 1, which starts
    /// none, and at most 32 in effect. The default is the number of cores that the process may use.
    /// They start as the search finds work for them, if the memory limit has room.
    ///
    /// A solve is deterministic for each number, so set it where results must be the same on every
    /// machine. One with callbacks for lazy rows or user cuts searches on the calling thread alone.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Asks for this many of the best solutions, the optimum included. The default and the least
    /// is 1. Any two of them differ in an integer variable.
    ///
    /// Each one after the first takes a search of its own, and the status is
    /// [`Optimal`](super::Status::Optimal) only when all are proved. After a limit they are the
    /// best that were met. The earlier incumbents are had for nothing from [`Event`](super::Event)s.
    #[must_use]
    pub fn kept_solutions(self, count: usize) -> Self {
        Self { kept_solutions: count, ..self }
    }

    /// Asks for the [duals](super::Outcome::duals) and the [basis](super::Outcome::basis) of an
    /// optimal LP, and for the [Farkas ray](super::Outcome::farkas_ray) of an infeasible one. An LP
    /// is a model with nothing discrete, or a [relaxed](Self::relax) one.
    ///
    /// For any other model it asks for the duals of the LP that is left when the best solution's
    /// integers are fixed, with the indicator rows that they switch on.
    #[must_use]
    pub fn duals(self, duals: bool) -> Self {
        Self { duals, ..self }
    }

    /// Asks for the [ranging](super::Outcome::ranging) of an optimal LP, and for all that
    /// [`duals`](Self::duals) does. It costs about two simplex iterations for each row.
    #[must_use]
    pub fn ranging(self, ranging: bool) -> Self {
        Self { ranging, ..self }
    }

    /// Chooses how an LP is solved, and the first LP of a MIP.
    #[must_use]
    pub fn lp_method(self, lp_method: LpMethod) -> Self {
        Self { lp_method, ..self }
    }

    /// Saves the search to this file at intervals and when it ends, so that a later solve can
    /// [resume](Self::resume) it. The file is replaced whole or not at all.
    ///
    /// A solve with lazy rows or with objectives of several priorities fails with
    /// [`SolveError::Checkpoint`](super::SolveError::Checkpoint).
    ///
    /// ```
    /// use mip_driver::{Model, Options, Sense, Status};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let file = folder.path().join("search.checkpoint");
    /// let mut model = Model::new();
    /// let (x, y) = (model.add_binary("x")?, model.add_binary("y")?);
    /// model.add_row("either", (x + y).at_most(1.0))?;
    /// model.set_objective(Sense::Maximize, 2.0 * x + 3.0 * y)?;
    ///
    /// model.solve(&Options::new().node_limit(0).checkpoint(&file))?;
    /// let outcome = model.solve(&Options::new().resume(&file))?;
    /// assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(3.0)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn checkpoint(self, file: impl Into<PathBuf>) -> Self {
        Self { checkpoint: Some(file.into()), ..self }
    }

    /// Sets the time between two [checkpoints](Self::checkpoint), which is a minute by default. It
    /// is estimated from counted work, so that the solve stays deterministic.
    #[must_use]
    pub fn checkpoint_interval(self, checkpoint_interval: Duration) -> Self {
        Self { checkpoint_interval, ..self }
    }

    /// Goes on from this [checkpoint](Self::checkpoint), which may be the file that is written too.
    ///
    /// The model, [`relax`](Self::relax), the [cutoff](Self::cutoff) and the feasibility tolerance
    /// must be as they were. Limits and statistics count from the start of the new solve.
    #[must_use]
    pub fn resume(self, file: impl Into<PathBuf>) -> Self {
        Self { resume: Some(file.into()), ..self }
    }

    /// Ends the solve when this handle is triggered.
    #[must_use]
    pub fn interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Sets a tuning option by its key. [`tuning`](Self::tuning) lists them.
    pub fn set(mut self, key: &str, value: &str) -> Result<Self, OptionError> {
        match self.tuning.set(key, value) {
            Some(Ok(())) => Ok(self),
            Some(Err(expected)) => {
                Err(OptionError::InvalidValue { key: key.into(), value: value.into(), expected })
            }
            None => Err(OptionError::UnknownKey {
                key: key.into(),
                suggestion: self.most_similar_key(key),
            }),
        }
    }

    /// Every tuning option, with its present value.
    pub fn tuning(&self) -> impl Iterator<Item = TuningOption> + use<> {
        let entries = self.tuning.entries().into_iter();
        entries.map(|(key, value, meaning)| TuningOption { key, value, meaning })
    }

    /// Checks the values that the typed setters took. Every solve begins with this.
    pub fn validate(&self) -> Result<(), OptionError> {
        let (key, value, expected) = if self.gap.is_nan() || self.gap < 0.0 {
            ("gap", self.gap.to_string(), AT_LEAST_ZERO)
        } else if self.absolute_gap.is_nan() || self.absolute_gap < 0.0 {
            ("absolute_gap", self.absolute_gap.to_string(), AT_LEAST_ZERO)
        } else if let Some(cutoff) = self.cutoff.filter(|cutoff| !cutoff.is_finite()) {
            ("cutoff", cutoff.to_string(), FINITE)
        } else if let Some(target) = self.target.filter(|target| !target.is_finite()) {
            ("target", target.to_string(), FINITE)
        } else if self.solution_limit == Some(0) {
            ("solution_limit", "0".into(), AT_LEAST_ONE)
        } else if !FEASIBILITY_RANGE.contains(&self.feasibility_tolerance) {
            let value = format!("{:?}", self.feasibility_tolerance);
            ("feasibility_tolerance", value, "a number from 1e-9 to 1e-2")
        } else if !INTEGRALITY_RANGE.contains(&self.integrality_tolerance) {
            let value = format!("{:?}", self.integrality_tolerance);
            ("integrality_tolerance", value, "a number from 1e-9 to 0.1")
        } else if self.threads == Some(0) {
            ("threads", "0".into(), AT_LEAST_ONE)
        } else if self.kept_solutions == 0 {
            ("kept_solutions", "0".into(), AT_LEAST_ONE)
        } else {
            return Ok(());
        };
        Err(OptionError::InvalidValue { key: key.into(), value, expected })
    }

    fn most_similar_key(&self, typed: &str) -> Option<&'static str> {
        let typed = typed.to_lowercase();
        let similarity = |key: &str| {
            let is_its_end = key.strip_suffix(&typed).is_some_and(|family| family.ends_with('.'));
            if is_its_end { 1.0 } else { strsim::jaro(&typed, key) }
        };
        let keys = self.tuning().map(|option| (similarity(option.key), option.key));
        let (similarity, key) = keys.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (similarity >= SUGGESTION_SIMILARITY).then_some(key)
    }

    /// The tolerance of the checks within one search. A looser one widens the model instead.
    pub(crate) fn checked_tolerance(&self) -> f64 {
        self.feasibility_tolerance.min(FEASIBILITY)
    }

    /// The options of a solve that follows others, which have taken this time and these nodes.
    pub(crate) fn after(&self, time: Duration, nodes: u64) -> Self {
        Self {
            time_limit: self.time_limit.map(|limit| limit.saturating_sub(time)),
            node_limit: self.node_limit.map(|limit| limit.saturating_sub(nodes)),
            ..self.clone()
        }
    }

    pub(super) fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.threads.unwrap_or_else(cores).min(MOST_THREADS)
    }

    /// The options of the worker thread with this number. Only `shutdown` and its memory limit end
    /// its work. That limit is a little lower, so that a worker gives way before the coordinator must.
    pub(crate) fn for_thread(&self, number: usize, shutdown: Interrupt) -> Self {
        let limit = self.tuning.memory_limit;
        let memory_limit = limit - limit / COORDINATOR_MEMORY_PARTS;
        Self {
            seed: self.seed.wrapping_add(number as u64),
            rapid: self.rapid,
            integrality_tolerance: self.integrality_tolerance,
            threads: Some(1),
            interrupt: shutdown,
            tuning: Tuning { memory_limit, ..self.tuning.clone() },
            ..Self::default()
        }
    }

    /// Starts the clock of a run under these options.
    pub(crate) fn start_clock(&self) -> Stop {
        let mebibytes = usize::try_from(self.tuning.memory_limit).unwrap_or(usize::MAX);
        let memory_limit = (mebibytes > 0).then(|| mebibytes.saturating_mul(1 << 20));
        let mut stop = Stop::new(self.time_limit, memory_limit, self.interrupt.clone());
        stop.allows_threads = self.threads != Some(1);
        stop
    }
}
