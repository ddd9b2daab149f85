//! The options of a solve.

use std::time::Duration;

use super::{Interrupt, Stop, Tuning};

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

/// Why [`Options::set`] refused a setting.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionError {
    /// No tuning option has this key.
    #[error("there is no option `{key}`")]
    #[non_exhaustive]
    UnknownKey {
        /// The key as it was given.
        key: String,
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

/// The options of a solve. The default proves optimality, however long that takes.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) time_limit: Option<Duration>,
    pub(crate) node_limit: Option<u64>,
    pub(crate) gap: f64,
    pub(crate) seed: u64,
    pub(crate) rapid: Rapid,
    pub(crate) relax: bool,
    pub(crate) start: Option<Vec<f64>>,
    pub(crate) known_solution: Option<Vec<f64>>,
    pub(crate) interrupt: Interrupt,
    pub(crate) tuning: Tuning,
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

    /// Offers a first solution, with a value for each variable.
    #[must_use]
    pub fn start(self, values: Vec<f64>) -> Self {
        Self { start: Some(values), ..self }
    }

    /// For debugging: checks everything that the solver derives against this optimal solution,
    /// and reports the first derivation that cuts it off as a warning.
    #[must_use]
    pub fn known_solution(self, values: Vec<f64>) -> Self {
        Self { known_solution: Some(values), ..self }
    }

    /// Ends the solve when this handle is triggered.
    #[must_use]
    pub fn interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Sets a tuning option by its key.
    pub fn set(mut self, key: &str, value: &str) -> Result<Self, OptionError> {
        match self.tuning.set(key, value) {
            Some(Ok(())) => Ok(self),
            Some(Err(expected)) => {
                Err(OptionError::InvalidValue { key: key.into(), value: value.into(), expected })
            }
            None => Err(OptionError::UnknownKey { key: key.into() }),
        }
    }

    /// Each tuning option's key, present value and meaning.
    pub fn tuning(&self) -> impl Iterator<Item = (&'static str, String, &'static str)> + use<> {
        self.tuning.entries().into_iter()
    }

    /// The options with what one of them implies for the others.
    pub(crate) fn as_used(&self) -> Self {
        let mut options = self.clone();
        options.tuning.presolve_dual &= self.known_solution.is_none();
        options
    }

    /// Starts the clock of a run under these options.
    pub(crate) fn start_clock(&self) -> Stop {
        let mebibytes = usize::try_from(self.tuning.memory_limit).unwrap_or(usize::MAX);
        let memory_limit = (mebibytes > 0).then(|| mebibytes.saturating_mul(1 << 20));
        Stop::new(self.time_limit, memory_limit, self.interrupt.clone())
    }
}
