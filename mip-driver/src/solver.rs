//! The public face of solving: a model and options, with a start and callbacks if there are any.

mod cluster_worker;
mod contradiction;
mod final_lp;
mod incremental;
mod lexicographic;
mod memory;
mod resume;
mod session;
mod start;
mod unbounded;
mod widening;

use std::cell::OnceCell;
use std::error::Error;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

pub use self::cluster_worker::ClusterWorker;
pub use self::incremental::IncrementalSolver;
use self::resume::Checkpoints;
use self::session::Extras;
use crate::control::{
    Basis, CallbackError, Cluster, Event, Interrupt, Options, Outcome, Point, Proposals,
    SolveError, Status,
};
use crate::model::{Model, ModelError, Relation, Variable};

/// The first error that a callback returns. It interrupts the solve.
#[derive(Clone)]
struct Failure {
    cause: Rc<OnceCell<Arc<dyn Error + Send + Sync>>>,
    interrupt: Interrupt,
}

impl Failure {
    /// What the callback returns, or nothing if it or an earlier one has failed.
    fn guard<T: Default>(&self, callback: impl FnOnce() -> Result<T, CallbackError>) -> T {
        if self.cause.get().is_some() {
            return T::default();
        }
        callback().unwrap_or_else(|error| {
            self.cause.get_or_init(|| error.into());
            self.interrupt.trigger();
            T::default()
        })
    }
}

/// One solve with a start or callbacks. [`Model::solve`] is the short way when there are none.
///
/// Callbacks are called on the thread that calls [`solve`](Self::solve), one at a time. To end the
/// solve from one of them, or from another thread, use an [`Interrupt`]: the outcome still has the
/// best solution. So has the [`SolveError::Aborted`] that follows when a callback returns an error.
///
/// ```
/// use mip_driver::{Event, Model, Options, Sense, Solver};
///
/// let mut model = Model::new();
/// let (x, y) = (model.add_binary("x")?, model.add_binary("y")?);
/// model.set_objective(Sense::Maximize, 2.0 * x + 3.0 * y)?;
///
/// let outcome = Solver::new(&model, &Options::new())
///     .start([(x, 1.0)])
///     .lazy_rows(|point| match point[x] + point[y] > 1.0 {
///         true => vec![(x + y).at_most(1.0)],
///         false => Vec::new(),
///     })
///     .on_event(|event| {
///         if let Event::Incumbent { solution, finder, .. } = event {
///             println!("{finder} found {}", solution.objective());
///         }
///     })
///     .solve()?;
/// assert_eq!(outcome.objective(), Some(3.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Solver<'a> {
    model: &'a Model,
    options: Options,
    extras: Extras<'a>,
    observer: Box<dyn FnMut(Event<'_>) + 'a>,
    failure: Failure,
}

impl<'a> Solver<'a> {
    /// A solve of this model, with no start and no callbacks yet.
    pub fn new(model: &'a Model, options: &Options) -> Self {
        let interrupt = options.interrupt.for_one_solve();
        Self {
            model,
            options: options.clone().interrupt(interrupt.clone()),
            failure: Failure { cause: Rc::default(), interrupt },
            extras: Extras::default(),
            observer: Box::new(|_| {}),
        }
    }

    /// Begins from these values, for some variables or all. They need not be feasible.
    ///
    /// They are rounded and moved into their bounds, and tried with zero for the variables left
    /// out. With bounded work, a partial start is then completed, and one that leads to no solution
    /// is repaired. An [`Event::Note`] or [`Event::Warning`] says what became of it. Even a start
    /// that fails guides the search. An LP begins at a vertex near its start.
    ///
    /// A `&Solution` is a start, also for a model that has more variables by now.
    pub fn start(mut self, values: impl IntoIterator<Item = (Variable, f64)>) -> Self {
        self.extras.start = Some(values.into_iter().collect());
        self
    }

    /// Begins an LP at this basis, with no presolve. A model with anything discrete ignores it, with
    /// a warning.
    ///
    /// It need not be feasible or regular, nor have the right number of basic entries. If the model
    /// has grown since, the new variables start nonbasic and the new rows basic.
    pub fn basis(mut self, basis: Basis) -> Self {
        self.extras.basis = Some(basis);
        self
    }

    /// Makes the tree branch on a fractional variable of the highest priority. The default is 0.
    ///
    /// A variable that presolve replaces by others loses its priority.
    pub fn priorities(mut self, priorities: impl IntoIterator<Item = (Variable, i32)>) -> Self {
        self.extras.priorities = priorities.into_iter().collect();
        self
    }

    /// Calls `observer` with each better solution, with the progress, and with the lines of the log.
    pub fn on_event(self, mut observer: impl FnMut(Event<'_>) + 'a) -> Self {
        self.try_on_event(move |event| {
            observer(event);
            Ok(())
        })
    }

    /// Like [`on_event`](Self::on_event), for an observer that can fail.
    pub fn try_on_event(
        self,
        mut observer: impl FnMut(Event<'_>) -> Result<(), CallbackError> + 'a,
    ) -> Self {
        let failure = self.failure.clone();
        Self { observer: Box::new(move |event| failure.guard(|| observer(event))), ..self }
    }

    /// Lets `callback` enforce rows that are not in the model, usually because they are too many.
    ///
    /// It is shown each point that is about to become a solution, whoever found it. The point
    /// satisfies the model and every row returned before, and its integers are exact. If it violates
    /// a row that the callback returns, it is refused; otherwise it is accepted. All returned rows
    /// hold for the rest of the solve. A point is also refused if the solve's interrupt has been
    /// triggered when the callback returns, so a callback that fails can end the solve safely.
    ///
    /// The solver then makes no reduction that an unseen row could invalidate. If the rows seen so
    /// far leave the model unbounded, the callback is shown solutions up to 1e9 away, and the status
    /// is [`Unbounded`](crate::Status::Unbounded), with a warning, only if it accepts those.
    pub fn lazy_rows(self, mut callback: impl FnMut(&Point<'_>) -> Vec<Relation> + 'a) -> Self {
        self.try_lazy_rows(move |point| Ok(callback(point)))
    }

    /// Like [`lazy_rows`](Self::lazy_rows), for a callback that can fail. Its point is then refused.
    pub fn try_lazy_rows(
        mut self,
        mut callback: impl FnMut(&Point<'_>) -> Result<Vec<Relation>, CallbackError> + 'a,
    ) -> Self {
        let failure = self.failure.clone();
        self.extras.callbacks.lazy_rows =
            Some(Box::new(move |point| failure.guard(|| callback(point))));
        self
    }

    /// Lets `callback` tighten the LP relaxation. It is shown fractional LP solutions, a limited
    /// number at each node, and returns cuts.
    ///
    /// Every solution of the model and of its lazy rows must satisfy a cut. The solver may drop any
    /// cut, and does drop those that the point satisfies: a row that is needed is a lazy row.
    pub fn user_cuts(self, mut callback: impl FnMut(&Point<'_>) -> Vec<Relation> + 'a) -> Self {
        self.try_user_cuts(move |point| Ok(callback(point)))
    }

    /// Like [`user_cuts`](Self::user_cuts), for a callback that can fail.
    pub fn try_user_cuts(
        mut self,
        mut callback: impl FnMut(&Point<'_>) -> Result<Vec<Relation>, CallbackError> + 'a,
    ) -> Self {
        let failure = self.failure.clone();
        self.extras.callbacks.user_cuts =
            Some(Box::new(move |point| failure.guard(|| callback(point))));
        self
    }

    /// Lets `callback` make solutions of the fractional LP solutions of the tree. What it returns
    /// is treated as [`Proposals::submit`] says. It sees the nodes of the calling thread alone.
    pub fn heuristic(
        mut self,
        mut callback: impl FnMut(&Point<'_>) -> Result<Option<Vec<(Variable, f64)>>, CallbackError> + 'a,
    ) -> Self {
        let failure = self.failure.clone();
        self.extras.callbacks.heuristic =
            Some(Box::new(move |point| failure.guard(|| callback(point))));
        self
    }

    /// Takes in the solutions that are submitted to this handle or its clones during the solve.
    pub fn proposals(mut self, proposals: Proposals) -> Self {
        self.extras.callbacks.proposals = Some(proposals);
        self
    }

    /// For debugging: checks all that the solver derives against this optimal solution, which has a
    /// value for each variable. The first derivation that cuts it off is reported as a warning.
    pub fn known_solution(mut self, values: Vec<f64>) -> Self {
        self.extras.known_solution = Some(values);
        self
    }

    /// Leaves the tree to this cluster. It is the Python package's, and no part of the public API.
    #[doc(hidden)]
    pub fn cluster(mut self, cluster: impl Cluster + 'a) -> Self {
        self.extras.callbacks.cluster = Some(Box::new(cluster));
        self
    }

    /// Runs the solve. It fails only on bad input, or when a callback does.
    pub fn solve(mut self) -> Result<Outcome, SolveError> {
        self.validate()?;
        let has_lazy_rows = self.extras.callbacks.lazy_rows.is_some();
        self.extras.checkpoints = Checkpoints::open(self.model, &self.options, has_lazy_rows)?;
        let outcome =
            lexicographic::solve(self.model, &self.options, &mut self.extras, &mut *self.observer)?;
        let Extras { callbacks, panic, .. } = self.extras;
        let bad_values = callbacks.bad_values.map(|error| Arc::new(error) as _);
        let interrupted = |outcome| Box::new(Outcome { status: Status::Interrupted, ..outcome });
        if let Some(cause) = callbacks.bad_row {
            Err(SolveError::Callback { cause, outcome: interrupted(outcome) })
        } else if let Some(cause) = self.failure.cause.get().cloned().or(bad_values) {
            Err(SolveError::Aborted { cause, outcome: interrupted(outcome) })
        } else if let Some(message) = panic {
            Err(SolveError::Panic { message, outcome: outcome.into() })
        } else {
            Ok(outcome)
        }
    }

    fn validate(&self) -> Result<(), SolveError> {
        self.options.validate()?;
        let priorities = self.extras.priorities.iter().map(|&(of, priority)| (of, priority.into()));
        self.model.check_values("priorities", &priorities.collect::<Vec<_>>())?;
        if let Some(start) = &self.extras.start {
            self.model.check_values("start", start)?;
        }
        if let Some(known) = &self.extras.known_solution {
            self.model.check_all_values("known solution", known)?;
        }
        if let Some(Basis { variables, rows }) = &self.extras.basis
            && (variables.len() > self.model.variable_count()
                || rows.len() > self.model.row_count())
        {
            let reason = format!(
                "the basis has {} variables and {} rows, but the model only {} and {}",
                variables.len(),
                rows.len(),
                self.model.variable_count(),
                self.model.row_count()
            );
            return Err(ModelError::Misshapen { reason }.into());
        }
        Ok(())
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("options", &self.options).finish_non_exhaustive()
    }
}

impl Model {
    /// Solves the model, silently. A [`Solver`] also takes a start and callbacks.
    pub fn solve(&self, options: &Options) -> Result<Outcome, SolveError> {
        Solver::new(self, options).solve()
    }
}
