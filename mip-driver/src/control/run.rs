//! What all the searches of one solve share: the options, the clock, the counts and the log.

use std::time::Duration;

use super::outcome::relative_gap;
use super::statistics::Stopwatch;
use super::{Activity, Event, Options, Progress, Statistics, Status, Stop};
use crate::model::Solution;

const PROGRESS_INTERVAL: Duration = Duration::from_secs(1);

/// An objective value may miss the target by this share, which is the rounding of its sum.
const TARGET_ROUNDING: f64 = 1e-15;

/// What became of a point that was offered as a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Offer {
    Improved,
    /// The point is no better than the incumbent, and may not have been checked.
    NotBetter,
    /// The point fails a check, perhaps only through rounding errors.
    Infeasible,
    /// The point satisfies the model, but not a lazy row.
    Excluded,
    /// The point is on its way to the coordinator, which alone can ask for lazy rows.
    Deferred,
}

impl Offer {
    pub(crate) fn is_refused(self) -> bool {
        matches!(self, Self::Infeasible | Self::Excluded | Self::Deferred)
    }
}

pub(crate) struct Run<'a> {
    pub(crate) options: &'a Options,
    pub(crate) stop: Stop,
    pub(crate) statistics: Statistics,
    pub(crate) best: Option<Solution>,
    /// How many times `best` has been improved.
    improvements: u64,
    pub(crate) open_nodes: u64,
    /// The message of a worker thread's panic, which has ended the run.
    pub(crate) panic: Option<String>,
    stopwatch: Stopwatch,
    /// A lower bound on the objective as the solver minimises it.
    bound: f64,
    /// The factor from the user's objective to the solver's.
    sign: f64,
    next_progress: Duration,
    observer: &'a mut dyn FnMut(Event<'_>),
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        options: &'a Options,
        sign: f64,
        observer: &'a mut dyn FnMut(Event<'_>),
    ) -> Self {
        Self {
            options,
            stopwatch: Stopwatch::start(),
            stop: options.start_clock(),
            statistics: Statistics::default(),
            best: None,
            improvements: 0,
            open_nodes: 0,
            panic: None,
            bound: f64::NEG_INFINITY,
            sign,
            next_progress: PROGRESS_INTERVAL,
            observer,
        }
    }

    pub(crate) fn count(&mut self, technique: &'static str, amount: usize) {
        if amount > 0 {
            *self.statistics.counters.entry(technique).or_default() += amount as u64;
        }
    }

    /// Charges the time and work from now on to the activity, and returns what to pass to
    /// [`Self::end`]. One that is under way keeps the clock, unless the user's code interrupts it.
    pub(crate) fn begin(&mut self, activity: Activity) -> Activity {
        let previous = self.stopwatch.activity;
        if previous == Activity::Other || activity == Activity::Callbacks {
            self.stopwatch.switch_to(activity, self.stop.clock.now());
        }
        previous
    }

    pub(crate) fn end(&mut self, previous: Activity) {
        self.stopwatch.switch_to(previous, self.stop.clock.now());
    }

    /// Charges the time and work of a step to the activity.
    pub(crate) fn timed<T>(&mut self, activity: Activity, step: impl FnOnce(&mut Self) -> T) -> T {
        let previous = self.begin(activity);
        let result = step(self);
        self.end(previous);
        result
    }

    /// The statistics, with the times up to now.
    pub(crate) fn final_statistics(&self) -> Statistics {
        let mut statistics = self.statistics.clone();
        self.stopwatch.read_into(&mut statistics, self.stop.clock.now());
        statistics.counters.insert("clock.ticks", self.stop.clock.ticks());
        statistics
    }

    pub(crate) fn note(&mut self, text: &str) {
        (self.observer)(Event::Note(text));
    }

    pub(crate) fn warn(&mut self, text: &str) {
        (self.observer)(Event::Warning(text));
    }

    /// The best solution's objective as the solver minimises it; infinite if there is none.
    pub(crate) fn best_objective(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| self.sign * best.objective)
    }

    /// Keeps and announces a checked solution if it is the best so far.
    pub(crate) fn record(&mut self, solution: Solution, finder: &str) -> Offer {
        if self.sign * solution.objective < self.best_objective() {
            let progress = Progress { objective: Some(solution.objective), ..self.progress() };
            (self.observer)(Event::Incumbent { solution: &solution, finder, progress: &progress });
            let shortfall = |target: f64| self.sign * (solution.objective - target);
            let is_met = |target: f64| shortfall(target) <= TARGET_ROUNDING * target.abs();
            self.improvements += 1;
            if self.options.target.is_some_and(is_met) {
                self.stop.reach_goal(Status::TargetReached);
            } else if self.has_enough_solutions() {
                self.stop.reach_goal(Status::SolutionLimit);
            }
            self.best = Some(solution);
            Offer::Improved
        } else {
            Offer::NotBetter
        }
    }

    pub(crate) fn has_enough_solutions(&self) -> bool {
        self.options.solution_limit.is_some_and(|limit| self.improvements >= limit)
    }

    /// Notes that no solution better than the best, or else within the user's cutoff, is below `bound`.
    pub(crate) fn raise_bound(&mut self, bound: f64) {
        let cutoff = self.options.cutoff.filter(|_| self.best.is_none());
        let wanted = cutoff.map_or(self.best_objective(), |cutoff| self.sign * cutoff);
        self.bound = self.bound.max(bound.min(wanted));
    }

    /// No solution is below this, as the solver minimises it, unless the search has been wrong.
    pub(crate) fn proved_bound(&self) -> f64 {
        self.bound
    }

    pub(crate) fn withdraw_bound(&mut self) {
        self.bound = f64::NEG_INFINITY;
    }

    /// The bound in the user's sense.
    pub(crate) fn bound(&self) -> Option<f64> {
        Some(self.sign * self.bound.min(self.best_objective()) + 0.0).filter(|b| b.is_finite())
    }

    pub(crate) fn report_progress_if_due(&mut self) {
        if self.stop.elapsed() >= self.next_progress {
            self.report_progress();
        }
    }

    pub(crate) fn report_progress(&mut self) {
        let progress = self.progress();
        self.next_progress = progress.time + PROGRESS_INTERVAL;
        (self.observer)(Event::Progress(&progress));
    }

    /// The limit of the whole solve that has been reached, if any.
    pub(crate) fn limit_reached(&self) -> Option<Status> {
        let is_within_gap = |(best, bound): (&Solution, f64)| {
            best.objective != bound
                && (relative_gap(best.objective, bound) <= self.options.gap
                    || (best.objective - bound).abs() <= self.options.absolute_gap)
        };
        if self.best.as_ref().zip(self.bound()).is_some_and(is_within_gap) {
            Some(Status::GapLimit)
        } else {
            self.stop.reason()
        }
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress {
            time: self.stop.elapsed(),
            nodes: self.statistics.nodes,
            open_nodes: self.open_nodes,
            lp_iterations: self.statistics.lp_iterations,
            objective: self.best.as_ref().map(Solution::objective),
            bound: self.bound(),
        }
    }
}
