//! Sharing one budget of work among the heuristics, by their success.
//!
//! The budget is a share of all the work so far, and the share grows while heuristics keep finding
//! solutions. The next one to run is the one that has had the least work for each success.

use super::{Heuristic, RECURRING};
use crate::control::Tuning;

/// How much more than a failure one success entitles a heuristic to.
const SUCCESS_WEIGHT: f64 = 2.0;

/// What is left of a past success after each further call of any heuristic.
const FADING: f64 = 0.9;

/// The share of the integers that a neighbourhood fixes at first, its range, and its step.
const FIRST_FIXED_SHARE: f64 = 0.6;
const FIXED_SHARES: (f64, f64) = (0.3, 0.95);
const FIXED_SHARE_STEP: f64 = 0.08;

#[derive(Clone, Copy, Default)]
struct Account {
    work: u64,
    successes: f64,
}

pub(crate) struct Scheduler<'a> {
    tuning: &'a Tuning,
    may_nest: bool,
    /// In the order of `RECURRING`.
    accounts: [Account; RECURRING.len()],
    total: Account,
    /// The share of the integers that the next neighbourhood should fix.
    pub(crate) fixed_share: f64,
}

impl<'a> Scheduler<'a> {
    /// Without `may_nest`, the costly heuristics are left out.
    pub(crate) fn new(tuning: &'a Tuning, may_nest: bool) -> Self {
        let (accounts, total) = Default::default();
        Self { tuning, may_nest, accounts, total, fixed_share: FIRST_FIXED_SHARE }
    }

    pub(crate) fn allows(&self, heuristic: &Heuristic, has_guide: bool) -> bool {
        self.tuning.heuristics
            && (heuristic.is_enabled)(self.tuning)
            && (self.may_nest || !heuristic.is_costly)
            && heuristic.needs_guide.is_none_or(|needs_guide| needs_guide == has_guide)
    }

    /// The heuristic whose turn it is, if the budget allows one after `work` in all.
    pub(crate) fn next(&self, work: u64, has_guide: bool) -> Option<&'static Heuristic> {
        let share =
            self.tuning.heuristics_effort * (1.0 + self.total.successes + f64::from(!has_guide));
        self.neediest(has_guide).filter(|_| (self.total.work as f64) < share * work as f64)
    }

    /// The heuristic that has had the least work for what it is due.
    pub(crate) fn neediest(&self, has_guide: bool) -> Option<&'static Heuristic> {
        let claims = RECURRING.iter().zip(&self.accounts);
        let claims = claims.filter(|((heuristic, _), _)| self.allows(heuristic, has_guide));
        let served = claims.map(|(&(heuristic, due), account)| {
            (heuristic, account.work as f64 / (due * (1.0 + SUCCESS_WEIGHT * account.successes)))
        });
        served.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(heuristic, _)| heuristic)
    }

    pub(crate) fn record(&mut self, heuristic: &Heuristic, work: u64, has_improved: bool) {
        self.total.successes *= FADING;
        let place = RECURRING.iter().position(|entry| entry.0 == heuristic);
        for account in
            place.map(|place| &mut self.accounts[place]).into_iter().chain([&mut self.total])
        {
            account.work += work;
            account.successes += f64::from(has_improved);
        }
    }

    /// Makes the next neighbourhood larger if this one was searched to its end, and smaller if not.
    pub(crate) fn adapt(&mut self, was_exhausted: bool) {
        let step = if was_exhausted { -FIXED_SHARE_STEP } else { FIXED_SHARE_STEP };
        self.fixed_share = (self.fixed_share + step).clamp(FIXED_SHARES.0, FIXED_SHARES.1);
    }

    pub(crate) fn work(&self) -> u64 {
        self.total.work
    }
}
