//! Solves after changes, as a tree makes them.

use super::*;
use crate::lp::{BasisStatus, PackedBasis, Snapshot};
use crate::numerics::SparseMatrix;

/// Fixes, tightens or widens a column around its present value.
fn change_bounds(lp: &mut Lp, random: &mut Random) {
    let column = random.random_range(0..lp.column_count());
    let inside =
        lp.values()[column].round().clamp(-5.0, 5.0) + f64::from(random.random_range(-1..=1));
    let (lower, upper) = random_interval(random, inside, 0.1);
    lp.set_bounds(column, lower, upper);
}

fn add_row(lp: &mut Lp, random: &mut Random) {
    let mut rows = SparseMatrix::default();
    rows.push_line(random_entries(random, lp.column_count()));
    let activity = rows.line(0).dot(lp.values()).round().clamp(-50.0, 50.0);
    let (lower, upper) = random_interval(random, activity - 1.0, 0.5);
    lp.add_row(lower, rows.line(0), upper);
}

fn random_basis(lp: &Lp, random: &mut Random) -> PackedBasis {
    use BasisStatus::{AtLower, AtUpper, Basic, Free};
    let mut statuses = |count: usize| -> Vec<_> {
        (0..count)
            .map(|_| [Basic, Basic, AtLower, AtUpper, Free][random.random_range(0..5)])
            .collect()
    };
    PackedBasis::new(statuses(lp.column_count()), statuses(lp.row_count()))
}

fn change_anything(lp: &mut Lp, random: &mut Random) {
    match random.random_range(0..12) {
        0 | 1 => add_row(lp, random),
        2 => lp.remove_rows(&Vec::from_iter((0..lp.row_count()).map(|_| random.random_bool(0.2)))),
        3 => lp.set_basis(&random_basis(lp, random)),
        4 => lp.set_costs(&Vec::from_iter(
            (0..lp.column_count()).map(|_| f64::from(random.random_range(-2..=2))),
        )),
        5 => {
            let limits =
                Limits { iterations: random.random_range(0..4), cutoff: -5.0, work: u64::MAX };
            assert_ne!(lp.solve(limits, &Stop::default()), LpStatus::Trouble);
        }
        _ => change_bounds(lp, random),
    }
}

/// Matches rows to columns at no cost, so that only the perturbation guides the dual simplex.
fn costless_assignment(size: usize, random: &mut Random) -> Problem {
    let (mut problem, mut rows) = (Problem::default(), vec![Vec::new(); 2 * size]);
    for left in 0..size {
        let others = [(); 5].map(|()| random.random_range(0..size));
        for right in others.into_iter().chain([left]) {
            let column = problem.add_column(0.0, 0.0, 1.0, false);
            rows[left].push((column, 1.0));
            rows[size + right].push((column, 1.0));
        }
    }
    rows.into_iter().for_each(|entries| problem.add_row(1.0, entries, 1.0));
    problem
}

#[test]
fn pauses_cost_a_degenerate_solve_few_iterations() {
    let problem = costless_assignment(400, &mut Random::seed_from_u64(0));
    let [whole, paused] = [u64::MAX, 20].map(|iterations| {
        let (mut lp, limits) = (Lp::new(&problem), Limits { iterations, ..Limits::default() });
        while lp.solve(limits, &Stop::default()) == LpStatus::IterationLimit {}
        assert_eq!(solve_and_check(&mut lp), LpStatus::Optimal);
        lp.iterations()
    });
    assert!(paused <= whole + whole / 10, "{paused} against {whole}");
}

#[test]
fn any_sequence_of_changes_gives_certified_answers() {
    for (mut lp, mut random) in optimal_lps(150, 6).chain(optimal_lps(150, 40)) {
        let mut status = LpStatus::Optimal;
        for _ in 0..25 {
            (0..random.random_range(1..4)).for_each(|_| change_anything(&mut lp, &mut random));
            status = solve_and_check(&mut lp);
        }
        assert_agrees_with_clarabel(&lp, status);
    }
}

#[test]
fn a_restored_snapshot_is_optimal_at_once() {
    let mut snapshots = [Snapshot::default(), Snapshot::default()];
    for (mut lp, mut random) in optimal_lps(60, 60) {
        let mut solutions = [lp.values().to_vec(), lp.values().to_vec()];
        snapshots.iter_mut().for_each(|snapshot| lp.save(snapshot));
        for _ in 0..30 {
            (0..3).for_each(|_| change_bounds(&mut lp, &mut random));
            if solve_and_check(&mut lp) == LpStatus::Optimal && random.random_bool(0.3) {
                lp.save(&mut snapshots[1]);
                solutions[1] = lp.values().to_vec();
            }
            let chosen = random.random_range(0..2);
            lp.restore(&snapshots[chosen]);
            assert_eq!(lp.values(), solutions[chosen]);
            let iterations = lp.iterations();
            assert_eq!(solve_and_check(&mut lp), LpStatus::Optimal);
            assert_eq!(lp.iterations(), iterations);
        }
    }
}

#[test]
fn an_optimal_basis_needs_no_iterations() {
    for (mut lp, mut random) in optimal_lps(100, 30) {
        let basis = lp.basis();
        lp.set_basis(&random_basis(&lp, &mut random));
        solve_and_check(&mut lp);
        lp.set_basis(&basis);
        let limits = Limits { iterations: 0, ..Limits::default() };
        assert_eq!(lp.solve(limits, &Stop::default()), LpStatus::Optimal);
        assert_optimal(&mut lp);
    }
}

#[test]
fn removing_rows_with_basic_slacks_keeps_the_solution() {
    for (mut lp, _) in optimal_lps(100, 30) {
        let is_slack = (0..lp.row_count()).map(|row| lp.row_status(row) == BasisStatus::Basic);
        lp.remove_rows(&Vec::from_iter(is_slack));
        assert_optimal(&mut lp);
        let iterations = lp.iterations();
        assert_eq!(solve_and_check(&mut lp), LpStatus::Optimal);
        assert_eq!(lp.iterations(), iterations);
    }
}

#[test]
fn a_cutoff_is_claimed_only_below_the_optimum() {
    let mut cutoffs = 0;
    for (mut lp, mut random) in optimal_lps(400, 40) {
        (0..4).for_each(|_| change_bounds(&mut lp, &mut random));
        let mut solved = lp.clone();
        if solve(&mut solved) != LpStatus::Optimal {
            continue;
        }
        let above = Limits { cutoff: solved.objective() + 1e-8, ..Limits::default() };
        assert_eq!(lp.clone().solve(above, &Stop::default()), LpStatus::Optimal);
        let below = Limits { cutoff: solved.objective() - 0.5, ..Limits::default() };
        if lp.solve(below, &Stop::default()) == LpStatus::Cutoff {
            assert_within(below.cutoff, lp.bound(), solved.objective());
            assert!(proof_violation(&mut lp) > below.cutoff);
            cutoffs += 1;
        }
    }
    assert!(cutoffs > 100);
}
