//! The last check, against the model as the user gave it, and the way to the user's callbacks.
//!
//! Every search hands its solutions outward until they arrive here, so none can get past the lazy
//! rows, whoever found it. The rows are kept here, in the user's variables, for the whole solve:
//! each search fetches those that it has not seen, through its caller.

use hashbrown::HashSet;

use super::{Caller, SolutionPool};
use crate::control::{Activity, Offer, Point, Run};
use crate::model::{Model, ModelError, Relation, Solution};
use crate::problem::{LinearRow, Problem};

const NO_ROW_IS_VIOLATED: &str = "the callback for lazy rows returned rows, but none that its point \
    violates, so that point is accepted";

pub(crate) type RowCallback<'a> = Box<dyn FnMut(&Point<'_>) -> Vec<Relation> + 'a>;

#[derive(Default)]
pub(crate) struct Callbacks<'a> {
    pub(crate) lazy_rows: Option<RowCallback<'a>>,
    pub(crate) user_cuts: Option<RowCallback<'a>>,
}

pub(crate) struct SolutionChecker<'a, 'callbacks> {
    model: &'a Model,
    problem: &'a Problem,
    callbacks: Callbacks<'callbacks>,
    lazy_rows: Vec<LinearRow>,
    /// Of the lazy rows, so that a callback may return the same ones again and again.
    fingerprints: HashSet<u64>,
    has_warned: bool,
    pub(crate) pool: SolutionPool,
    /// What was wrong with a callback's row. No callback is called after that.
    pub(crate) fault: Option<ModelError>,
}

impl<'a, 'callbacks> SolutionChecker<'a, 'callbacks> {
    pub(crate) fn new(
        model: &'a Model,
        problem: &'a Problem,
        callbacks: Callbacks<'callbacks>,
        pool: SolutionPool,
    ) -> Self {
        let (lazy_rows, fingerprints, has_warned, fault) = Default::default();
        Self { model, problem, callbacks, lazy_rows, fingerprints, has_warned, pool, fault }
    }

    /// How many lazy rows have been returned, or `None` if there is no callback for them.
    pub(crate) fn lazy_row_count(&self) -> Option<usize> {
        self.callbacks.lazy_rows.as_ref().map(|_| self.lazy_rows.len())
    }

    /// Reports another optimal point in place of the best solution, if no callback would have to see it.
    pub(crate) fn exchange_best(&self, point: &[f64], run: &mut Run) {
        let mut values = point.to_vec();
        self.problem.snap(&mut values);
        if self.lazy_row_count().is_none() && self.model.admits(&values, run.options.relax) {
            run.best = Some(Solution { objective: self.model.objective_at(&values), values });
            run.raise_bound(f64::INFINITY);
        }
    }

    /// The checked rows that the callback for lazy rows, or else that for cuts, returns. A bad one
    /// ends the solve.
    fn ask(&mut self, is_lazy: bool, values: &[f64], run: &mut Run) -> Option<Vec<LinearRow>> {
        let Callbacks { lazy_rows, user_cuts } = &mut self.callbacks;
        let (callback, place) =
            if is_lazy { (lazy_rows, "lazy row") } else { (user_cuts, "user cut") };
        let callback = callback.as_mut().filter(|_| self.fault.is_none())?;
        let (objective, progress) = (self.model.objective_at(values), &run.progress());
        let point = Point { values, objective, progress };
        let relations = run.timed(Activity::Callbacks, |_| callback(&point));
        let rows = relations.into_iter().map(|relation| {
            let (lower, entries, upper) = self.model.checked(place, relation)?;
            Ok(LinearRow::new(lower, entries, upper))
        });
        let rows: Result<_, ModelError> = rows.collect();
        self.fault = rows.as_ref().err().cloned();
        if self.fault.is_some() {
            run.stop.interrupt();
        }
        rows.ok()
    }

    /// Holds values that satisfy the model against the lazy rows, old and new.
    fn refusal(&mut self, values: &[f64], run: &mut Run) -> Option<Offer> {
        let (model, relax) = (self.model, run.options.relax);
        let is_violated = |row: &LinearRow| !model.satisfies(row.ranged(), values, relax);
        self.lazy_row_count()?;
        if self.lazy_rows.iter().any(is_violated) {
            return Some(Offer::Excluded);
        }
        run.count("lazy.calls", 1);
        let rows = self.ask(true, values, run);
        let Some(rows) = rows.filter(|_| !run.options.interrupt.is_triggered()) else {
            return Some(Offer::Infeasible);
        };
        let is_excluded = rows.iter().any(is_violated);
        if !is_excluded && !rows.is_empty() && !std::mem::replace(&mut self.has_warned, true) {
            run.warn(NO_ROW_IS_VIOLATED);
        }
        for row in rows.into_iter().filter(|row| self.fingerprints.insert(row.fingerprint())) {
            run.count("lazy.rows", 1);
            self.lazy_rows.push(row);
        }
        is_excluded.then_some(Offer::Excluded)
    }
}

impl Caller for SolutionChecker<'_, '_> {
    fn accept(&mut self, point: &[f64], finder: &'static str, run: &mut Run) -> Offer {
        let mut values = point[..self.model.variable_count()].to_vec();
        self.problem.snap(&mut values);
        if !self.model.admits(&values, run.options.relax) {
            return Offer::Infeasible;
        }
        if let Some(refusal) = self.refusal(&values, run) {
            return refusal;
        }
        let solution = Solution { objective: self.model.objective_at(&values), values };
        self.pool.insert(&solution);
        run.record(solution, finder)
    }

    fn lazy_rows(&self, known: usize) -> Vec<LinearRow> {
        self.lazy_rows[known..].to_vec()
    }

    fn user_cuts(&mut self, point: &[f64], run: &mut Run) -> Vec<LinearRow> {
        let values = &point[..self.model.variable_count()];
        self.ask(false, values, run).unwrap_or_default()
    }

    fn report(&self, run: &mut Run, report: &dyn Fn(&mut Run)) {
        report(run);
    }
}
