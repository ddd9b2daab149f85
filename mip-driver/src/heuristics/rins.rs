//! Neighbourhoods that the LP's point suggests.
//!
//! RENS fixes the integers that are whole in that point, and RINS those on which it agrees with the
//! incumbent. The fixings go through the engine, so a neighbourhood is never one that propagation
//! alone refutes.

use rand::Rng;
use rand::seq::SliceRandom;

use super::fixing::{Fixer, GaveUp};
use super::heuristic::{Applies, Heuristic, RootStage};
use super::neighbourhood::Neighbourhood;
use crate::bridge::is_fixed;
use crate::node::{Halt, SearchState, Step, Worker};
use crate::numerics::tolerance::INTEGRALITY;
use crate::problem::Problem;

const MOST_FAILURES: u32 = 10;

/// The fixed share is measured again after this share of the integers has been tried.
const BATCH_SHARE: f64 = 0.02;

/// When agreement does not fix enough, this share of the fractional columns is rounded before the
/// LP is solved again.
const ROUNDED_SHARE: f64 = 0.2;

/// A neighbourhood with less than this share of what was wanted fixed is too hard to try.
const LEAST_SHARE_OF_WANTED: f64 = 0.6;

/// Few columns beyond a basis matter to a good solution. So where the LP ranks them, the share to
/// leave free is taken of at most this many for each row.
const CORE_COLUMNS_PER_ROW: f64 = 12.0;

const FIRST_FREE_SHARE: f64 = 0.4;

/// The first neighbourhood is smaller if the work offered is not this many times the first LP's.
const LPS_IN_A_SEARCH: f64 = 2.0;

pub(super) const RENS: Heuristic = Heuristic {
    counter: "heuristics.rens",
    is_enabled: |tuning| tuning.heuristics_rens,
    applies: Applies::Always,
    needs_lp: true,
    is_costly: true,
    at_root: &[RootStage::LastLp],
    share: 2.0,
    worker: || Box::new(Induced(Kind::Rens, Neighbourhood::new(FIRST_FREE_SHARE))),
};

pub(super) const RINS: Heuristic = Heuristic {
    counter: "heuristics.rins",
    is_enabled: |tuning| tuning.heuristics_rins,
    applies: Applies::WithGuide,
    at_root: &[RootStage::LastLp, RootStage::LastLpAfterRestart],
    share: 6.0,
    worker: || Box::new(Induced(Kind::Rins, Neighbourhood::new(FIRST_FREE_SHARE))),
    ..RENS
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Rens,
    Rins,
}

struct Induced(Kind, Neighbourhood);

impl Worker for Induced {
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        let Self(kind, neighbourhood) = self;
        // The work of an LP grows about with the square of its size.
        let affordable = (work as f64 / (LPS_IN_A_SEARCH * state.tree.first_lp_work as f64)).sqrt();
        neighbourhood.start_within(affordable * FIRST_FREE_SHARE);
        let fixed_share = 1.0 - neighbourhood.free_share();
        if Neighbourhood::fits(state)
            && let Some(problem) = state.tentatively(|state| build(state, *kind, fixed_share, work))
        {
            let work = if state.has_guide() { work } else { 2 * work };
            neighbourhood.search(state, problem, work, ["rens", "rins"][*kind as usize]);
        }
        Ok(Step::Paused)
    }
}

/// The problem with about the `wanted` share of the integers fixed.
fn build(state: &mut SearchState, kind: Kind, wanted: f64, work: u64) -> Option<Problem> {
    let end = state.work() + work;
    // The share is taken of the integers that are free at the root.
    let path = state.engine.path().to_vec();
    state.engine.switch_to(&[]).ok()?;
    let at_root = state.bridge.fixed_share(&state.engine);
    let free = (1.0 - at_root) * state.bridge.integers().len() as f64;
    let core = (CORE_COLUMNS_PER_ROW * state.problem.row_count() as f64 / free).min(1.0);
    let narrowed = 1.0 - core * (1.0 - wanted);
    let share = |of_free: f64| at_root + of_free * (1.0 - at_root);
    if kind == Kind::Rens {
        state.engine.switch_to(&path).ok()?;
    }
    let mut fixer = Fixer::new(state, MOST_FAILURES, end);
    if fix_enough(state, &mut fixer, kind, share(narrowed)).is_err() {
        state.retreat().ok()?;
    }
    let is_small = state.bridge.fixed_share(&state.engine) >= share(LEAST_SHARE_OF_WANTED * wanted);
    is_small.then(|| state.subproblem())
}

fn fix_enough(
    state: &mut SearchState,
    fixer: &mut Fixer,
    kind: Kind,
    wanted: f64,
) -> Result<(), GaveUp> {
    loop {
        let mut targets = targets(state, kind);
        let batch = 1 + (BATCH_SHARE * state.bridge.integers().len() as f64) as usize;
        targets.shuffle(&mut state.random);
        // A large reduced cost says that the LP is sure of the value.
        let lp = &state.relaxation.lp;
        let sureness: Vec<f64> = lp
            .reduced_costs()
            .iter()
            .map(|cost| cost.abs() * state.random.random_range(0.5..2.0))
            .collect();
        targets.sort_by(|a, b| sureness[b.0.index()].total_cmp(&sureness[a.0.index()]));
        for batch in targets.chunks(batch) {
            if state.bridge.fixed_share(&state.engine) >= wanted {
                return Ok(());
            }
            batch.iter().try_for_each(|&(var, value)| fixer.fix(state, var, value))?;
        }
        if state.bridge.fixed_share(&state.engine) >= wanted || state.fractionals.is_empty() {
            return Ok(());
        }
        let guide = state.incumbent.guide.as_ref().filter(|_| kind != Kind::Rens);
        let target = |column: usize, value: f64| {
            guide.map_or(
                if state.problem.is_binary(column) { 1.0 } else { value.round() },
                |guide| guide[column],
            )
        };
        let mut rounded: Vec<_> =
            state.fractionals.iter().map(|f| (*f, target(f.column, f.value))).collect();
        rounded.sort_by(|a, b| (a.0.value - a.1).abs().total_cmp(&(b.0.value - b.1).abs()));
        for &(candidate, value) in &rounded[..=(ROUNDED_SHARE * rounded.len() as f64) as usize] {
            fixer.fix(state, candidate.var, value)?;
        }
        fixer.solve_or_backtrack(state)?;
    }
}

/// The unfixed integers that this kind of neighbourhood would fix, with their values.
fn targets(state: &SearchState, kind: Kind) -> Vec<(cp_engine::Var, f64)> {
    let values = state.relaxation.lp.values();
    let target = |column: usize| match (kind, &state.incumbent.guide) {
        (Kind::Rins, Some(guide)) => {
            Some(guide[column]).filter(|v| (v - values[column]).abs() <= INTEGRALITY)
        }
        _ => Some(values[column].round()).filter(|v| (v - values[column]).abs() <= INTEGRALITY),
    };
    let free = state.bridge.integers().iter().filter(|&&(_, var)| !is_fixed(&state.engine, var));
    free.filter_map(|&(column, var)| Some((var, target(column)?))).collect()
}
