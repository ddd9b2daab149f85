//! Dividing work among rivals, by how lately each has made progress.
//!
//! Each has a clock that advances by its work over its weight, and the one that is furthest behind
//! runs next. So none starves, and the turns depend on counted work alone.

/// The work for which a rival keeps most of its weight without any progress: some tens of
/// milliseconds, and more on a large model.
const TRIAL_WORK: f64 = 20e6;
const TRIAL_WORK_PER_VAR: f64 = 1e3;

/// The least that a step is charged, so that steps which do nothing still pass the turn on.
const LEAST_WORK: u64 = 100;

/// A weight while there is progress, and one after a long time without.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub(super) most: f64,
    pub(super) least: f64,
}

impl Share {
    pub(super) fn fixed(weight: f64) -> Self {
        Self { most: weight, least: weight }
    }
}

#[derive(Clone)]
struct Account {
    clock: f64,
    work: f64,
    work_at_progress: f64,
}

pub(super) struct Shares {
    accounts: Vec<Account>,
}

impl Shares {
    pub(super) fn new(rivals: usize, var_count: usize) -> Self {
        let work = TRIAL_WORK + TRIAL_WORK_PER_VAR * var_count as f64;
        Self { accounts: vec![Account { clock: 0.0, work, work_at_progress: work }; rivals] }
    }

    /// The ready rival that is furthest behind; the first if none is ready. The others save up no
    /// time while they wait.
    pub(super) fn next(&mut self, is_ready: impl Fn(usize) -> bool) -> usize {
        let clock = |index: usize| self.accounts[index].clock;
        let ready = (0..self.accounts.len()).filter(|&index| is_ready(index));
        let next = ready.min_by(|&a, &b| clock(a).total_cmp(&clock(b))).unwrap_or(0);
        let now = clock(next);
        self.accounts.iter_mut().for_each(|account| account.clock = account.clock.max(now));
        next
    }

    /// The weight falls to a quarter each time that a rival's work doubles without progress.
    pub(super) fn charge(&mut self, index: usize, share: Share, work: u64, has_progressed: bool) {
        let (account, work) = (&mut self.accounts[index], work.max(LEAST_WORK) as f64);
        account.work += work;
        if has_progressed {
            account.work_at_progress = account.work;
        }
        let freshness = account.work_at_progress / account.work;
        account.clock += work / (share.most * freshness * freshness).max(share.least);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rival_without_progress_falls_to_its_least_share_and_no_lower() {
        let mut shares = Shares::new(2, 0);
        let mut turns = [0; 2];
        for _ in 0..11_000 {
            let index = shares.next(|_| true);
            shares.charge(index, Share { most: 1.0, least: 0.1 }, 10_000_000, index == 0);
            turns[index] += 1;
        }
        assert!((1_000..1_010).contains(&turns[1]), "{turns:?}");
    }
}
