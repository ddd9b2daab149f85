//! Nodes where the LP offers no fractional column: its point is whole, or it has failed.
//!
//! Such a node is closed only on evidence. Until then some integer's domain is split, which always
//! makes progress.

use std::cmp::Ordering;

use cp_engine::Var;

use super::branching::Branch;
use super::scoring::least_gain;
use super::{Closed, Tree};
use crate::bridge::is_fixed;
use crate::control::Offer;
use crate::lp::LpStatus;
use crate::node::SearchState;
use crate::numerics::SparseView;
use crate::numerics::tolerance::LARGEST_EXACT_INTEGER;
use crate::problem::Margin;

/// For each column, how likely it is to be why `point` is no solution. The trigger of a violated
/// implication comes first, then a column of a violated row, then one that is not quite whole.
fn suspicion(state: &SearchState<'_, '_>, point: Option<&[f64]>) -> Vec<f64> {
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

impl Tree<'_, '_> {
    /// The LP's point is whole within the tolerance. The node is done only if that gives a solution
    /// as good as its bound: otherwise a big M has leaked, or an implication is violated.
    pub(super) fn integral_node(&mut self) -> Result<Branch, Closed> {
        let (bound, point) =
            (self.state.relaxation.bound(), self.state.relaxation.lp.values().to_vec());
        let offer = self.state.offer_lp_point("branching");
        let slack = if self.state.incumbent.has_step() { 0.0 } else { least_gain(bound) };
        let is_done = bound + slack > self.state.incumbent.pruning_bound()
            || self.state.bridge.fixed_share(&self.state.engine) == 1.0;
        if !offer.is_refused() && is_done {
            return Err(Closed::CutOff);
        }
        self.blind_branch(Some(&point))
    }

    /// A branch that shrinks the domain of the most suspect integer, and among equals the smallest.
    /// With all of them fixed, the node is one assignment.
    pub(super) fn blind_branch(&mut self, point: Option<&[f64]>) -> Result<Branch, Closed> {
        let state = &mut self.state;
        self.fractionals.clear();
        let suspicion = suspicion(state, point);
        let rank = |&(column, var): &(usize, Var)| {
            let (lower, upper) = state.engine.bounds(var);
            (suspicion[column], lower - upper)
        };
        let free =
            state.bridge.integers().iter().filter(|&&(_, var)| !is_fixed(&state.engine, var));
        let most_suspect =
            free.max_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal));
        let Some(&(column, var)) = most_suspect else { return Err(self.fixed_node()) };
        let (lower, upper) = state.engine.bounds(var);
        // Splitting at a whole value could peel a wide domain one value at a time, so it is halved.
        let (value, middle) = (point.map_or(0.0, |point| point[column]), lower.midpoint(upper));
        let value = if value.fract() == 0.0 && middle.is_finite() { middle } else { value };
        let value = value.floor().min(upper - 1.0).max(lower);
        let splits = [var.at_most(value as i64), var.at_least((value as i64).saturating_add(1))];
        if splits.iter().any(|&step| state.engine.is_true(step))
            || value.abs() > LARGEST_EXACT_INTEGER
        {
            return Err(Closed::Undecided);
        }
        Ok(Branch::blind(var, column, value))
    }

    /// A node whose integers are all fixed is decided by the check, after an LP for its reals.
    fn fixed_node(&mut self) -> Closed {
        let state = &mut self.state;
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
            point = match state.relaxation.complete(
                state.problem,
                &point,
                state.incumbent.pruning_bound(),
                state.run,
            ) {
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
        }
    }
}
