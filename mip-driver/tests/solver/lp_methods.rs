//! The barrier, sifting, the crash and the race, on LPs that are large enough for each to start.

use mip_driver::{Interrupt, LpMethod, Model, Outcome, Sense, Solver, Status, VariableKind};
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::duals::assert_optimal_basis;
use crate::models::{MODES, depots, options, sum};

/// Cover each row at least once, with columns of `length` random entries.
fn covering(rows: usize, columns: usize, length: usize) -> Model {
    let (random, mut model) = (&mut Xoshiro256PlusPlus::seed_from_u64(1), Model::new());
    let (mut terms, mut costs) = (vec![Vec::new(); rows], Vec::new());
    for _ in 0..columns {
        let column = model.add_variable("", VariableKind::Continuous, 0.0, f64::INFINITY).unwrap();
        costs.push((column, random.random_range(1.0..2.0)));
        sample(random, rows, length)
            .into_iter()
            .for_each(|row| terms[row].push((column, random.random_range(1.0..2.0))));
    }
    terms.into_iter().for_each(|terms| drop(model.add_row("", sum(terms).at_least(1.0))));
    model.set_objective(Sense::Minimize, sum(costs)).unwrap();
    model
}

/// An outcome that its duals prove optimal, and in which the technique has taken part.
#[track_caller]
fn assert_solved_by(technique: &str, model: &Model, outcome: &Outcome) {
    assert_optimal_basis(model, outcome);
    assert!(outcome.statistics.counters.contains_key(technique), "{:?}", outcome.statistics);
}

#[test]
fn an_lp_with_far_more_columns_than_rows_is_sifted() {
    let model = covering(40, 6000, 4);
    assert_solved_by(
        "lp.sifted",
        &model,
        &model.solve(&options(&[("presolve", "off")]).duals(true)).unwrap(),
    );
}

#[test]
fn sifting_gives_way_where_most_columns_belong_at_their_upper_bounds() {
    let mut model = covering(5, 6000, 4);
    for column in (0..6000).map(mip_driver::Variable::from_index) {
        model.set_bounds(column, 0.0, 3e-4).unwrap();
    }
    let [by_default, by_primal] = [LpMethod::Auto, LpMethod::Primal].map(|method| {
        let options = options(&[("presolve", "off")]).duals(true).lp_method(method);
        let outcome = model.solve(&options).unwrap();
        assert_solved_by("lp.sifted", &model, &outcome);
        outcome.statistics.lp_iterations
    });
    // Sifting goes on to the end if the user has chosen the primal simplex.
    assert!(3 * by_default < by_primal, "{by_default} and {by_primal} iterations");
}

#[test]
fn an_lp_with_far_more_rows_than_columns_takes_them_in_late() {
    let model = covering(11_000, 40, 8_000);
    let outcome = model.solve(&options(&[("presolve", "off")]).duals(true)).unwrap();
    assert_solved_by("lp.sifted", &model, &outcome);
}

#[test]
fn the_barrier_splits_off_dense_columns() {
    let mut model = covering(300, 600, 3);
    let dense = model
        .add_variable("dense", VariableKind::Continuous, f64::NEG_INFINITY, f64::INFINITY)
        .unwrap();
    model.set_cost(dense, 20.0).unwrap();
    for row in (0..300).map(mip_driver::Row::from_index) {
        model.set_coefficient(row, dense, (row.index() + 1) as f64 / 300.0).unwrap();
    }
    let outcome = model.solve(&options(&[]).duals(true).lp_method(LpMethod::Barrier)).unwrap();
    assert_solved_by("lp.barrier_iterations", &model, &outcome);
    assert!(outcome.statistics.lp_iterations < 30, "{:?}", outcome.statistics);
}

#[test]
fn auto_turns_to_the_barrier_where_the_simplex_is_slow_and_a_race_ends_the_same_each_time() {
    let model = covering(500, 2500, 12);
    let solve = |threads| model.solve(&options(&[]).duals(true).threads(threads)).unwrap();
    let outcomes = [1, 2, 2].map(solve);
    outcomes.iter().for_each(|outcome| assert_solved_by("lp.barrier_iterations", &model, outcome));
    assert_eq!(outcomes[1].solution, outcomes[2].solution);
    assert_eq!(outcomes[1].statistics.counters, outcomes[2].statistics.counters);
}

#[test]
fn a_race_beside_worker_threads_ends_at_the_same_tick_each_time() {
    let mut model = covering(500, 2500, 12);
    model.set_kind(mip_driver::Variable::from_index(0), VariableKind::Integer).unwrap();
    let options = options(&[("presolve", "off")]).threads(3);
    let [first, second] = [(); 2].map(|()| model.solve(&options).unwrap());
    assert_eq!(first.status, Status::Optimal);
    assert!(first.statistics.counters["clock.ticks"] > 0);
    assert_eq!(first.solution, second.solution);
    assert_eq!(first.statistics.counters, second.statistics.counters);
}

#[test]
fn the_barrier_stops_at_an_interrupt() {
    let (model, interrupt) = (covering(100, 300, 4), Interrupt::new());
    let options = options(&[]).lp_method(LpMethod::Barrier).interrupt(interrupt.clone());
    let outcome = Solver::new(&model, &options).on_event(|_| interrupt.trigger()).solve().unwrap();
    assert_eq!((outcome.status, outcome.solution), (Status::Interrupted, None));
}

#[test]
fn an_lp_starts_at_a_vertex_near_a_known_solution() {
    let model = covering(200, 600, 5);
    let cold = model.solve(&options(&[])).unwrap();
    let start = model
        .variables()
        .map(|view| (view.variable, cold.solution.as_ref().unwrap()[view.variable]));
    let warm = Solver::new(&model, &options(&[]).duals(true)).start(start).solve().unwrap();
    assert_optimal_basis(&model, &warm);
    assert!(
        10 * warm.statistics.lp_iterations < cold.statistics.lp_iterations,
        "{:?}",
        warm.statistics
    );
}

#[test]
fn each_method_can_solve_the_root_of_a_mip() {
    for (method, rapid) in [LpMethod::Dual, LpMethod::Primal, LpMethod::Barrier]
        .into_iter()
        .zip(MODES.into_iter().rev())
    {
        let outcome = depots(1).prove(&options(&[]).lp_method(method).rapid(rapid));
        assert_eq!(
            outcome.statistics.counters.contains_key("lp.barrier_iterations"),
            method == LpMethod::Barrier
        );
    }
}
