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
    let total: f64 = members.iter().map(|&at| values[at]).sum();
    let weights = members.iter().scan(0.0, |sum, &at| {
        *sum += values[at];
        Some(*sum)
    });
    let smaller = |weight: f64| weight.min(total - weight);
    let weights: Vec<f64> = weights.collect();
    let weight = weights.iter().copied().max_by(|&a, &b| smaller(a).total_cmp(&smaller(b)))?;
    if members.len() < FEWEST_MEMBERS || smaller(weight) < LEAST_WEIGHT {
        return None;
    }
    // The members at zero between the halves are shared out evenly.
    let ends =
        [weights.partition_point(|&w| w < weight) + 1, weights.partition_point(|&w| w <= weight)];
    let (first, second) = members.split_at(ends[0].midpoint(ends[1]));
    let zeros = |half: &[usize]| {
        half.iter().filter_map(|&at| Some(state.bridge.integer(at)?.at_most(0))).collect()
    };
    Some(([zeros(second), zeros(first)], Direction::up_if(2.0 * weight < total)))
}
