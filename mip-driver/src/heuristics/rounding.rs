//! Rounding a fractional point.
//!
//! Where no row minds, a value can simply be rounded. Elsewhere the integers are fixed one by one
//! and propagation repairs the rest, which is much cheaper than a dive since it solves no LP on the
//! way. The analytic centre lies deep inside the relaxation, so a point between it and the LP's
//! vertex has room to be rounded in every direction.

use cp_engine::Var;

use super::fixing::Fixer;
use super::heuristic::{Applies, Heuristic, RootStage};
use crate::control::Offer;
use crate::node::{Direction, Fractional, Halt, SearchState, Step, Worker};

/// A rounding that fails this often is far from any solution.
const MOST_FAILURES: u32 = 20;

/// The centre's weights in the points that are tried.
const CENTRE_WEIGHTS: [f64; 4] = [0.1, 0.3, 0.6, 1.0];

pub(super) const FIX_AND_PROPAGATE: Heuristic = Heuristic {
    counter: "heuristics.fix_and_propagate",
    is_enabled: |tuning| tuning.heuristics_fix_and_propagate,
    applies: Applies::Always,
    needs_lp: true,
    is_costly: false,
    at_root: &[RootStage::FirstLp, RootStage::LastLp, RootStage::LastLpAfterRestart],
    share: 0.2,
    worker: || Box::new(Rounding(with_propagation)),
};

pub(super) const CENTRE_ROUNDING: Heuristic = Heuristic {
    counter: "heuristics.centre",
    is_enabled: |tuning| tuning.heuristics_centre,
    applies: Applies::WithoutSolution,
    needs_lp: true,
    is_costly: true,
    at_root: &[RootStage::LastLp],
    share: 0.0,
    worker: || Box::new(Rounding(from_centre)),
};

/// A way to round that ends when the search's work reaches its second argument.
struct Rounding(fn(&mut SearchState, u64) -> Option<Offer>);

impl Worker for Rounding {
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        let end = state.work() + work;
        state.tentatively(|state| self.0(state, end));
        Ok(Step::Paused)
    }
}

fn round(value: f64, direction: Direction) -> f64 {
    if direction == Direction::Up { value.ceil() } else { value.floor() }
}

pub(super) fn by_locks(state: &mut SearchState) {
    if !state.task.tuning.heuristics_rounding || state.fractionals.is_empty() {
        return;
    }
    let rounded = |&Fractional { column, value, .. }: &Fractional| {
        Some((column, round(value, state.locks.free_direction(column)?)))
    };
    if let Some(rounded) = state.fractionals.iter().map(rounded).collect::<Option<Vec<_>>>() {
        let mut point = state.relaxation.lp.values().to_vec();
        rounded.into_iter().for_each(|(column, value)| point[column] = value);
        state.offer(&point, "rounding");
    }
}

pub(super) fn with_propagation(state: &mut SearchState, end: u64) -> Option<Offer> {
    let mut point = state.relaxation.lp.values().to_vec();
    let mut order = decisive_first(state, &point);
    for &Fractional { column, value, .. } in &state.fractionals {
        point[column] = state.locks.free_direction(column).map_or(value, |free| round(value, free));
    }
    order.iter_mut().for_each(|(var, value)| *value = point[var.index()]);
    fix_and_offer(state, &order, "fix and propagate", end)
}

fn from_centre(state: &mut SearchState, end: u64) -> Option<Offer> {
    let vertex = state.relaxation.lp.values().to_vec();
    let centre =
        state.relaxation.lp.analytic_centre(end.saturating_sub(state.work()), &state.run.stop)?;
    let depth = state.engine.path().len();
    CENTRE_WEIGHTS.into_iter().find_map(|weight| {
        state.engine.retract_to(depth).ok()?;
        let point: Vec<f64> =
            vertex.iter().zip(&centre).map(|(v, c)| v + weight * (c - v)).collect();
        let offer = fix_and_offer(state, &decisive_first(state, &point), "centre rounding", end);
        offer.filter(|&offer| offer == Offer::Improved)
    })
}

/// The integers with their values. Those far above their lower bounds go first, since fixing them
/// implies the most; then those that are nearly whole.
fn decisive_first(state: &SearchState, point: &[f64]) -> Vec<(Var, f64)> {
    let mut order: Vec<_> =
        state.bridge.integers().iter().map(|&(j, var)| (var, point[j])).collect();
    let rank = |&(var, value): &(Var, f64)| {
        let doubt = (value - value.round()).abs();
        if value.round() > state.engine.bounds(var).0 { doubt } else { 1.0 + doubt }
    };
    order.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    order
}

fn fix_and_offer(
    state: &mut SearchState,
    order: &[(Var, f64)],
    finder: &'static str,
    end: u64,
) -> Option<Offer> {
    let point = Fixer::new(state, MOST_FAILURES, end).fix_all(state, order).ok()?;
    Some(state.complete(&point, finder))
}
