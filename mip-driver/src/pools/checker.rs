//! The last check, against the model as the user gave it, and the way to the user's callbacks.
//!
//! Every search hands its solutions outward until they arrive here, so none can get past the lazy
//! rows, whoever found it. The rows are kept here, in the user's variables, for the whole solve:
//! each search fetches those that it has not seen, through its caller.

use hashbrown::HashSet;

use super::{Caller, Incumbent, SolutionPool};
use crate::checkpoint::{Definition, Writer};
use crate::control::{Activity, Cluster, Offer, Options, Point, Proposals, Run};
use crate::model::{Model, ModelError, Relation, Solution, Variable};
use crate::problem::{LinearRow, Problem};

const NO_ROW_IS_VIOLATED: &str = "the callback for lazy rows returned rows, but none that its point \
    violates, so that point is accepted";

/// What the log says of a solution that the user has handed in.
pub(crate) const USER_FINDER: &str = "user";

type RowCallback<'a> = Box<dyn FnMut(&Point<'_>) -> Vec<Relation> + 'a>;
type HeuristicCallback<'a> = Box<dyn FnMut(&Point<'_>) -> Option<Vec<(Variable, f64)>> + 'a>;

/// Hands the caller the solutions that some values lead to, and returns the best as a point.
type Completion<'a> = &'a dyn Fn(&[(Variable, f64)], &mut dyn Caller, &mut Run) -> Vec<f64>;

/// The user's callbacks and what they have returned. They serve every search of a solve.
#[derive(Default)]
pub(crate) struct Callbacks<'a> {
    pub(crate) lazy_rows: Option<RowCallback<'a>>,
    pub(crate) user_cuts: Option<RowCallback<'a>>,
    pub(crate) heuristic: Option<HeuristicCallback<'a>>,
    pub(crate) proposals: Option<Proposals>,
    pub(crate) cluster: Option<Box<dyn Cluster + 'a>>,
    rows: Vec<LinearRow>,
    /// Of the lazy rows, so that a callback may return the same ones again and again.
    fingerprints: HashSet<u64>,
    has_warned: bool,
    /// What was wrong with a callback's row. No callback is called after that.
    pub(crate) bad_row: Option<ModelError>,
    /// Likewise for the values of a solution that was handed in.
    pub(crate) bad_values: Option<ModelError>,
}

impl Callbacks<'_> {
    pub(crate) fn has_failed(&self) -> bool {
        self.bad_row.is_some() || self.bad_values.is_some()
    }
}

pub(crate) struct SolutionChecker<'a, 'callbacks> {
    model: &'a Model,
    problem: &'a Problem,
    callbacks: &'a mut Callbacks<'callbacks>,
    complete: Completion<'a>,
    tolerance: f64,
    /// The user's cutoff as the solver minimises it, or infinity.
    pub(crate) cutoff: f64,
    pub(crate) pool: SolutionPool,
    /// The objective of the best solution that was handed in, as the solver minimises it.
    pub(crate) proposed: Option<f64>,
    pub(crate) checkpoints: Option<Writer>,
}

impl<'a, 'callbacks> SolutionChecker<'a, 'callbacks> {
    pub(crate) fn new(
        model: &'a Model,
        problem: &'a Problem,
        callbacks: &'a mut Callbacks<'callbacks>,
        complete: Completion<'a>,
        options: &Options,
    ) -> Self {
        let cutoff = |objective: f64| Incumbent::cutoff_at(problem, model.sign() * objective);
        let cutoff = options.cutoff.map_or(f64::INFINITY, cutoff);
        let (tolerance, pool) = (options.checked_tolerance(), SolutionPool::new(model, options));
        let (proposed, checkpoints) = (None, None);
        Self { model, problem, callbacks, complete, tolerance, cutoff, pool, proposed, checkpoints }
    }

    /// How many lazy rows have been returned, or `None` if there is no callback for them.
    pub(crate) fn lazy_row_count(&self) -> Option<usize> {
        self.callbacks.lazy_rows.as_ref().map(|_| self.callbacks.rows.len())
    }

    /// Reports another optimal point in place of the best solution, if no callback would have to see it.
    /// Says whether it has.
    pub(crate) fn exchange_best(&self, point: &[f64], run: &mut Run) -> bool {
        let mut values = point.to_vec();
        self.problem.snap(&mut values);
        let is_admitted = self.lazy_row_count().is_none()
            && self.model.admits_within(&values, run.options.relax, self.tolerance);
        if is_admitted {
            run.best = Some(Solution { objective: self.model.objective_at(&values), values });
            run.raise_bound(f64::INFINITY);
        }
        is_admitted
    }

    /// The checked rows that the callback for lazy rows, or else that for cuts, returns. A bad one
    /// ends the solve.
    fn ask(&mut self, is_lazy: bool, values: &[f64], run: &mut Run) -> Option<Vec<LinearRow>> {
        let has_failed = self.callbacks.has_failed();
        let Callbacks { lazy_rows, user_cuts, .. } = &mut *self.callbacks;
        let (callback, place) =
            if is_lazy { (lazy_rows, "lazy row") } else { (user_cuts, "user cut") };
        let callback = callback.as_mut().filter(|_| !has_failed)?;
        let (objective, progress) = (self.model.objective_at(values), &run.progress());
        let point = Point { values, objective, progress };
        let relations = run.timed(Activity::Callbacks, |_| callback(&point));
        let rows = relations.into_iter().map(|relation| {
            let (lower, entries, upper) = self.model.checked(place, relation)?;
            Ok(LinearRow::new(lower, entries, upper))
        });
        let rows: Result<_, ModelError> = rows.collect();
        self.callbacks.bad_row = rows.as_ref().err().cloned();
        if rows.is_err() {
            run.stop.interrupt();
        }
        rows.ok()
    }

    /// Holds values that satisfy the model against the lazy rows, old and new.
    fn refusal(&mut self, values: &[f64], run: &mut Run) -> Option<Offer> {
        let (model, relax, tolerance) = (self.model, run.options.relax, self.tolerance);
        let is_violated =
            |row: &LinearRow| !model.satisfies(row.ranged(), values, relax, tolerance);
        self.lazy_row_count()?;
        if self.callbacks.rows.iter().any(is_violated) {
            return Some(Offer::Excluded);
        }
        // An interrupt before the call spares it, and one during the call may have cut it short.
        let interrupt = &run.options.interrupt;
        if interrupt.is_triggered() {
            return Some(Offer::Infeasible);
        }
        run.count("lazy.calls", 1);
        let Some(rows) = self.ask(true, values, run).filter(|_| !interrupt.is_triggered()) else {
            return Some(Offer::Infeasible);
        };
        let is_excluded = rows.iter().any(is_violated);
        let Callbacks { rows: known, fingerprints, has_warned, .. } = &mut *self.callbacks;
        if !is_excluded && !rows.is_empty() && !std::mem::replace(has_warned, true) {
            run.warn(NO_ROW_IS_VIOLATED);
        }
        for row in rows.into_iter().filter(|row| fingerprints.insert(row.fingerprint())) {
            run.count("lazy.rows", 1);
            known.push(row);
        }
        is_excluded.then_some(Offer::Excluded)
    }

    /// What the user's heuristic makes of a point of the LP.
    fn ask_heuristic(&mut self, point: &[f64], run: &mut Run) -> Option<Vec<(Variable, f64)>> {
        let (heuristic, values) =
            (self.callbacks.heuristic.as_mut()?, &point[..self.model.variable_count()]);
        let (objective, progress) = (self.model.objective_at(values), &run.progress());
        run.timed(Activity::Callbacks, |_| heuristic(&Point { values, objective, progress }))
    }
}

impl Caller for SolutionChecker<'_, '_> {
    fn accept(&mut self, point: &[f64], finder: &'static str, run: &mut Run) -> Offer {
        let mut values = point[..self.model.variable_count()].to_vec();
        self.problem.snap(&mut values);
        // A solution beyond the user's limit is refused, so that nothing is pruned on its word.
        if run.has_enough_solutions()
            || !self.model.admits_within(&values, run.options.relax, self.tolerance)
        {
            return Offer::Infeasible;
        }
        let objective = self.model.objective_at(&values);
        if self.model.sign() * objective > self.cutoff {
            return Offer::NotBetter;
        }
        if let Some(refusal) = self.refusal(&values, run) {
            return refusal;
        }
        let solution = Solution { objective, values };
        self.pool.insert(&solution);
        run.record(solution, finder)
    }

    fn lazy_rows(&self, known: usize) -> Vec<LinearRow> {
        self.callbacks.rows[known..].iter().map(|row| row.sharpened(self.tolerance)).collect()
    }

    fn user_cuts(&mut self, point: &[f64], run: &mut Run) -> Vec<LinearRow> {
        let values = &point[..self.model.variable_count()];
        self.ask(false, values, run).unwrap_or_default()
    }

    fn take_proposals(&mut self, point: Option<&[f64]>, run: &mut Run) -> Option<Vec<f64>> {
        if self.callbacks.has_failed() {
            return None;
        }
        let found = point.and_then(|point| self.ask_heuristic(point, run));
        let submitted = self.callbacks.proposals.as_ref().map(Proposals::take).unwrap_or_default();
        let (complete, mut best) = (self.complete, None);
        for values in submitted.into_iter().chain(found) {
            if let Err(error) = self.model.check_values("solution", &values) {
                self.callbacks.bad_values = Some(error);
                run.stop.interrupt();
                break;
            }
            run.count("user.solutions", 1);
            let before = run.best_objective();
            let point = run.timed(Activity::Heuristics, |run| complete(&values, self, run));
            if run.best_objective() < before {
                (best, self.proposed) = (Some(point), Some(run.best_objective()));
            }
        }
        best
    }

    fn report(&mut self, run: &mut Run, report: &dyn Fn(&mut Run)) {
        report(run);
    }

    fn cluster(&mut self) -> Option<&mut dyn Cluster> {
        self.callbacks.cluster.as_deref_mut().map(|cluster| cluster as _)
    }

    fn checkpoints(&mut self) -> Option<&mut Writer> {
        self.checkpoints.as_mut()
    }

    fn definitions(&self) -> Vec<Option<Definition>> {
        (0..self.model.variable_count()).map(|column| Some(Definition::identity(column))).collect()
    }
}
