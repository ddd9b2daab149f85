//! Nodes where the LP offers no fractional column: its point is whole, it is unbounded, or it has
//! failed.
//!
//! Such a node is closed only on evidence. Until then some integer's domain is split, which always
//! makes progress.

use std::cmp::Ordering;

use cp_engine::Var;

use super::{Branch, Closed, UNPROVED, steps_on};
use crate::bridge::is_fixed;
use crate::control::{End, Offer};
use crate::lp::{Limits, LpStatus};
use crate::node::{Direction, Fractional, Halt, Job, SearchState, WarmStart, solve_sub_mip};
use crate::numerics::SparseView;
use crate::numerics::tolerance::LARGEST_EXACT_INTEGER;
use crate::problem::{Implication, Margin, Problem};

/// Closes the node whose LP has ended with this status, or finds a branch.
pub(super) fn branch(state: &mut SearchState, status: LpStatus) -> Result<Branch, Closed> {
    match status {
        LpStatus::Optimal => integral_node(state),
        LpStatus::Unbounded => unbounded_node(state),
        _ => split(state, None),
    }
}

/// Once no implication is left that could block the LP's ray, the model is unbounded if the node has
/// any solution at all, since its data are rational.
fn unbounded_node(state: &mut SearchState) -> Result<Branch, Closed> {
    let is_open =
        |trigger| state.bridge.integer(trigger).is_some_and(|var| !is_fixed(&state.engine, var));
    let could_block = |implication: &Implication| {
        state.relaxation.lp.ray()[implication.column] != 0.0 && is_open(implication.trigger)
    };
    if state.problem.implications.iter().any(could_block) {
        return split(state, None);
    }
    if state.caller.proxy().is_some() {
        return Err(Closed::Deferred);
    }
    let problem = Problem { costs: vec![0.0; state.problem.column_count()], ..state.subproblem() };
    let job = Job { problem, task: state.task.side_search(), warm_start: WarmStart::default() };
    Err(match solve_sub_mip(state, job, None) {
        (_, true) => Closed::Halted(Halt::Ended(End::Unbounded)),
        (End::Exhausted | End::Infeasible, _) => Closed::Infeasible,
        (End::Unbounded | End::Undecided, _) => Closed::Undecided,
        (End::Limit(status), _) => status.into(),
    })
}

/// The LP's point is whole within the tolerance. The node is done only if that gives a solution
/// as good as its bound: otherwise a big M has leaked, or an implication is violated.
fn integral_node(state: &mut SearchState) -> Result<Branch, Closed> {
    let (bound, point) = (state.relaxation.bound(), state.relaxation.lp.values().to_vec());
    let offer = state.offer_lp_point("branching");
    if offer == Offer::Deferred {
        return Err(Closed::Deferred);
    }
    let is_done = state.incumbent.attains(bound) || state.bridge.fixed_share(&state.engine) == 1.0;
    if !offer.is_refused() && is_done {
        return Err(Closed::CutOff);
    }
    split(state, Some(&point))
}

/// A branch that shrinks the domain of the most suspect integer, and among equals the smallest.
/// With all of them fixed, the node is one assignment.
fn split(state: &mut SearchState, point: Option<&[f64]>) -> Result<Branch, Closed> {
    let suspicion = suspicion(state, point);
    let rank = |&(column, var): &(usize, Var)| {
        let (lower, upper) = state.engine.bounds(var);
        (suspicion[column], lower - upper)
    };
    let free = state.bridge.integers().iter().filter(|&&(_, var)| !is_fixed(&state.engine, var));
    let most_suspect = free.max_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal));
    let Some(&(column, var)) = most_suspect else { return Err(fixed_node(state)) };
    let (lower, upper) = state.engine.bounds(var);
    // Splitting at a whole value could peel a wide domain one value at a time, so it is halved.
    let (value, middle) = (point.map_or(0.0, |point| point[column]), lower.midpoint(upper));
    let value = if value.fract() == 0.0 && middle.is_finite() { middle } else { value };
    let value = value.floor().min(upper - 1.0).max(lower);
    let splits = [var.at_most(value as i64), var.at_least((value as i64).saturating_add(1))];
    if splits.iter().any(|&step| state.engine.is_true(step)) || value.abs() > LARGEST_EXACT_INTEGER
    {
        return Err(Closed::Undecided);
    }
    let candidate = Fractional { column, var, value };
    Ok(Branch {
        candidate,
        steps: steps_on(candidate),
        first: Direction::Down,
        bounds: UNPROVED,
        objective: None,
    })
}

/// A node whose integers are all fixed is decided by the check, after an LP for its reals.
fn fixed_node(state: &mut SearchState) -> Closed {
    let (mut point, _) = state.bounds(|var| state.engine.bounds(var));
    if state
        .bridge
        .integers()
        .iter()
        .any(|&(column, _)| point[column].abs() > LARGEST_EXACT_INTEGER)
    {
        return Closed::Undecided;
    }
    if state.bridge.has_reals() {
        let limits = Limits { cutoff: state.incumbent.pruning_bound(), ..Limits::default() };
        point = match state.relaxation.complete(state.problem, &point, limits, state.run) {
            Ok(completed) => completed,
            Err(LpStatus::Infeasible) => return Closed::Infeasible,
            Err(LpStatus::Cutoff) => return Closed::CutOff,
            Err(_) => return Closed::Undecided,
        };
    } else if !state.problem.admits(&point, Margin::Reported) {
        return Closed::Infeasible;
    }
    match state.offer_within(&point, Margin::Reported, "branching") {
        Offer::Improved | Offer::NotBetter => Closed::CutOff,
        Offer::Excluded if !state.bridge.has_reals() => Closed::Infeasible,
        Offer::Excluded | Offer::Infeasible => Closed::Undecided,
        Offer::Deferred => Closed::Deferred,
    }
}

/// For each column, how likely it is to be why `point` is no solution. The trigger of a violated
/// implication comes first, then a column of a violated row, then one that is not quite whole.
fn suspicion(state: &SearchState, point: Option<&[f64]>) -> Vec<f64> {
    let problem = state.problem;
    let mut suspicion = vec![0.0; problem.column_count()];
    if let Some(point) = point {
        let mut snapped = point.to_vec();
        problem.snap(&mut snapped);
        for (column, _) in state.violated_rows(&snapped).flat_map(SparseView::iter) {
            suspicion[column] = 1.0;
        }
        for (suspicion, value) in suspicion.iter_mut().zip(point) {
            *suspicion += (value - value.round()).abs();
        }
    }
    for implication in &problem.implications {
        if point.is_none_or(|point| !implication.holds(point)) {
            suspicion[implication.trigger] = f64::INFINITY;
        }
    }
    suspicion
}
