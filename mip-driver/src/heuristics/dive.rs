//! Diving: rounding a fractional column, propagating and solving the LP again, until it is whole.
//!
//! This is one path down the tree, chosen for feasibility and not for the bound. Each failure is
//! learned from, so a dive that finds nothing still leaves conflicts behind.

use cp_engine::Bound;

use super::fixing::{Fixer, GaveUp};
use super::heuristic::{Call, Heuristic, Neighbourhood};
use super::locks::Locks;
use crate::lp::LpStatus;
use crate::node::{Direction, Fractional, SearchState};
use crate::problem::Problem;

/// A dive that fails this often has gone wrong early.
const MOST_FAILURES: u32 = 10;

/// A column that can be rounded for free is left for last by this much.
const FREE_PENALTY: f64 = 1e6;

/// A column this near to an integer goes that way, whatever its pseudocosts.
const CLEAR_DISTANCE: f64 = 0.3;

/// Keeps columns without a cost in the order of their lengths.
const LEAST_COST: f64 = 1e-6;

/// A problem is wide if it has more than this many columns for each row.
const WIDE: usize = 5;

/// A dive may take this many times the work that was planned for it.
const OVERRUN: u64 = 8;

/// Within the planned work a dive rounds about this share of the fractional columns, and the LPs
/// make the others whole. Before one LP it rounds at most the second share.
const ROUNDED_SHARE: f64 = 0.5;
const LARGEST_BATCH_SHARE: f64 = 0.2;

pub(crate) static FRACTIONAL_DIVE: Heuristic = DIVE;
pub(super) static LOCKS_DIVE: Heuristic =
    Heuristic { run: |state, call| run(state, Rule::Locks, call), ..DIVE };
pub(super) static PSEUDOCOST_DIVE: Heuristic =
    Heuristic { run: |state, call| run(state, Rule::Pseudocost, call), ..DIVE };
pub(super) static VECTOR_LENGTH_DIVE: Heuristic =
    Heuristic { run: |state, call| run(state, Rule::VectorLength, call), ..DIVE };
pub(super) static GUIDED_DIVE: Heuristic = Heuristic {
    needs_guide: Some(true),
    run: |state, call| run(state, Rule::Guided, call),
    ..DIVE
};

const DIVE: Heuristic = Heuristic {
    counter: "heuristics.dives",
    is_enabled: |tuning| tuning.heuristics_dives,
    needs_guide: None,
    is_costly: false,
    run: |state, call| run(state, Rule::Fractional, call),
};

/// Which column to round, and which way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rule {
    /// The one nearest to an integer. In a wide problem, where ruling a column out decides too
    /// little, the one nearest to the integer above.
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
    fn judge(
        self,
        candidate: Fractional,
        state: &SearchState<'_, '_>,
        locks: &Locks,
    ) -> (Direction, f64) {
        let Fractional { column, value } = candidate;
        let nearest = Direction::up_if(candidate.fraction() >= 0.5);
        let [down, up] = Direction::BOTH.map(|direction| f64::from(locks.get(column, direction)));
        match (self, &state.incumbent.guide) {
            (Self::Guided, Some(guide)) => {
                (Direction::up_if(guide[column] > value), (guide[column] - value).abs())
            }
            (Self::Fractional, _) if is_wide(state.problem) => {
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

fn is_wide(problem: &Problem) -> bool {
    problem.column_count() > WIDE * problem.row_count()
}

fn run(state: &mut SearchState<'_, '_>, rule: Rule, call: &Call<'_>) -> Option<Neighbourhood> {
    let (locks, planned_end) = (call.locks, call.end);
    let start = state.work();
    let end = start + OVERRUN * planned_end.saturating_sub(start);
    let mut fixer = Fixer::new(state, MOST_FAILURES, end);
    let (mut fractionals, mut steps) = (Vec::new(), Vec::new());
    for solves in 0.. {
        state.relaxation.fractionals(&state.bridge, &mut fractionals);
        if fractionals.is_empty() {
            state.offer_lp_point("diving");
            break;
        }
        super::rounding::by_locks(state, locks, &fractionals);
        steps.clear();
        steps.extend(fractionals.iter().filter_map(|&candidate| {
            let (direction, rank) = rule.judge(candidate, state, locks);
            Some((direction.bound(state.bridge.integer(candidate.column)?, candidate.value), rank))
        }));
        steps.sort_by(|a, b| a.1.total_cmp(&b.1));
        let solves_left =
            planned_end.saturating_sub(state.work()) * solves / (state.work() - start).max(1);
        let count = if solves == 0 { 1 } else { batch_size(steps.len(), solves_left) };
        let stepped = take_steps(state, &mut fixer, steps[..count].iter().map(|step| step.0));
        if stepped.and_then(|()| solve_or_turn(state, &mut fixer, end)).is_err() {
            break;
        }
    }
    None
}

/// How many columns to round at once. A dive that runs out of work finds nothing, so one that
/// cannot afford an LP for each column hurries.
fn batch_size(fractional: usize, solves_left: u64) -> usize {
    let share = (ROUNDED_SHARE / (solves_left + 1) as f64).min(LARGEST_BATCH_SHARE);
    1 + (share * fractional as f64) as usize
}

/// Takes the steps that still decide something, up to the first that fails.
fn take_steps(
    state: &mut SearchState<'_, '_>,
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

/// Solves the LP. While it fails, the last step is replaced by its opposite.
pub(super) fn solve_or_turn(
    state: &mut SearchState<'_, '_>,
    fixer: &mut Fixer,
    end: u64,
) -> Result<(), GaveUp> {
    loop {
        match state.solve_lp_until(end) {
            LpStatus::Optimal => return Ok(()),
            LpStatus::Infeasible | LpStatus::Cutoff => state.learn_from_lp(),
            _ => return Err(GaveUp),
        }
        let (depth, last) = (state.engine.path().len(), *state.engine.path().last().ok_or(GaveUp)?);
        fixer.step_back(state, depth)?;
        if state.engine.path().len() + 1 == depth && !state.engine.is_true(!last) {
            fixer.assume(state, !last)?;
        }
    }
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
