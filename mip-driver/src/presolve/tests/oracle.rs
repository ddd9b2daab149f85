//! Answers for small problems that owe nothing to presolve.

use crate::model::{Problem, Side};

/// Whether the point is feasible: exactly for whole numbers, and otherwise up to noise.
pub(super) fn is_feasible(problem: &Problem, point: &[f64]) -> bool {
    let within =
        |lower: f64, value: f64, upper: f64| lower - value <= 1e-7 && value - upper <= 1e-7;
    let columns_hold = point.iter().enumerate().all(|(column, &value)| {
        within(problem.lower[column], value, problem.upper[column])
            && (!problem.is_integer[column] || value.fract() == 0.0)
    });
    let mut implications = problem.implications.iter();
    columns_hold
        && problem.ranged_rows().all(|(lower, entries, upper)| {
            let factors = entries.iter().map(|(column, value)| (value, point[column]));
            if factors.clone().all(|(a, x)| a.fract() == 0.0 && x.fract() == 0.0) {
                let activity: i128 = factors.map(|(a, x)| a as i128 * x as i128).sum();
                (lower - 1e-7).ceil() as i128 <= activity
                    && activity <= (upper + 1e-7).floor() as i128
            } else {
                within(lower, entries.dot(point), upper)
            }
        })
        && implications.all(|implication| {
            let value = point[implication.column];
            point[implication.trigger] != f64::from(implication.when)
                || match implication.side {
                    Side::Lower => value >= implication.bound,
                    Side::Upper => value <= implication.bound,
                }
        })
}

/// Every feasible point of a problem whose columns are all bounded integers.
pub(super) fn feasible_points(problem: &Problem) -> Vec<Vec<f64>> {
    let (mut point, mut points) = (problem.lower.clone(), Vec::new());
    loop {
        if is_feasible(problem, &point) {
            points.push(point.clone());
        }
        let Some(raised) = (0..point.len()).find(|&column| point[column] < problem.upper[column])
        else {
            return points;
        };
        point[raised] += 1.0;
        point[..raised].copy_from_slice(&problem.lower[..raised]);
    }
}

pub(super) fn least_objective(problem: &Problem, points: &[Vec<f64>]) -> f64 {
    points.iter().map(|point| problem.objective(point)).fold(f64::INFINITY, f64::min)
}
