//! The searches that `auto` runs from the root, in slices. They share one engine, so each begins
//! with all that the others and the tree have learned.

use cp_engine::{Bound, Phase, Refuted, Restarts, Strategy};
use rand::Rng;
use rand::seq::SliceRandom;

use super::search::{Settings, counted, search};
use crate::bridge::is_fixed;
use crate::node::{Halt, LONGEST_SHARED_CONFLICT, SearchState, Step, Worker};

/// Closing a followed node of at most this many steps counts as a success.
const NEAR_THE_ROOT: usize = 4;

/// The conflicts that one neighbourhood may take.
const NEIGHBOURHOOD_CONFLICTS: u64 = 200;

/// The factor by which the free share of a neighbourhood grows or shrinks.
const NEIGHBOURHOOD_STEP: f64 = 1.15;

/// The least and the greatest share of a neighbourhood that is free, and of the gap that is assumed.
const FREE_SHARES: (f64, f64) = (0.01, 0.95);
const REACHES: (f64, f64) = (1e-6, 0.5);

/// With fewer values above their lower bounds, a neighbourhood is drawn from the other columns.
const FEWEST_CHOICES: usize = 4;

/// One stable slice in this many starts afresh from the hints, and aims at no incumbent.
const REPHASE_PERIOD: u32 = 3;

/// How much more than a failure one recent success entitles a search to, and how it fades.
const SUCCESS_WEIGHT: f64 = 3.0;
const FADING: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// Frequent restarts and saved phases, to prove that nothing better exists.
    Proof,
    /// Rare restarts and phases that aim at the incumbent, or at the longest assignment so far.
    Stable,
    /// Assumes an objective near the lower bound. That propagates hard, and either raises the bound
    /// or finds a very good solution.
    FromBelow,
    /// Assumes the incumbent's values for most variables.
    Neighbourhood,
    /// Assumes the first steps to the node that another thread's tree is at.
    Follow,
}

/// Each kind with how much of the work it is due.
const KINDS: [(Kind, f64); 5] = [
    (Kind::Stable, 2.0),
    (Kind::Proof, 3.0),
    (Kind::FromBelow, 1.5),
    (Kind::Neighbourhood, 1.0),
    (Kind::Follow, 0.5),
];

/// A portfolio's favourite kind is due this many times its usual work.
const FAVOUR: f64 = 8.0;

/// What is left of the past in the record of the searches, after each slice.
const RECORD_FADING: f64 = 0.8;

pub(crate) struct Portfolio {
    /// By kind, its work weighed by what it was due at the time, and its recent successes.
    accounts: [(f64, f64); KINDS.len()],
    /// By kind, how much of the work it is due.
    shares: [f64; KINDS.len()],
    /// The share of the integers that the next neighbourhood leaves free.
    free_share: f64,
    /// The share of the gap above the lower bound that the next search from below assumes.
    reach: f64,
    stable_slices: u32,
    /// The path of another thread's node, until it has been searched.
    pub(crate) followed: Vec<Bound>,
    /// Faded sums over the slices that searched with no assumption.
    pub(crate) glue: f64,
    pub(crate) conflicts: f64,
    /// The faded share of the slices that improved the incumbent or the bound.
    pub(crate) success: f64,
}

impl Default for Portfolio {
    fn default() -> Self {
        Self {
            accounts: Default::default(),
            shares: KINDS.map(|kind| kind.1),
            free_share: 0.3,
            reach: 0.25,
            stable_slices: 0,
            followed: Vec::new(),
            glue: 0.0,
            conflicts: 0.0,
            success: 0.0,
        }
    }
}

impl Worker for Portfolio {
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        counted(state, |state| self.run_slice(state, work)).map_err(|_| state.exhausted())?;
        Ok(Step::Paused)
    }
}

impl Portfolio {
    /// Gives most of the work to one kind of search. Consecutive numbers choose different kinds.
    pub(crate) fn favour(&mut self, number: usize) {
        self.shares[number % KINDS.len()] *= FAVOUR;
    }

    /// Runs the search whose turn it is for about `work`. Fails if nothing better is left at all.
    fn run_slice(&mut self, state: &mut SearchState, work: u64) -> Result<(), Refuted> {
        state.enter(&[])?;
        let turn = self.next_turn(state);
        let (before, start, count, bound) =
            (state.engine.statistics(), state.work(), state.incumbent.count, state.dual_bound());
        let settings = Settings { work, ..Settings::OPEN };
        let mut has_pruned = false;
        match KINDS[turn].0 {
            Kind::Follow => has_pruned = self.follow(state, start + work)?,
            Kind::Proof => search(state, Strategy::new(), settings)?,
            Kind::Stable => self.stable(state, settings)?,
            Kind::FromBelow => self.probe_objective(state, start + work)?,
            Kind::Neighbourhood => self.neighbourhoods(state, start + work)?,
        }
        let after = state.engine.statistics();
        let is_success = state.incumbent.count > count || state.dual_bound() > bound || has_pruned;
        self.success = RECORD_FADING * self.success + (1.0 - RECORD_FADING) * f64::from(is_success);
        if matches!(KINDS[turn].0, Kind::Proof | Kind::Stable) {
            self.glue = RECORD_FADING * self.glue + (after.glue - before.glue) as f64;
            self.conflicts =
                RECORD_FADING * self.conflicts + (after.conflicts - before.conflicts) as f64;
        }
        let (served, successes) = &mut self.accounts[turn];
        *successes = FADING * *successes + f64::from(is_success);
        // A slice that found nothing to do has still had its turn.
        *served += (state.work() - start).max(work) as f64
            / (self.shares[turn] * (1.0 + SUCCESS_WEIGHT * *successes));
        Ok(())
    }

    fn next_turn(&mut self, state: &SearchState) -> usize {
        let applies = |turn: &usize| match KINDS[*turn].0 {
            Kind::Proof | Kind::Stable => true,
            Kind::FromBelow => {
                state.dual_bound().is_finite()
                    && state.dual_bound() < state.incumbent.cutoff()
                    && state.problem.costs.iter().any(|&cost| cost != 0.0)
            }
            Kind::Neighbourhood => state.incumbent.guide.is_some(),
            Kind::Follow => !self.followed.is_empty(),
        };
        let served = |turn: &usize| self.accounts[*turn].0;
        let turn = (0..KINDS.len())
            .filter(applies)
            .min_by(|a, b| served(a).total_cmp(&served(b)))
            .unwrap_or(0);
        // Inactive searches keep pace with the active ones, or they would later take all the work.
        let least = served(&turn);
        self.accounts.iter_mut().for_each(|account| account.0 = account.0.max(least));
        turn
    }

    fn stable(&mut self, state: &mut SearchState, settings: Settings) -> Result<(), Refuted> {
        self.stable_slices += 1;
        if let Some(guide) = &state.incumbent.guide {
            state.bridge.hint(&mut state.engine, guide);
        }
        let starts_afresh = self.stable_slices.is_multiple_of(REPHASE_PERIOD);
        if starts_afresh {
            state.engine.rephase();
        }
        let phase = if starts_afresh || state.incumbent.guide.is_none() {
            Phase::Target
        } else {
            Phase::Hint
        };
        search(state, Strategy::new().restarts(Restarts::Rare).phase(phase), settings)
    }

    fn probe_objective(&mut self, state: &mut SearchState, end: u64) -> Result<(), Refuted> {
        while state.work() < end && state.run.limit_reached().is_none() {
            let (lower, cutoff) = (state.dual_bound(), state.incumbent.cutoff());
            let gap = if cutoff.is_finite() { cutoff - lower } else { lower.abs().max(1.0) };
            let Some(assumed) = state.bridge.objective_at_most(lower + self.reach * gap) else {
                break;
            };
            let settings = Settings { work: end - state.work(), ..Settings::OPEN };
            let result = state
                .engine
                .descend(assumed)
                .and_then(|()| search(state, Strategy::new(), settings));
            state.engine.retract_to(0)?;
            if result.is_ok() || state.dual_bound() <= lower {
                self.reach = (self.reach / 2.0).max(REACHES.0);
                break;
            }
            self.reach = (2.0 * self.reach).min(REACHES.1);
        }
        Ok(())
    }

    /// Searches below the followed node, and below its ancestors for as long as they are refuted.
    /// Says whether that has closed one near the root.
    fn follow(&mut self, state: &mut SearchState, end: u64) -> Result<bool, Refuted> {
        let mut path = std::mem::take(&mut self.followed);
        path.truncate(LONGEST_SHARED_CONFLICT);
        let mut closed = Vec::new();
        while !path.is_empty() && state.work() < end {
            let settings = Settings { work: end - state.work(), ..Settings::OPEN };
            let result = state
                .engine
                .switch_to(&path)
                .and_then(|()| search(state, Strategy::new(), settings));
            let Err(refuted) = result else { break };
            closed = path[..refuted.depth].iter().map(|&step| !step).collect();
            path.truncate(refuted.depth.saturating_sub(1));
        }
        let has_closed = !closed.is_empty() && state.engine.keep_conflict(&closed).is_ok();
        state.run.count("rapid.followed_and_closed", usize::from(has_closed));
        state.engine.switch_to(&[]).map(|()| has_closed && closed.len() <= NEAR_THE_ROOT)
    }

    fn neighbourhoods(&mut self, state: &mut SearchState, end: u64) -> Result<(), Refuted> {
        while state.work() < end && state.run.limit_reached().is_none() {
            let settings = Settings {
                conflicts: NEIGHBOURHOOD_CONFLICTS,
                work: end - state.work(),
                ..Settings::OPEN
            };
            self.assume_most(state)?;
            let is_exhausted = search(state, Strategy::new().phase(Phase::Hint), settings).is_err();
            let step = if is_exhausted { NEIGHBOURHOOD_STEP } else { NEIGHBOURHOOD_STEP.recip() };
            self.free_share = (self.free_share * step).clamp(FREE_SHARES.0, FREE_SHARES.1);
            state.engine.retract_to(0)?;
        }
        Ok(())
    }

    /// Assumes the incumbent's values until only the free share of the integers is left.
    fn assume_most(&self, state: &mut SearchState) -> Result<(), Refuted> {
        state.charge(30 * state.bridge.integers().len());
        let Some(guide) = &state.incumbent.guide else { return Ok(()) };
        state.bridge.hint(&mut state.engine, guide);
        let mut free = state.bridge.integers().to_vec();
        free.retain(|&(_, var)| !is_fixed(&state.engine, var));

        // Neighbouring columns tend to belong together, so a run of them is often what is freed.
        if state.random.random() {
            free.shuffle(&mut state.random);
        } else if !free.is_empty() {
            let start = state.random.random_range(0..free.len());
            free.rotate_left(start);
        }
        // A value above its lower bound usually stands for a choice, and implies the zeros around it.
        let (chosen, idle): (Vec<_>, Vec<_>) =
            free.into_iter().partition(|&(j, var)| guide[j] > state.engine.bounds(var).0);
        let order = if chosen.len() < FEWEST_CHOICES { idle } else { chosen };
        let count = ((1.0 - self.free_share) * order.len() as f64) as usize;
        let steps: Vec<Bound> = (order[..count].iter())
            .flat_map(|&(column, var)| {
                [var.at_least(guide[column] as i64), var.at_most(guide[column] as i64)]
            })
            .collect();
        let mut failures = 0;
        for step in steps {
            let is_open = !state.engine.is_true(step) && !state.engine.is_true(!step);
            if is_open && state.engine.descend(step).is_err() {
                state.retreat()?;
                failures += 1;
            }
            if failures > NEIGHBOURHOOD_CONFLICTS || state.run.stop.is_due() {
                break;
            }
        }
        Ok(())
    }
}
