//! The check of a postsolved basis against the optimality conditions, which spares its factorisation.
//!
//! Errors are measured against the terms of their own row or column, so the check holds in any units.
//! It is far stricter than the simplex, which takes over wherever it fails.

use super::basis::{BasicSolution, Standing};
use crate::control::BasisStatus;
use crate::lp::PackedBasis;
use crate::numerics::tolerance::{CANCELLATION, NEGLIGIBLE};
use crate::presolve::interval::Interval;
use crate::problem::Problem;

/// A solution of an LP, with the duals and the regular basis that prove it optimal.
pub(crate) struct Optimum {
    pub(crate) values: Vec<f64>,
    pub(crate) duals: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) basis: PackedBasis,
}

/// The rounding error that is forgiven even where all the terms should be zero.
fn noise(numbers: &[f64]) -> f64 {
    CANCELLATION * numbers.iter().fold(0.0, |most, number| number.abs().max(most)).min(1.0)
}

/// None if the value is further than `error` from where it belongs.
fn status(standing: Standing, bounds: Interval, value: f64, error: f64) -> Option<BasisStatus> {
    let is_at = |bound: f64| (value - bound).abs() <= error;
    match (is_at(bounds.lower), is_at(bounds.upper)) {
        _ if standing.is_basic => is_at(bounds.nearest(value)).then_some(BasisStatus::Basic),
        (true, true) if standing.dual < 0.0 => Some(BasisStatus::AtUpper),
        (true, _) => Some(BasisStatus::AtLower),
        (_, true) => Some(BasisStatus::AtUpper),
        _ => (bounds == Interval::FREE && is_at(0.0)).then_some(BasisStatus::Free),
    }
}

/// The nearest dual that the status allows.
fn allowed_dual(dual: f64, status: BasisStatus) -> f64 {
    match status {
        BasisStatus::AtLower => dual.max(0.0),
        BasisStatus::AtUpper => dual.min(0.0),
        BasisStatus::Basic | BasisStatus::Free => 0.0,
    }
}

impl Optimum {
    /// None unless the solution meets the optimality conditions of the problem.
    pub(crate) fn checked(solution: &BasicSolution, problem: &Problem) -> Option<Self> {
        let BasicSolution { values, columns, rows, is_regular } = solution;
        if !is_regular || rows.len() != problem.row_count() {
            return None;
        }
        let (primal_noise, dual_noise) = (noise(values), noise(&problem.costs));
        // Each column's reduced cost, and the size of its terms.
        let mut priced: Vec<_> = problem.costs.iter().map(|&cost| (cost, cost.abs())).collect();
        let (mut duals, mut row_statuses) = (Vec::new(), Vec::new());
        for (&standing, (lower, entries, upper)) in rows.iter().zip(problem.ranged_rows()) {
            let terms = entries.iter().map(|(column, entry)| entry * values[column]);
            let (activity, size) =
                terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
            let error = NEGLIGIBLE * size + primal_noise;
            let status = status(standing, Interval { lower, upper }, activity, error)?;
            let dual = allowed_dual(standing.dual, status);
            for (column, entry) in entries.iter().filter(|_| dual != 0.0) {
                priced[column].0 -= entry * dual;
                priced[column].1 += (entry * dual).abs();
            }
            duals.push(dual);
            row_statuses.push(status);
        }
        let (mut reduced_costs, mut statuses) = (Vec::new(), Vec::new());
        for (column, (dual, size)) in priced.into_iter().enumerate() {
            let bounds = Interval { lower: problem.lower[column], upper: problem.upper[column] };
            let error = NEGLIGIBLE * values[column].abs() + primal_noise;
            let status =
                status(Standing { dual, ..columns[column] }, bounds, values[column], error)?;
            let allowed = allowed_dual(dual, status);
            let is_allowed = (dual - allowed).abs() <= NEGLIGIBLE * size + dual_noise;
            reduced_costs.push(is_allowed.then_some(allowed)?);
            // As in the simplex, a fixed nonbasic column is at its lower bound.
            let is_fixed = bounds.is_point() && status != BasisStatus::Basic;
            statuses.push(if is_fixed { BasisStatus::AtLower } else { status });
        }
        let basis = PackedBasis::new(statuses, row_statuses);
        Some(Self { values: values.clone(), duals, reduced_costs, basis })
    }
}
