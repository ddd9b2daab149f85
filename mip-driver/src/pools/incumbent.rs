//! The best solution of one problem, and the cutoff that follows from it.
//!
//! Problems nest: a sub-MIP lies in a presolved problem, which stands for the user's model. A
//! point counts only once each of them has taken it, so nothing is pruned on the word of a point
//! that the user's model refuses.

use super::Caller;
use crate::control::{Offer, Run};
use crate::problem::{Margin, Problem};

/// Without a whole step between objective values, a better solution is better by this much, or by
/// `RELATIVE_IMPROVEMENT` of the objective if that is more. Both are below what the LP can resolve.
const ABSOLUTE_IMPROVEMENT: f64 = 1e-6;
const RELATIVE_IMPROVEMENT: f64 = 1e-9;

/// With a whole step, an LP bound prunes once it passes the cutoff by this share of the step.
const STEP_SHARE: f64 = 1e-3;

/// An improvement below this share of the objective is lost in its rounding.
const RESOLUTION: f64 = 8.0 * f64::EPSILON;

const EARLIER_GUIDES: usize = 4;

pub(crate) struct Incumbent<'a> {
    problem: &'a Problem,
    /// The best solution, or a good point from an enclosing problem that may not be feasible here.
    pub(crate) guide: Option<Vec<f64>>,
    /// The last few guides before this one, oldest first.
    pub(crate) earlier: Vec<Vec<f64>>,
    /// The name of the technique that made the last improvement.
    pub(crate) finder: &'static str,
    /// The number of improvements.
    pub(crate) count: u64,
    /// Whether 1-opt has yet to see the best solution.
    pub(crate) is_new: bool,
    cutoff: f64,
    step: Option<f64>,
    /// `ABSOLUTE_IMPROVEMENT`, scaled down for an objective of tiny costs.
    least_improvement: f64,
}

impl<'a> Incumbent<'a> {
    /// Only solutions with an objective of at most `cutoff` are wanted. From one problem to the next
    /// that is the [`pruning_bound`](Self::pruning_bound), since presolve may change the step.
    pub(crate) fn new(problem: &'a Problem, cutoff: f64) -> Self {
        let largest_cost = problem.costs.iter().fold(0.0, |largest: f64, c| largest.max(c.abs()));
        let least_improvement = ABSOLUTE_IMPROVEMENT * largest_cost.min(1.0);
        let (step, guide, is_new) = (problem.objective_step(), None, false);
        let unrounded = Self {
            problem,
            guide,
            earlier: Vec::new(),
            finder: "",
            count: 0,
            is_new,
            cutoff,
            step,
            least_improvement,
        };
        Self { cutoff: unrounded.round_down(cutoff), ..unrounded }
    }

    /// The cutoff for a search that is to beat this objective, which is infinite if there is none.
    pub(crate) fn cutoff_below(problem: &Problem, objective: f64) -> f64 {
        let mut incumbent = Incumbent::new(problem, f64::INFINITY);
        if objective.is_finite() {
            incumbent.beat(objective);
        }
        incumbent.pruning_bound()
    }

    /// The cutoff for a search that is to match this objective or beat it. It leaves so much room
    /// that no solution which misses the objective can prune one that meets it.
    pub(crate) fn cutoff_at(problem: &Problem, objective: f64) -> f64 {
        let Incumbent { step, least_improvement, .. } = Incumbent::new(problem, f64::INFINITY);
        let noise = 2.0 * least_improvement.max(RELATIVE_IMPROVEMENT * objective.abs());
        let room = step.map_or(noise, |step| noise.min(STEP_SHARE * step));
        objective + room.max(RESOLUTION * objective.abs().max(problem.offset.abs()))
    }

    /// The largest objective that is still wanted.
    pub(crate) fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// Whether the objective takes only multiples of a step.
    pub(crate) fn has_step(&self) -> bool {
        self.step.is_some()
    }

    /// Whether a solution near `bound` would count as no better than the incumbent.
    pub(crate) fn attains(&self, bound: f64) -> bool {
        let noise = self.least_improvement.max(RELATIVE_IMPROVEMENT * bound.abs());
        bound + if self.has_step() { 0.0 } else { noise } > self.pruning_bound()
    }

    /// A node whose bound is above this holds no wanted solution.
    pub(crate) fn pruning_bound(&self) -> f64 {
        self.cutoff + self.tolerance(self.cutoff)
    }

    /// The least objective that a solution can have if none is below `bound`.
    pub(crate) fn round_up(&self, bound: f64) -> f64 {
        let Some(step) = self.step.filter(|_| bound.is_finite()) else { return bound };
        let steps = ((bound - self.tolerance(bound) - self.problem.offset) / step).ceil();
        self.problem.offset + steps * step
    }

    /// Lowers the cutoff, so that only solutions better than `objective` are wanted.
    pub(crate) fn beat(&mut self, objective: f64) {
        let margin = match self.step {
            Some(step) => (RELATIVE_IMPROVEMENT * objective.abs())
                .max(ABSOLUTE_IMPROVEMENT * step)
                .min(step / 2.0),
            None => self.least_improvement.max(RELATIVE_IMPROVEMENT * objective.abs()),
        };
        let resolution = RESOLUTION * objective.abs().max(self.problem.offset.abs());
        self.cutoff = self.cutoff.min(self.round_down(objective - margin.max(resolution)));
    }

    /// Snaps the point, and makes it the incumbent if it is better and passes every check.
    pub(crate) fn offer(
        &mut self,
        point: &[f64],
        margin: Margin,
        finder: &'static str,
        caller: &mut dyn Caller,
        run: &mut Run,
    ) -> Offer {
        let mut point = point.to_vec();
        self.problem.snap(&mut point);
        let objective = self.problem.objective(&point);
        if objective > self.pruning_bound() {
            return Offer::NotBetter;
        }
        if !self.problem.admits(&point, margin) {
            return Offer::Infeasible;
        }
        let offer = caller.accept(&point, finder, run);
        if offer.is_refused() {
            return offer;
        }
        self.beat(objective);
        self.earlier.drain(..self.earlier.len().saturating_sub(EARLIER_GUIDES - 1));
        self.earlier.extend(self.guide.replace(point));
        (self.finder, self.is_new) = (finder, true);
        self.count += 1;
        Offer::Improved
    }

    fn round_down(&self, value: f64) -> f64 {
        let Some(step) = self.step.filter(|_| value.is_finite()) else { return value };
        self.problem.offset + ((value - self.problem.offset) / step).floor() * step
    }

    /// How far a computed objective near `value` may be from the multiple of the step that it means.
    fn tolerance(&self, value: f64) -> f64 {
        let size = value.abs().max(self.problem.offset.abs());
        let near = |step: f64| (STEP_SHARE * step + RELATIVE_IMPROVEMENT * size).min(step / 2.0);
        self.step.map_or(0.0, near)
    }
}
