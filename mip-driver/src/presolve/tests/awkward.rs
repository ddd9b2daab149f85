//! Problems that are too wide to enumerate, with answers worked out by hand.

use super::oracle::{feasible_points, is_feasible, least_objective};
use super::{Counters, reduced, tuning_for};
use crate::control::{Interrupt, Stop, Tuning};
use crate::numerics::Side;
use crate::presolve::{Postsolve, Presolved, presolve};
use crate::problem::{Implication, Problem};

const INFINITY: f64 = f64::INFINITY;

/// Integer columns with the same bounds, and dense rows.
fn integers(costs: &[f64], bounds: (f64, f64), rows: &[(f64, &[f64], f64)]) -> Problem {
    let mut problem = Problem::default();
    for &cost in costs {
        problem.add_column(cost, bounds.0, bounds.1, true);
    }
    for &(lower, values, upper) in rows {
        problem.add_row(lower, values.iter().copied().enumerate(), upper);
    }
    problem
}

fn by_default(problem: &Problem) -> Option<(Problem, Postsolve)> {
    reduced(problem, &Tuning::default(), &mut Counters::new())
}

#[test]
fn divisibility_decides_unbounded_equations() {
    let free = (-INFINITY, INFINITY);
    let gcd = integers(&[0.0; 3], free, &[(8.0, &[6.0, -15.0, 21.0], 8.0)]);
    assert!(by_default(&gcd).is_none());
    let rows: [(f64, &[f64], f64); 2] =
        [(0.0, &[1.0, -2.0, 0.0], 0.0), (1.0, &[1.0, 0.0, -2.0], 1.0)];
    assert!(by_default(&integers(&[1.0, 0.0, 0.0], (0.0, INFINITY), &rows)).is_none());
}

#[test]
fn elimination_finds_a_parity_that_no_row_shows() {
    // The sum of the rows is even, so the sides must have the same parity.
    for (side, is_solvable) in [(4.0, false), (5.0, true)] {
        let rows: [(f64, &[f64], f64); 2] =
            [(1.0, &[3.0, 5.0, 7.0, 11.0], 1.0), (side, &[5.0, -3.0, 13.0, 3.0], side)];
        let problem = integers(&[1.0; 4], (-INFINITY, INFINITY), &rows);
        assert_eq!(by_default(&problem).is_some(), is_solvable);
    }
}

#[test]
fn coefficients_beyond_the_exact_range_are_not_taken_for_equal() {
    let (light, heavy) = (2f64.powi(60), 2f64.powi(60) + 256.0);
    let problem = integers(&[-1.0, -2.0], (0.0, 1.0), &[(-INFINITY, &[light, heavy], light)]);
    let (small, postsolve) = by_default(&problem).unwrap();
    let points = feasible_points(&small);
    assert_eq!(least_objective(&small, &points), -1.0);
    assert!(points.iter().all(|point| is_feasible(&problem, &postsolve.restore(point))));
}

#[test]
fn three_truncated_thirds_make_one() {
    let thirds = [0.333_333_333_3, 0.333_333_33].into_iter();
    for (third, upper) in thirds.flat_map(|third| [(third, INFINITY), (third, 1.0)]) {
        // The last column can stand in for the thirds, at a price.
        let row: &[f64] = &[third, third, third, 1.0];
        let mut problem = integers(&[1.0, 1.0, 1.0, 5.0], (0.0, 1.0), &[(1.0, row, upper)]);
        // Substituting these makes the thirds cancel against the one.
        for column in 0..3 {
            problem.add_row(1.0, [(column, 1.0), (3, 1.0)], 1.0);
        }
        for seed in 0..100 {
            let tuning = tuning_for(seed);
            let (small, _) = reduced(&problem, &tuning, &mut Counters::new()).unwrap();
            assert_eq!(least_objective(&small, &feasible_points(&small)), 3.0, "seed {seed}");
        }
    }
}

#[test]
fn bound_creep_ends() {
    let rows: [(f64, &[f64], f64); 3] = [
        (1.0, &[-1.0, 1.0, 0.0], INFINITY),
        (1.0, &[0.0, -1.0, 1.0], INFINITY),
        (1.0, &[1.0, 0.0, -1.0], INFINITY),
    ];
    let mut counters = Counters::new();
    reduced(&integers(&[1.0, 0.0, 0.0], (0.0, 1e15), &rows), &Tuning::default(), &mut counters);
    assert!(counters["presolve.tightened_bounds"] < 1000);
}

#[test]
fn an_unbounded_column_stays() {
    let problem = integers(&[-1.0], (0.0, INFINITY), &[(3.0, &[1.0], INFINITY)]);
    let (small, _) = by_default(&problem).unwrap();
    assert_eq!((small.costs, small.lower, small.upper), (vec![-1.0], vec![3.0], vec![INFINITY]));
}

#[test]
fn a_big_m_does_not_leak() {
    let mut problem = integers(&[500.0], (0.0, 1.0), &[]);
    let flow = problem.add_column(2.0, 0.5, INFINITY, false);
    problem.add_row(-INFINITY, [(flow, 1.0), (0, -1e9)], 0.0);
    let (small, postsolve) = by_default(&problem).unwrap();
    assert_eq!((small.offset, postsolve.restore(&[])), (501.0, vec![1.0, 0.5]));
}

#[test]
fn an_implication_on_an_unbounded_column_survives() {
    let mut problem = integers(&[1.0], (0.0, 1.0), &[]);
    problem.add_column(1.0, 2.0, 2.0, false);
    let column = problem.add_column(-1.0, 0.0, INFINITY, false);
    let implication =
        Implication { trigger: 0, when: false, column, side: Side::Upper, bound: 4.0 };
    problem.implications.push(implication);
    let (small, postsolve) = by_default(&problem).unwrap();
    assert_eq!(small.implications, [Implication { column: 1, ..implication }]);
    assert_eq!((postsolve.origin(1), small.upper), (Some(column), vec![1.0, INFINITY]));
}

#[test]
fn start_times_with_integer_data_become_integers() {
    for (duration, expected) in [(3.0, true), (3.5, false)] {
        let mut problem = integers(&[0.0], (0.0, 1.0), &[]);
        let [first, second, end] =
            [0.0, 0.0, 1.0].map(|cost| problem.add_column(cost, 0.0, 50.0, false));
        problem.add_row(duration - 100.0, [(second, 1.0), (first, -1.0), (0, -100.0)], INFINITY);
        problem.add_row(4.0, [(first, 1.0), (second, -1.0), (0, 100.0)], INFINITY);
        problem.add_row(duration, [(end, 1.0), (first, -1.0)], INFINITY);
        problem.add_row(4.0, [(end, 1.0), (second, -1.0)], INFINITY);
        let mut counters = Counters::new();
        reduced(&problem, &Tuning::default(), &mut counters).unwrap();
        assert_eq!(counters.contains_key("presolve.dual_implied_integers"), expected);
    }
}

#[test]
fn earliness_and_tardiness_are_integers_with_the_start_times() {
    for (weight, expected) in [(1.0, true), (2.0, false)] {
        let mut problem = integers(&[0.0], (0.0, 1.0), &[]);
        let starts = [0.0; 2].map(|cost| problem.add_column(cost, 0.0, 50.0, false));
        problem.add_row(-97.0, [(starts[1], 1.0), (starts[0], -1.0), (0, -100.0)], INFINITY);
        problem.add_row(4.0, [(starts[0], 1.0), (starts[1], -1.0), (0, 100.0)], INFINITY);
        for start in starts {
            let [early, late] = [1.0, 3.0].map(|cost| problem.add_column(cost, 0.0, 50.0, false));
            problem.add_row(20.0, [(start, 1.0), (early, 1.0), (late, -weight)], 20.0);
        }
        let (small, _) = by_default(&problem).unwrap();
        assert_eq!(small.is_integer.iter().all(|&is_integer| is_integer), expected);
    }
}

#[test]
fn an_interrupted_run_builds_no_problem() {
    let problem = integers(&[1.0, 1.0], (0.0, 5.0), &[(3.0, &[1.0, 1.0], 3.0)]);
    let interrupt = Interrupt::new();
    interrupt.trigger();
    let stop = Stop::new(None, None, interrupt);
    let outcome = presolve(&problem, &Tuning::default(), &stop, &mut Counters::new());
    assert!(matches!(outcome, Presolved::Stopped(crate::Status::Interrupted)));
}
