//! Branching on a *set*: a long row in which at most one binary is 1.
//!
//! Making one member zero hardly changes the LP, which moves to the next. So the set is cut in two,
//! in the order of its columns and at the middle of the LP's values, and each child makes one half
//! zero. That pays where the order means something, such as time. Strong branching tells whether it
//! does: after each set that loses to its member, the pause before the next trial doubles.

use std::ops::ControlFlow::{Break, Continue};

use super::strong::StrongBranching;
use super::{Branch, Choice, Closed, Steps};
use crate::control::Backoff;
use crate::node::{Direction, Fractional, SearchState};
use crate::numerics::SparseView;

/// A set has at least this many members that are not fixed.
const FEWEST_MEMBERS: usize = 6;

/// Each half holds at least this much of the LP's values.
const LEAST_WEIGHT: f64 = 0.1;

/// In branchings.
const LONGEST_PAUSE: u32 = 200;

#[derive(Default)]
pub(super) struct SetBranching(Backoff<LONGEST_PAUSE>);

impl SetBranching {
    /// The choice that a set of the `candidate` leads to, if its gains are better than the column's.
    pub(super) fn challenge(
        &mut self,
        candidate: Fractional,
        is_better: impl Fn([f64; 2]) -> bool,
        strong: &mut StrongBranching,
        state: &mut SearchState,
    ) -> Result<Option<Choice>, Closed> {
        let tuning = &state.task.tuning;
        let is_allowed = tuning.branching_sets && tuning.branching_reliability > 0;
        if !is_allowed || !state.priorities.is_empty() || !self.0.is_due() {
            return Ok(None);
        }
        let mut choice = None;
        if let Some((steps, first)) = halves(candidate.column, state) {
            choice = match strong.try_both(state, &steps, None)? {
                Continue([gains, bounds]) => is_better(gains).then(|| {
                    state.run.count("branching.sets", 1);
                    Choice::Branch(Branch { candidate, steps, first, bounds, objective: None })
                }),
                Break(choice) => Some(choice),
            };
        }
        self.0.record(choice.is_some());
        Ok(choice)
    }
}

/// Of the column's longest set, the steps that keep its first half (down) or its second (up), and the
/// direction that keeps more of the LP's values.
fn halves(column: usize, state: &mut SearchState) -> Option<([Steps; 2], Direction)> {
    let problem = state.problem;
    let rows =
        problem.columns().line(column).iter().filter(|&(row, _)| problem.row_upper[row] == 1.0);
    let rows = rows.map(|(row, _)| problem.rows.line(row)).inspect(|row| state.charge(row.len()));
    let is_set = |row: &SparseView| row.iter().all(|(at, a)| a == 1.0 && problem.is_binary(at));
    let set = rows.filter(is_set).max_by_key(|row| row.len())?;
    let values = state.relaxation.lp.values();
    let mut members: Vec<usize> = set
        .iter()
        .map(|entry| entry.0)
        .filter(|&at| state.relaxation.lp.bounds(at).1 > 0.0)
        .collect();
    members.sort_unstable();
    let (middle, heavier) = split(&members.iter().map(|&at| values[at]).collect::<Vec<_>>())?;
    let (first, second) = members.split_at(middle);
    let zeros = |half: &[usize]| -> Option<Steps> {
        half.iter().map(|&at| Some(state.bridge.integer(at)?.at_most(0))).collect()
    };
    Some(([zeros(second)?, zeros(first)?], heavier))
}

/// For members with these values, the length of the first half and the direction that keeps more.
/// Both halves have weight, or a child would repeat its parent.
fn split(values: &[f64]) -> Option<(usize, Direction)> {
    // The sums must not fall, as they would at a value just below zero.
    let sums = values.iter().scan(0.0, |sum, value| {
        *sum += value.max(0.0);
        Some(*sum)
    });
    let sums: Vec<f64> = sums.collect();
    let total = *sums.last()?;
    let smaller = |sum: f64| sum.min(total - sum);
    let best = sums.iter().copied().max_by(|&a, &b| smaller(a).total_cmp(&smaller(b)))?;
    // The members at zero between the halves are shared out evenly.
    let ends = [sums.partition_point(|&s| s < best) + 1, sums.partition_point(|&s| s <= best)];
    (values.len() >= FEWEST_MEMBERS && smaller(best) >= LEAST_WEIGHT)
        .then(|| (ends[0].midpoint(ends[1]), Direction::up_if(2.0 * best < total)))
}

#[cfg(test)]
mod tests {
    use super::{Direction, split};

    #[test]
    fn the_members_at_zero_are_shared_out_evenly() {
        assert_eq!(split(&[0.6, 0.0, 0.0, 0.0, 0.0, 0.4]), Some((3, Direction::Down)));
        assert_eq!(split(&[0.95, 0.0, 0.0, 0.0, 0.0, 0.05]), None);
    }

    #[test]
    fn a_value_just_below_zero_leaves_no_half_without_weight() {
        for (first, noisy) in (0..4).flat_map(|first| (4..11).map(move |noisy| (first, noisy))) {
            let mut values = [0.0; 12];
            (values[first], values[noisy], values[11]) = (0.6, -1e-12, 0.4);
            assert!(split(&values).is_some_and(|(middle, _)| first < middle && middle <= 11));
        }
    }
}
