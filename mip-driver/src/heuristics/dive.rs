//! Diving: rounding a fractional column, propagating and solving the LP again, until it is whole.
//!
//! This is one path down the tree, chosen for feasibility and not for the bound. Each failure is
//! learned from, so a dive that finds nothing still leaves conflicts behind.

use cp_engine::Bound;

use super::fixing::{Fixer, GaveUp};
use super::heuristic::{Applies, Heuristic, RootStage};
use super::rounding;
use crate::node::{Direction, Fractional, Halt, SearchState, Step, Worker};

/// A column that can be rounded for free is left for last by this much.
const FREE_PENALTY: f64 = 1e6;

/// A column this near to an integer goes that way, whatever its pseudocosts.
const CLEAR_DISTANCE: f64 = 0.3;

/// Keeps columns without a cost in the order of their lengths.
const LEAST_COST: f64 = 1e-6;

/// Roundings that together move the point by less than this share one LP, since they decide little.
const SMALL_MOVE: f64 = 0.3;

/// A dive may take so many times the work that was planned for it, after which the rest is rounded
/// with no LP, and may fail so often.
const LIMITS: (u64, u32) = (3, 10);
const LIMITS_WITHOUT_SOLUTION: (u64, u32) = (8, 30);

/// It may take as much again if at most one in this many of its fractional columns is left.
const NEARLY_DONE: usize = 4;

/// Within the planned work a dive rounds about this share of the fractional columns, and the LPs
/// make the others whole. Before one LP it rounds at most the second share.
const ROUNDED_SHARE: f64 = 0.5;
const LARGEST_BATCH_SHARE: f64 = 0.2;

pub(super) const FRACTIONAL_DIVE: Heuristic =
    Heuristic { at_root: &[RootStage::CostlyCuts, RootStage::LastLp], ..DIVE };
pub(super) const LOCKS_DIVE: Heuristic =
    Heuristic { share: 0.25, worker: || Box::new(Rule::Locks), ..DIVE };
pub(super) const VECTOR_LENGTH_DIVE: Heuristic =
    Heuristic { worker: || Box::new(Rule::VectorLength), ..DIVE };
pub(super) const PSEUDOCOST_DIVE: Heuristic =
    Heuristic { worker: || Box::new(Rule::Pseudocost), ..DIVE };
pub(super) const GUIDED_DIVE: Heuristic = Heuristic {
    applies: Applies::WithGuide,
    share: 1.0,
    worker: || Box::new(Rule::Guided),
    ..DIVE
};

const DIVE: Heuristic = Heuristic {
    counter: "heuristics.dives",
    is_enabled: |tuning| tuning.heuristics_dives,
    applies: Applies::Always,
    needs_lp: true,
    is_costly: false,
    at_root: &[],
    share: 0.5,
    worker: || Box::new(Rule::Fractional),
};

/// Which column to round, and which way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rule {
    /// The one nearest to an integer. A binary goes up, since ruling it out decides too little.
    Fractional,
    /// The one whose rounding endangers the fewest rows.
    Locks,
    /// The one with the clearest preference by pseudocosts.
    Pseudocost,
    /// The one that costs least for each row that it meets. It suits covering and partitioning.
    VectorLength,
    /// The one nearest to its value in the incumbent.
    Guided,
}

impl Rule {
    /// The direction, and a rank of which the least is chosen.
    fn judge(self, candidate: Fractional, state: &SearchState) -> (Direction, f64) {
        let Fractional { column, value, .. } = candidate;
        let nearest = Direction::up_if(candidate.fraction() >= 0.5);
        let [down, up] =
            Direction::BOTH.map(|direction| f64::from(state.locks.get(column, direction)));
        match (self, &state.incumbent.guide) {
            (Self::Guided, Some(guide)) => {
                (Direction::up_if(guide[column] > value), (guide[column] - value).abs())
            }
            (Self::Fractional, _) if state.problem.is_binary(column) => {
                (Direction::Up, Direction::Up.distance(candidate))
            }
            (Self::Fractional | Self::Guided, _) => (nearest, nearest.distance(candidate)),
            (Self::Locks, _) if down.min(up) == 0.0 => {
                let locked = Direction::up_if(up > 0.0);
                (locked, FREE_PENALTY + locked.distance(candidate))
            }
            (Self::Locks, _) => {
                let direction = if down == up { nearest } else { Direction::up_if(up < down) };
                (direction, down.min(up) + direction.distance(candidate))
            }
            (Self::Pseudocost, _) => {
                let [down, up] = state.pseudocosts.gains(candidate);
                let is_clear = nearest.distance(candidate) < CLEAR_DISTANCE;
                let direction = if is_clear { nearest } else { Direction::up_if(up <= down) };
                let (taken, avoided) =
                    if direction == Direction::Up { (up, down) } else { (down, up) };
                (direction, direction.distance(candidate).sqrt() * (1.0 + taken) / (1.0 + avoided))
            }
            (Self::VectorLength, _) => {
                let cost = state.problem.costs[column];
                let direction = Direction::up_if(cost >= 0.0);
                (
                    direction,
                    direction.distance(candidate) * (cost.abs() + LEAST_COST) / (1.0 + down + up),
                )
            }
        }
    }
}

impl Worker for Rule {
    fn step(&mut self, state: &mut SearchState, work: u64) -> Result<Step, Halt> {
        let mut last_point = Vec::new();
        state.tentatively(|state| dive(state, *self, work, &mut last_point).ok());
        if !last_point.is_empty() {
            state.offer_near_miss(last_point);
        }
        Ok(Step::Paused)
    }
}

/// While there is no solution, `last_point` is kept at the last optimum of the LP.
fn dive(
    state: &mut SearchState,
    rule: Rule,
    work: u64,
    last_point: &mut Vec<f64>,
) -> Result<(), GaveUp> {
    let start = state.work();
    let (overrun, failures) = if state.has_guide() { LIMITS } else { LIMITS_WITHOUT_SOLUTION };
    let (end, few) = (start + overrun * work, state.fractionals.len() / NEARLY_DONE);
    let mut fixer = Fixer::new(state, failures, end + overrun * work);
    let (mut solves, mut steps) = (0, Vec::new());
    while !state.fractionals.is_empty() {
        rounding::by_locks(state);
        if !state.has_solution() {
            state.relaxation.lp.values().clone_into(last_point);
        }
        if state.work() > end && state.fractionals.len() > few {
            if state.task.tuning.heuristics_fix_and_propagate {
                rounding::with_propagation(state, state.work() + work);
            }
            return Err(GaveUp);
        }
        steps.clear();
        steps.extend(state.fractionals.iter().map(|&candidate| {
            let (direction, rank) = rule.judge(candidate, state);
            (direction.bound(candidate), rank, direction.distance(candidate))
        }));
        steps.sort_by(|a, b| a.1.total_cmp(&b.1));
        let spent = state.work() - start;
        let solves_left = work.saturating_sub(spent) * solves / spent.max(1);
        let count = if solves == 0 { 1 } else { batch_size(steps.len(), solves_left) };
        let mut distance = 0.0;
        let small = steps.iter().take_while(|step| {
            distance += step.2;
            distance < SMALL_MOVE
        });
        let count = count.max(small.count());
        take_steps(state, &mut fixer, steps[..count].iter().map(|step| step.0))?;
        fixer.solve_or_backtrack(state)?;
        solves += 1;
    }
    state.offer_lp_point("diving");
    Ok(())
}

/// How many columns to round at once. A dive that runs out of work finds nothing, so one that
/// cannot afford an LP for each column hurries.
fn batch_size(fractional: usize, solves_left: u64) -> usize {
    let share = (ROUNDED_SHARE / (solves_left + 1) as f64).min(LARGEST_BATCH_SHARE);
    1 + (share * fractional as f64) as usize
}

/// Takes the steps that still decide something, up to the first that fails.
fn take_steps(
    state: &mut SearchState,
    fixer: &mut Fixer,
    steps: impl Iterator<Item = Bound>,
) -> Result<(), GaveUp> {
    for (place, step) in steps.enumerate() {
        let is_decided = state.engine.is_true(step) || state.engine.is_true(!step);
        if (place == 0 || !is_decided) && !fixer.assume(state, step)? {
            break;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::batch_size;

    #[test]
    fn a_dive_hurries_only_when_its_work_runs_short() {
        assert_eq!([1000, 9, 0].map(|solves_left| batch_size(100, solves_left)), [1, 6, 21]);
        assert_eq!(batch_size(1, 0), 1);
    }
}
