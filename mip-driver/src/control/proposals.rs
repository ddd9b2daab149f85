//! The queue of the solutions that the user hands in while a solve runs.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::model::Variable;

type Queue = Vec<Vec<(Variable, f64)>>;

/// A handle by which any callback, or another thread, hands solutions to a running solve.
///
/// The solve looks at them when it begins, after each LP of its tree, and when its search ends.
///
/// ```
/// use mip_driver::{Model, Options, Proposals, Sense, Solver};
///
/// let mut model = Model::new();
/// let (x, y) = (model.add_binary("x")?, model.add_binary("y")?);
/// model.set_objective(Sense::Maximize, 2.0 * x + 3.0 * y)?;
///
/// let proposals = Proposals::new();
/// let outcome = Solver::new(&model, &Options::new())
///     .proposals(proposals.clone())
///     .lazy_rows(|point| {
///         if point[x] + point[y] <= 1.0 {
///             return Vec::new();
///         }
///         // The refused point is easily mended.
///         proposals.submit([(x, 0.0), (y, 1.0)]);
///         vec![(x + y).at_most(1.0)]
///     })
///     .solve()?;
/// assert_eq!(outcome.objective(), Some(3.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Proposals(Arc<Mutex<Queue>>);

impl Proposals {
    /// A handle that holds no solution yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Hands in values for some variables or all. They are tried with zero for the variables left
    /// out, and then completed as a [start](crate::Solver::start) is, but never repaired. They pass
    /// every check, the lazy rows too, and are dropped if they give no better solution.
    pub fn submit(&self, values: impl IntoIterator<Item = (Variable, f64)>) {
        let values = values.into_iter().collect();
        self.queue().push(values);
    }

    pub(crate) fn take(&self) -> Queue {
        std::mem::take(&mut self.queue())
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
