//! Solves from scratch, and the rescue.

use super::*;
use crate::control::Interrupt;
use crate::lp::simplex::Budget;
use crate::lp::{BasicVariable, Degeneracy};

#[test]
fn random_problems_agree_with_clarabel() {
    let mut statuses = Vec::new();
    for seed in 0..900 {
        let size = [4, 15, 60][seed as usize % 3];
        let mut lp = Lp::new(&random_problem(&mut Random::seed_from_u64(seed), size));
        let status = solve_and_check(&mut lp);
        assert_agrees_with_clarabel(&lp, status);
        statuses.push(status);
    }
    for status in [LpStatus::Optimal, LpStatus::Infeasible, LpStatus::Unbounded] {
        assert!(statuses.iter().filter(|&&found| found == status).count() > 50);
    }
}

#[test]
fn badly_scaled_problems_keep_their_optimum() {
    for (lp, mut random) in optimal_lps(300, 30) {
        let mut unit = || 10_f64.powf(random.random_range(-4.0..4.0));
        let units: Vec<f64> = lp.costs.iter().map(|_| unit()).collect();
        let mut problem = Problem::default();
        for (column, unit) in units.iter().enumerate() {
            let (lower, upper) = lp.bounds(column);
            problem.add_column(lp.costs[column] * unit, lower / unit, upper / unit, false);
        }
        for (lower, entries, upper) in (0..lp.row_count()).map(|row| lp.row(row)) {
            let factor = unit();
            let entries = entries.iter().map(|(at, value)| (at, value * units[at] * factor));
            problem.add_row(lower * factor, entries, upper * factor);
        }
        let mut scaled = Lp::new(&problem);
        assert_eq!(solve(&mut scaled), LpStatus::Optimal);
        assert_feasible(&scaled, scaled.values());
        assert_close(scaled.objective(), lp.objective());
    }
}

#[test]
fn a_partitioning_problem_without_costs_does_not_stall() {
    const ROWS: usize = 150;
    let mut random = Random::seed_from_u64(1);
    let mut problem = Problem::default();
    let mut rows = vec![Vec::new(); ROWS];
    for _ in 0..10 * ROWS {
        let column = problem.add_column(0.0, 0.0, 1.0, true);
        rows.iter_mut()
            .filter(|_| random.random_bool(0.04))
            .for_each(|row| row.push((column, 1.0)));
    }
    rows.into_iter().for_each(|row| problem.add_row(1.0, row, 1.0));
    let mut lp = Lp::new(&problem);
    assert_eq!(solve_and_check(&mut lp), LpStatus::Optimal);
    assert!(lp.iterations() < 5 * ROWS as u64, "{} iterations", lp.iterations());
    assert_eq!(lp.degeneracy().share, 1.0);
}

#[test]
fn huge_duals_do_not_make_the_primal_simplex_chase_rounding_error() {
    for (mut lp, mut random) in optimal_lps(200, 30) {
        let mut costs = lp.costs.to_vec();
        costs.iter_mut().for_each(|cost| *cost *= 1e-5);
        let column = random.random_range(0..costs.len());
        costs[column] = 1e9 / 3.0;
        lp.set_costs(&costs);
        assert_ne!(solve(&mut lp), LpStatus::Trouble);
        assert!(lp.has_basis());
        assert_feasible(&lp, lp.values());
    }
}

#[test]
fn a_run_whose_factors_keep_failing_at_once_is_soon_given_up() {
    for seed in 0..400 {
        let (mut random, mut problem) = (Random::seed_from_u64(seed), Problem::default());
        let size = random.random_range(24..=30);
        for _ in 0..size {
            let (lower, upper) =
                [(-INFINITY, INFINITY), (0.0, 1e6), (0.0, INFINITY)][random.random_range(0..3)];
            problem.add_column(f64::from(random.random_range(-9..=9)), lower, upper, false);
        }
        let point: Vec<f64> = (0..size).map(|_| f64::from(random.random::<bool>())).collect();
        for row in 0..size {
            let hilbert: Vec<f64> = (1..=size).map(|at| 1.0 / (row + at) as f64).collect();
            let side = dot(&hilbert, &point) + 1e-5 * f64::from(random.random_ratio(1, 3));
            problem.add_row(side, hilbert.into_iter().enumerate(), side);
        }
        let mut lp = Lp::new(&problem);
        solve(&mut lp);
        assert!(lp.iterations() < 2000, "seed {seed}: {} iterations", lp.iterations());
    }
}

#[test]
fn a_big_m_row_holds_in_unscaled_terms() {
    let mut problem = Problem::default();
    problem.add_column(-1.0, 0.0, 1e-5, false);
    problem.add_column(0.0, 0.0, 0.0, true);
    problem.add_row(-INFINITY, [(0, 1.0), (1, -1e9)], 0.0);
    problem.add_row(-INFINITY, [(0, 1.0), (1, 1.0)], 5.0);
    let mut lp = Lp::new(&problem);
    assert_eq!(solve_and_check(&mut lp), LpStatus::Optimal);
    assert_eq!(lp.values(), [0.0, 0.0]);
}

#[test]
fn crossed_bounds_are_infeasible_until_they_are_mended() {
    for (mut lp, _) in optimal_lps(20, 8) {
        let (objective, (lower, upper)) = (lp.objective(), lp.bounds(0));
        lp.set_bounds(0, 1.0, 0.0);
        assert_eq!(solve(&mut lp), LpStatus::Infeasible);
        assert_eq!(solve(&mut lp), LpStatus::Infeasible);
        lp.set_bounds(0, lower, upper);
        solve_and_check(&mut lp);
        assert_close(lp.objective(), objective);
    }
}

#[test]
fn an_empty_problem_is_optimal() {
    let mut lp = Lp::new(&Problem::default());
    assert_eq!(solve_and_check(&mut lp), LpStatus::Optimal);
    assert_eq!(lp.objective(), 0.0);
}

#[test]
fn degeneracy_counts_movable_variables_with_no_reduced_cost() {
    let mut problem = Problem::default();
    for (cost, upper) in [(1.0, 9.0), (1.0, 9.0), (2.0, 9.0), (1.0, 0.0)] {
        problem.add_column(cost, 0.0, upper, false);
    }
    problem.add_row(1.0, (0..4).map(|column| (column, 1.0)), INFINITY);
    let mut lp = Lp::new(&problem);
    solve_and_check(&mut lp);
    assert_eq!(lp.degeneracy(), Degeneracy { share: 1.0 / 3.0, face_ratio: 2.0 });
}

#[test]
fn rows_of_the_inverse_single_out_their_basic_variable() {
    let mut multipliers = Vec::new();
    for (mut lp, _) in optimal_lps(60, 30) {
        for position in 0..lp.row_count() {
            lp.basis_inverse_row(position, &mut multipliers);
            let (mut columns, mut rows) = (vec![0.0; lp.column_count()], vec![0.0; lp.row_count()]);
            for &(row, multiplier) in &multipliers {
                rows[row] = multiplier;
                lp.row(row).1.iter().for_each(|(at, value)| columns[at] += multiplier * value);
            }
            for other in 0..lp.row_count() {
                let coefficient = match lp.basic_variable(other) {
                    BasicVariable::Column(column) => columns[column],
                    BasicVariable::Row(row) => rows[row],
                };
                assert_close(coefficient, f64::from(other == position));
            }
        }
    }
}

#[test]
fn the_interior_point_rescue_gives_certified_answers() {
    let stop = &Stop::default();
    let budget = Budget {
        last_iteration: u64::MAX,
        last_work: u64::MAX,
        hopeless_iteration: u64::MAX,
        cutoff: INFINITY,
        stop,
    };
    let mut failures = 0;
    for seed in 0..200 {
        let mut lp = Lp::new(&random_problem(&mut Random::seed_from_u64(seed), 15));
        let expected = solve(&mut lp);
        match lp.rescue_by_interior_point(budget) {
            LpStatus::Trouble => failures += 1,
            status => {
                lp.reports.forget();
                lp.last_solve.status = Some(status);
                assert_eq!(status, expected);
                assert_certified(&mut lp, status);
            }
        }
        assert_eq!(solve_and_check(&mut lp), expected);
    }
    assert!(failures < 20, "{failures} rescues failed");
}

#[test]
fn an_interior_optimum_is_reported_without_a_basis() {
    for (mut lp, _) in optimal_lps(30, 15) {
        let (objective, costs) = (lp.objective(), lp.costs.to_vec());
        let answer = lp.solve_interior(&costs, 1e-10, u64::MAX, &Stop::default()).unwrap();
        assert_eq!(lp.accept_optimum(&answer), LpStatus::Optimal);
        lp.reports.forget();
        assert!(!lp.has_basis());
        assert_feasible(&lp, lp.values());
        assert_close(lp.objective(), objective);
        assert_eq!(solve_and_check(&mut lp), LpStatus::Optimal);
        assert!(lp.has_basis());
    }
}

#[test]
fn the_centre_of_a_simplex_has_equal_coordinates() {
    let mut problem = Problem::default();
    for cost in [1.0, 2.0, 3.0, 4.0] {
        problem.add_column(cost, 0.0, INFINITY, false);
    }
    problem.add_row(2.0, (0..4).map(|column| (column, 1.0)), 2.0);
    let mut lp = Lp::new(&problem);
    lp.set_bounds(3, 0.5, 0.5);
    let centre = lp.analytic_centre(0, &Stop::default()).unwrap();
    centre.into_iter().for_each(|value| assert_close(value, 0.5));
}

#[test]
fn an_interrupt_ends_a_solve_that_can_then_go_on() {
    let interrupt = Interrupt::new();
    interrupt.trigger();
    let stop = Stop::new(None, None, interrupt);
    let mut problem = Problem::default();
    problem.add_column(1.0, 0.0, 2.0, false);
    problem.add_row(1.0, [(0, 1.0)], INFINITY);
    let mut lp = Lp::new(&problem);
    assert_eq!(lp.solve(Limits::default(), &stop), LpStatus::Stopped);
    assert_eq!(lp.analytic_centre(0, &stop), None);
    assert_eq!(solve_and_check(&mut lp), LpStatus::Optimal);
}
