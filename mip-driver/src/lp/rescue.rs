//! What to try when the simplex gets into numerical trouble, cheapest first.
//!
//! Stricter pivoting from the same basis, then from the slack basis, then an interior point. The
//! simplex starts once more from a basis near that point. If that fails too, the point itself is the
//! answer, provided that it passes the checks that any other would.

use super::interior::{Answer, Claim, RESCUE_TOLERANCE};
use super::simplex::{Budget, Place, Stale};
use super::sparse::dot;
use super::{LastSolve, Lp, LpStatus};
use crate::control::Stop;
use crate::numerics::tolerance;

/// The relative gap between an interior point and its dual bound that still counts as optimal.
const LARGEST_GAP: f64 = 1e-7;

impl Lp {
    pub(super) fn rescue(&mut self, budget: Budget) -> LpStatus {
        self.simplex.is_careful = true;
        self.simplex.state.invalidate(Stale::Factors);
        let mut status = self.attempt(budget);
        if status == LpStatus::Trouble {
            self.simplex.set_slack_basis();
            status = self.attempt(budget);
        }
        if status == LpStatus::Trouble {
            status = self.rescue_by_interior_point(budget);
        }
        self.simplex.is_careful = false;
        if status == LpStatus::Trouble && budget.stop.is_due() { LpStatus::Stopped } else { status }
    }

    pub(super) fn rescue_by_interior_point(&mut self, budget: Budget) -> LpStatus {
        let Some(answer) = self.ask_clarabel(&self.costs.clone(), budget.stop) else {
            return LpStatus::Trouble;
        };
        match answer.claim {
            Claim::Optimal => {
                self.adopt(&answer, f64::NEG_INFINITY);
                self.guess_basis();
                match self.attempt(budget) {
                    LpStatus::Trouble => self.accept_optimum(&answer),
                    status => status,
                }
            }
            Claim::Infeasible => self.accept_infeasibility(&answer),
            Claim::Ray if self.accept_ray(answer.point) => {
                match self.ask_clarabel(&vec![0.0; self.column_count()], budget.stop) {
                    Some(answer)
                        if answer.claim == Claim::Optimal && self.satisfies_rows(&answer.point) =>
                    {
                        self.adopt(&answer, f64::NEG_INFINITY);
                        LpStatus::Unbounded
                    }
                    Some(answer) => self.accept_infeasibility(&answer),
                    None => LpStatus::Trouble,
                }
            }
            Claim::Ray => LpStatus::Trouble,
        }
    }

    fn ask_clarabel(&mut self, costs: &[f64], stop: &Stop) -> Option<Answer> {
        self.solve_interior(costs, RESCUE_TOLERANCE, u64::MAX, stop)
    }

    fn accept_infeasibility(&mut self, answer: &Answer) -> LpStatus {
        if !self.prove_with(&answer.duals) {
            return LpStatus::Trouble;
        }
        self.last_solve.objective = f64::INFINITY;
        LpStatus::Infeasible
    }

    pub(super) fn accept_optimum(&mut self, answer: &Answer) -> LpStatus {
        let objective: f64 = self.costs.iter().zip(&answer.point).map(|(cost, x)| cost * x).sum();
        self.adopt(answer, objective);
        // Clarabel's own gap means nothing unless its duals are feasible, so they are summed anew.
        self.aggregator.forget();
        let gap = objective - self.bound();
        if self.satisfies_rows(&answer.point) && gap <= LARGEST_GAP * objective.abs().max(1.0) {
            return LpStatus::Optimal;
        }
        self.last_solve.objective = f64::NEG_INFINITY;
        LpStatus::Trouble
    }

    fn satisfies_rows(&self, point: &[f64]) -> bool {
        (0..self.row_count()).map(|row| self.row(row)).all(|(lower, entries, upper)| {
            let activity = entries.dot(point);
            activity >= lower - tolerance::allowed_violation(lower)
                && activity <= upper + tolerance::allowed_violation(upper)
        })
    }

    /// Makes `answer` the solution that is reported. The next solve starts from the slack basis.
    fn adopt(&mut self, answer: &Answer, objective: f64) {
        self.simplex.set_slack_basis();
        let simplex = &mut self.simplex;
        let activities = self.rows.lines().map(|row| -row.dot(&answer.point));
        for (variable, value) in answer.point.iter().copied().chain(activities).enumerate() {
            simplex.state.values[variable] = value / simplex.units[variable];
        }
        for (row, dual) in answer.duals.iter().enumerate() {
            let unit = simplex.units[self.costs.len() + row];
            simplex.state.duals[row] = dual * unit / simplex.objective_unit;
        }
        for variable in 0..simplex.variable_count() {
            let cost = self.costs.get(variable).map_or(0.0, |cost| cost * simplex.units[variable]);
            let priced = dot(simplex.matrix.line(variable), &simplex.state.duals);
            simplex.state.reduced_costs[variable] = cost / simplex.objective_unit - priced;
        }
        self.last_solve = LastSolve { status: None, objective, is_basic: false };
    }

    /// Makes those variables basic that are furthest from their bounds for their reduced cost.
    fn guess_basis(&mut self) {
        let state = &self.simplex.state;
        let (mut places, mut freedom) = (Vec::new(), Vec::new());
        for ((value, bounds), cost) in
            state.values.iter().zip(&state.wanted).zip(&state.reduced_costs)
        {
            let (below, above) = (value - bounds.lower, bounds.upper - value);
            places.push(if below <= above { Place::Lower } else { Place::Upper });
            freedom.push(below.min(above) - cost.abs());
        }
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by(|&a, &b| freedom[b].total_cmp(&freedom[a]));
        order[..self.row_count()].iter().for_each(|&variable| places[variable] = Place::Basic);
        self.simplex.set_places(|variable| places[variable]);
    }
}
