//! Answers for small problems that owe nothing to presolve.

use crate::control::Stop;
use crate::lp::{Limits, Lp, LpStatus};
use crate::numerics::Side;
use crate::problem::Problem;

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

#[derive(Debug)]
pub(super) enum Answer {
    Infeasible,
    Unbounded,
    Optimal(Vec<f64>),
}

/// Plain branch and bound. With rational data, a feasible problem is unbounded if its LP is.
pub(super) fn solve(problem: &Problem) -> Answer {
    let mut best = None;
    if branch(&mut Lp::new(problem), problem, &mut best) {
        return best.map_or(Answer::Infeasible, Answer::Optimal);
    }
    match solve(&Problem { costs: vec![0.0; problem.column_count()], ..problem.clone() }) {
        Answer::Infeasible => Answer::Infeasible,
        _ => Answer::Unbounded,
    }
}

/// Returns `false` if the LP is unbounded.
fn branch(lp: &mut Lp, problem: &Problem, best: &mut Option<Vec<f64>>) -> bool {
    let mut point = match lp.solve(Limits::default(), &Stop::default()) {
        LpStatus::Optimal => lp.values().to_vec(),
        LpStatus::Infeasible => return true,
        LpStatus::Unbounded => return false,
        status => panic!("the LP ended with {status:?}"),
    };
    if best.as_ref().is_some_and(|best| problem.objective(best) <= problem.objective(&point) + 1e-9)
    {
        return true;
    }
    let integers = (0..point.len()).filter(|&column| problem.is_integer[column]);
    let is_fractional = |&column: &usize| (point[column] - point[column].round()).abs() > 1e-9;
    let width = |column: usize| lp.bounds(column).1 - lp.bounds(column).0;
    let fractional = integers.clone().filter(is_fractional);
    let Some(column) = fractional.min_by(|&a, &b| width(a).total_cmp(&width(b))) else {
        integers.for_each(|column| point[column] = point[column].round());
        *best = Some(point);
        return true;
    };
    let (lower, upper) = lp.bounds(column);
    for child in [(lower, point[column].floor()), (point[column].ceil(), upper)] {
        lp.set_bounds(column, child.0, child.1);
        branch(lp, problem, best);
    }
    lp.set_bounds(column, lower, upper);
    true
}
