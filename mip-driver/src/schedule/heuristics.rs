//! Sharing one budget of work among the heuristics, by their success.
//!
//! The budget is a share of all the work so far, and the share grows while heuristics keep finding
//! solutions. The next one to run is the one that has had the least work for each success. At the
//! root, those that ask for a stage are queued there and run whatever the budget.

use std::collections::VecDeque;

use crate::control::Activity;
use crate::heuristics::{self, Applies, HEURISTICS, Heuristic, RootStage};
use crate::node::{Halt, SearchState, Step, Worker};

/// One step may take this work, and a share of the main workers' so far.
const BASE_WORK: u64 = 20_000_000;
const WORK_SHARE: f64 = 0.15;

/// How much more than a failure one success entitles a heuristic to.
const SUCCESS_WEIGHT: f64 = 2.0;

/// What is left of a past success after each further step of any heuristic.
const FADING: f64 = 0.9;

#[derive(Default)]
struct Account {
    /// It is made for its first step.
    worker: Option<Box<dyn Worker>>,
    is_finished: bool,
    work: u64,
    successes: f64,
}

/// Heuristics are known by their places in [`HEURISTICS`].
#[derive(Default)]
pub(super) struct Heuristics {
    accounts: [Account; HEURISTICS.len()],
    queue: VecDeque<usize>,
    recent_successes: f64,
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

    pub(super) fn enqueue_neediest(&mut self, state: &SearchState) {
        if self.queue.is_empty() {
            self.queue.extend(self.neediest(state));
        }
    }

    pub(super) fn has_queued(&self) -> bool {
        !self.queue.is_empty()
    }

    /// Runs the first queued one that can run, and says whether there was one. One that improves the
    /// incumbent that it starts from is queued again.
    pub(super) fn run_queued(&mut self, state: &mut SearchState) -> Result<bool, Halt> {
        while let Some(at) = self.queue.pop_front() {
            if HEURISTICS[at].is_allowed(state) && can_start(at, state) {
                if self.run(at, state)? && HEURISTICS[at].applies == Applies::WithGuide {
                    self.queue.push_back(at);
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Runs the neediest one, if the budget allows one.
    pub(super) fn run_if_due(&mut self, state: &mut SearchState) -> Result<(), Halt> {
        let eagerness = 1.0 + self.recent_successes + f64::from(!state.has_guide());
        let budget =
            state.task.tuning.heuristics_effort * eagerness * (state.work() - state.cp_work) as f64;
        if (state.heuristic_work as f64) < budget
            && let Some(at) = self.neediest(state).filter(|&at| can_start(at, state))
        {
            self.run(at, state)?;
        }
        Ok(())
    }

    /// The one that has had the least work for what it is due.
    fn neediest(&self, state: &SearchState) -> Option<usize> {
        let has_lp = state.tree.degeneracy.is_some();
        let served = HEURISTICS.iter().zip(&self.accounts).enumerate().filter_map(
            |(at, (heuristic, account))| {
                let due = heuristic.share * (1.0 + SUCCESS_WEIGHT * account.successes);
                let may_run = !account.is_finished
                    && heuristic.is_allowed(state)
                    && (has_lp || !heuristic.needs_lp);
                (may_run && due > 0.0).then(|| (at, account.work as f64 / due))
            },
        );
        served.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| at)
    }

    /// Gives it one step, and says whether that improved the incumbent.
    fn run(&mut self, at: usize, state: &mut SearchState) -> Result<bool, Halt> {
        let (before, count, account) =
            (state.work(), state.incumbent.count, &mut self.accounts[at]);
        let main_work = self.inherited_work + before - state.cp_work - state.heuristic_work;
        let work = (BASE_WORK + (WORK_SHARE * main_work as f64) as u64).min(state.task.work / 4);
        state.check_limits()?;
        state.run.count(HEURISTICS[at].counter, 1);
        let worker = account.worker.get_or_insert_with(HEURISTICS[at].worker);
        account.is_finished =
            state.timed(Activity::Heuristics, |state| worker.step(state, work))? == Step::Finished;
        heuristics::run_cheap(state);
        let (spent, has_improved) = (state.work() - before, state.incumbent.count > count);
        // One that gives up at once has still had its turn.
        account.work += spent.max(work / 100);
        account.successes += f64::from(has_improved);
        state.heuristic_work += spent;
        self.recent_successes = FADING * self.recent_successes + f64::from(has_improved);
        Ok(has_improved)
    }
}

fn can_start(at: usize, state: &SearchState) -> bool {
    !HEURISTICS[at].needs_lp || !state.fractionals.is_empty()
}
