//! Sharing one budget of work among the heuristics, by their success.
//!
//! For each unit of the other workers' work the heuristics get
//! `effort · (1 + freshness + BOOST · need · hardness² · freshness³) / (1 + PACE_WEIGHT · pace)`.
//! *Freshness* is the share of the heuristics' work that came before the last improvement, *need*
//! grows with the gap, *hardness* with the work so far, and *pace* as the tree visibly nears its end.
//! On a hard model, a step that improves the incumbent by much also earns its work back.
//!
//! Each heuristic's part of that budget follows what it has lately gained for its work. At the root,
//! those that ask for a stage are queued there and run outside the budget.

use std::collections::VecDeque;

use crate::control::Activity;
use crate::heuristics::{self, Applies, HEURISTICS, Heuristic, RootStage};
use crate::node::{Halt, SearchState, Step, Worker};

/// One step may take this work, and a share of the main workers' so far.
const BASE_WORK: u64 = 20_000_000;
const WORK_SHARE: f64 = 0.15;

/// A step costs the budget at least this.
const LEAST_WORK: u64 = 200_000;

/// The largest multiple of the tuned effort that is added to the budget's rate.
const BOOST: f64 = 15.0;

/// A step that lowers the objective by the first share earns the budget so many times the work that
/// it was offered, and a smaller gain its part of that.
const LARGE_GAIN: f64 = 0.01;
const REWARD: f64 = 1.0;

/// Once there is a solution, the rate is divided by one plus this times the tree's pace.
const PACE_WEIGHT: f64 = 5.0;

/// Hardness reaches 1 at this work, so an easy model gets no boost.
pub(super) const WORK_OF_A_HARD_MODEL: f64 = 3e9;

/// Need reaches 1 at this relative gap.
const SMALL_GAP: f64 = 0.02;

/// The need while there is no solution.
const NEED_WITHOUT_SOLUTION: f64 = 1.5;

/// The CP search earns the heuristics one part in this many of what the main workers would.
const CP_DIVISOR: u64 = 4;

/// The budget forgets a debt beyond this.
const LARGEST_DEBT: f64 = 3e8;

/// A heuristic that has lately had this work skips its turns at the root, and waits for the budget.
const MUCH_WORK: f64 = 3e8;

/// The heuristic that gains most for its work is due this many times its share, on top of it.
const GAIN_WEIGHT: f64 = 8.0;

/// This share of a step is weighed before it is given. Otherwise each heuristic would have a first
/// turn before any had a second, whatever its share.
const WEIGHED_AHEAD: f64 = 0.2;

/// An improvement is worth the share of the gap that it closes, within this range.
const WORTH: (f64, f64) = (0.01, 0.1);

/// What is left of a heuristic's past gains and work after each of its steps.
const FADING: f64 = 0.8;

#[derive(Default)]
struct Account {
    /// It is made for its first step.
    worker: Option<Box<dyn Worker>>,
    is_finished: bool,
    /// Its work, weighed by what it was due at the time.
    served: f64,
    recent_gain: f64,
    recent_work: f64,
}

impl Account {
    fn yield_rate(&self) -> f64 {
        self.recent_gain / self.recent_work.max(1.0)
    }
}

/// Heuristics are known by their places in [`HEURISTICS`].
#[derive(Default)]
pub(super) struct Heuristics {
    accounts: [Account; HEURISTICS.len()],
    queue: VecDeque<usize>,
    /// The work that has been earned and not yet spent, and the others' work that has earned it.
    credit: f64,
    earning_work: u64,
    /// The number of incumbents, and the heuristics' work when the last of them came.
    last_improvement: (u64, u64),
    /// The work that another thread has done on this one's root.
    pub(super) inherited_work: u64,
}

impl Heuristics {
    /// Replaces the queue by the chosen ones of those that ask for this stage.
    pub(super) fn enqueue(&mut self, stage: RootStage, is_chosen: impl Fn(&Heuristic) -> bool) {
        let is_due =
            |&at: &usize| HEURISTICS[at].at_root.contains(&stage) && is_chosen(&HEURISTICS[at]);
        self.queue = (0..HEURISTICS.len()).filter(is_due).collect();
    }

    pub(super) fn has_queued(&self) -> bool {
        !self.queue.is_empty()
    }

    /// Runs the first queued one that can run, and says whether there was one. One that improves the
    /// incumbent that it starts from is queued again.
    pub(super) fn run_queued(&mut self, state: &mut SearchState) -> Result<bool, Halt> {
        while let Some(at) = self.queue.pop_front() {
            let is_cheap = self.accounts[at].recent_work < MUCH_WORK;
            if is_cheap && HEURISTICS[at].is_allowed(state) && can_start(at, state) {
                if self.run(at, state)? && HEURISTICS[at].applies == Applies::WithGuide {
                    self.queue.push_back(at);
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Runs the neediest ones while the budget allows, but starts none after `work`.
    pub(super) fn run_due(&mut self, state: &mut SearchState, work: u64) -> Result<(), Halt> {
        let end = state.work().saturating_add(work);
        let earning_work = earning_work(state);
        let earned = self.rate(state) * (earning_work - self.earning_work) as f64;
        (self.credit, self.earning_work) = (self.credit.max(-LARGEST_DEBT) + earned, earning_work);
        while self.credit > 0.0 && self.run_neediest(state)? && state.work() < end {}
        Ok(())
    }

    /// Runs one, whatever the budget, and says whether any could run.
    pub(super) fn run_neediest(&mut self, state: &mut SearchState) -> Result<bool, Halt> {
        self.neediest(state).map_or(Ok(false), |at| self.run(at, state).map(|_| true))
    }

    /// Gives up what the work so far has earned, since another thread has spent it.
    pub(super) fn forgo_credit(&mut self, state: &SearchState) {
        self.earning_work = earning_work(state);
    }

    /// The heuristics' work for each unit of the main workers'.
    fn rate(&mut self, state: &SearchState) -> f64 {
        if state.incumbent.count > self.last_improvement.0 {
            self.last_improvement = (state.incumbent.count, state.heuristic_work);
        }
        let [then, now] =
            [self.last_improvement.1, state.heuristic_work].map(|work| (work + BASE_WORK) as f64);
        // With no solution the need stays fresh, once there is an LP to start from.
        let is_fresh = !state.has_guide() && state.tree.has_solved_lp();
        let freshness = if is_fresh { 1.0 } else { then / now };
        let (cutoff, bound) = (state.incumbent.cutoff(), state.dual_bound());
        let need = match state.has_guide() && state.tree.has_solved_lp() {
            true => ((cutoff - bound).abs() / cutoff.abs().max(bound.abs()) / SMALL_GAP).min(1.0),
            false if state.has_guide() => 1.0,
            false => NEED_WITHOUT_SOLUTION,
        };
        let boost = BOOST * need * hardness(state).powi(2) * freshness.powi(3);
        let damping = 1.0 + PACE_WEIGHT * state.tree.pace * f64::from(state.has_guide());
        state.task.tuning.heuristics_effort * (1.0 + freshness + boost) / damping
    }

    /// The one that has had the least work for what it is due, of those that are ready.
    fn neediest(&mut self, state: &SearchState) -> Option<usize> {
        let has_lp = state.tree.has_solved_lp();
        let applies = |&at: &usize| {
            let heuristic = &HEURISTICS[at];
            let is_allowed = heuristic.is_allowed(state) && (has_lp || !heuristic.needs_lp);
            is_allowed && heuristic.share > 0.0 && !self.accounts[at].is_finished
        };
        let mut order: Vec<usize> = (0..HEURISTICS.len()).filter(applies).collect();
        let after_step = |at: usize| {
            self.accounts[at].served
                + WEIGHED_AHEAD * self.offer(state) as f64 / HEURISTICS[at].share
        };
        order.sort_by(|&a, &b| after_step(a).total_cmp(&after_step(b)));
        // Inactive heuristics keep pace with the active ones, or they would later take all the budget.
        let least = order.iter().map(|&at| self.accounts[at].served).reduce(f64::min)?;
        self.accounts.iter_mut().for_each(|account| account.served = account.served.max(least));
        order.into_iter().find(|&at| can_start(at, state))
    }

    /// The work that a step may take.
    fn offer(&self, state: &SearchState) -> u64 {
        let main_work = self.inherited_work + state.main_work();
        (BASE_WORK + (WORK_SHARE * main_work as f64) as u64).min(state.task.work / 4)
    }

    /// Gives it one step, and says whether that improved the incumbent.
    fn run(&mut self, at: usize, state: &mut SearchState) -> Result<bool, Halt> {
        let (before, count, cutoff) =
            (state.work(), state.incumbent.count, state.incumbent.cutoff());
        let work = self.offer(state);
        state.check_limits()?;
        state.run.count(HEURISTICS[at].counter, 1);
        let worker = self.accounts[at].worker.get_or_insert_with(HEURISTICS[at].worker);
        self.accounts[at].is_finished =
            state.timed(Activity::Heuristics, |state| worker.step(state, work))? == Step::Finished;
        heuristics::run_cheap(state);
        let (spent, has_improved) = (state.work() - before, state.incumbent.count > count);
        state.heuristic_work += spent;
        self.credit -= spent.max(LEAST_WORK) as f64;
        let relative_gain = (cutoff - state.incumbent.cutoff()) / cutoff.abs();
        if has_improved && state.has_guide() {
            let merit =
                if relative_gain.is_finite() { (relative_gain / LARGE_GAIN).min(1.0) } else { 1.0 };
            self.credit =
                self.credit.max(-LARGEST_DEBT) + REWARD * merit * hardness(state) * work as f64;
        }
        let closed =
            (cutoff - state.incumbent.cutoff()) / (cutoff - state.dual_bound()).min(cutoff.abs());
        let worth = if closed.is_finite() { closed.clamp(WORTH.0, WORTH.1) } else { WORTH.1 };
        let gain = f64::from(has_improved) * worth;
        // One that gives up at once has still had its turn.
        self.record(at, gain, spent.max(work / 100) as f64);
        Ok(has_improved)
    }

    fn record(&mut self, at: usize, gain: f64, work: f64) {
        let account = &mut self.accounts[at];
        account.recent_gain = FADING * account.recent_gain + gain;
        account.recent_work = FADING * account.recent_work + work;
        let rate = account.yield_rate();
        let best = self.accounts.iter().map(Account::yield_rate).fold(f64::MIN_POSITIVE, f64::max);
        self.accounts[at].served +=
            work / (HEURISTICS[at].share * (1.0 + GAIN_WEIGHT * rate / best));
    }
}

fn earning_work(state: &SearchState) -> u64 {
    state.main_work() + state.cp_work / CP_DIVISOR
}

fn hardness(state: &SearchState) -> f64 {
    ((state.work() - state.heuristic_work) as f64 / WORK_OF_A_HARD_MODEL).min(1.0)
}

fn can_start(at: usize, state: &SearchState) -> bool {
    !HEURISTICS[at].needs_lp || !state.fractionals.is_empty()
}
