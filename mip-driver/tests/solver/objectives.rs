//! Several objectives, against enumeration.

use mip_driver::VariableKind::Continuous;
use mip_driver::{
    Event, Expression, IncrementalSolver, Interrupt, Model, Objective, Outcome, Sense, Solver,
    Status, Variable,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::check_exactly;
use crate::models::{numbers, options, sum};
use crate::seeded::from_environment;

const ITEMS: usize = 8;

fn values(model: &Model, outcome: &Outcome) -> Vec<f64> {
    model
        .objectives()
        .iter()
        .map(|objective| objective.value(outcome.solution.as_ref().unwrap()))
        .collect()
}

#[test]
fn each_priority_is_optimised_within_the_tolerances_of_those_above() {
    for seed in 0..from_environment("OBJECTIVE_MODELS", 100) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut model = Model::new();
        let items = [(); ITEMS].map(|()| model.add_binary("").unwrap());
        let weights = numbers(random, ITEMS, 1, 9);
        let load = sum(items.into_iter().zip(weights.clone())).between(8.0, 20.0);
        let objectives = [(); 4].map(|()| {
            Objective::new("", sum(items.into_iter().zip(numbers(random, ITEMS, 0, 3))) + 1.0)
                .priority(random.random_range(-1..=1))
                .weight([1.0, 2.0, -1.0][random.random_range(0..3)])
                .absolute_tolerance([0.0, 0.0, 2.0][random.random_range(0..3)])
                .relative_tolerance([0.0, 0.0, 0.25][random.random_range(0..3)])
        });
        let (sense, sign) = [(Sense::Minimize, 1.0), (Sense::Maximize, -1.0)][seed as usize % 2];
        model.set_objectives(sense, objectives.clone()).unwrap();

        // Every other time the row is lazy, and its callback returns it only once.
        let mut whole = model.clone();
        whole.add_row("load", load.clone()).unwrap();
        let mut once = Some(load);
        let outcome = match seed % 4 < 2 {
            true => whole.solve(&options(&[])).unwrap(),
            false => Solver::new(&model, &options(&[]))
                .lazy_rows(|_| once.take().into_iter().collect())
                .solve()
                .unwrap(),
        };
        let best = outcome.solution.unwrap();
        check_exactly(&whole, &best).unwrap();

        let subsets =
            (0..1 << ITEMS).map(|bits| (0..ITEMS).map(|at| f64::from(bits >> at & 1)).collect());
        let load =
            |point: &Vec<f64>| point.iter().zip(&weights).map(|(x, weight)| x * weight).sum();
        let mut left: Vec<Vec<f64>> =
            subsets.filter(|point| (8.0..=20.0).contains(&load(point))).collect();
        let lowest = objectives.iter().map(|of| of.priority).min().unwrap();
        for priority in (lowest..=1).rev() {
            let level = objectives.iter().filter(|of| of.priority == priority);
            let value = |point: &Vec<f64>| -> f64 {
                let unweighted = |of: &Objective| {
                    of.terms.iter().fold(1.0, |sum, term| sum + term.1 * point[term.0.index()])
                };
                level.clone().map(|of| sign * of.weight * unweighted(of)).sum()
            };
            let least = left.iter().map(value).fold(f64::INFINITY, f64::min);
            let losses = level
                .clone()
                .map(|of| of.absolute_tolerance.max(of.relative_tolerance * least.abs()));
            let loss = losses.filter(|_| priority > lowest).fold(0.0, f64::max);
            left.retain(|point| value(point) <= least + loss);
        }
        assert!(
            outcome.status == Status::Optimal && left.iter().any(|point| point == best.values()),
            "seed {seed}"
        );
    }
}

/// First the most of `x + y`, up to 10, with 2 to spare; then the least of `3 x + y`.
fn two_goals() -> (Model, [Variable; 2]) {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.add_variable(name, Continuous, 0.0, 6.0).unwrap());
    model.add_row("room", (x + y).at_most(10.0)).unwrap();
    let output = Objective::new("output", x + y).priority(1).absolute_tolerance(2.0);
    model
        .set_objectives(Sense::Maximize, [Objective::new("cost", 3.0 * x + y).weight(-1.0), output])
        .unwrap();
    (model, [x, y])
}

#[test]
fn what_is_reported_is_in_terms_of_the_highest_priority() {
    let (model, [x, y]) = two_goals();
    let solver = Solver::new(&model, &options(&[])).on_event(|event| {
        if let Event::Incumbent { solution, progress, .. } = event {
            assert_eq!(
                [Some(solution.objective()), progress.objective],
                [Some(solution[x] + solution[y]); 2]
            );
        }
    });
    let outcome = solver.solve().unwrap();
    assert_eq!(
        (values(&model, &outcome), outcome.objective(), outcome.bound),
        (vec![12.0, 8.0], Some(8.0), Some(10.0))
    );
    assert_eq!(values(&model, &model.solve(&options(&[]).cutoff(9.0)).unwrap()), [15.0, 9.0]);
    assert_eq!(model.solve(&options(&[]).cutoff(11.0)).unwrap().status, Status::Cutoff);
}

#[test]
fn an_interrupt_between_two_priorities_keeps_the_solution() {
    let (model, interrupt) = (two_goals().0, Interrupt::new());
    let solver =
        Solver::new(&model, &options(&[]).interrupt(interrupt.clone())).on_event(|event| {
            if matches!(event, Event::Note(text) if text.starts_with("priority 1")) {
                interrupt.trigger();
            }
        });
    let outcome = solver.solve().unwrap();
    assert_eq!((outcome.status, outcome.objective()), (Status::Interrupted, Some(10.0)));
}

#[test]
fn a_re_solve_follows_the_changes_and_only_the_list_sets_the_costs() {
    let (model, [x, y]) = two_goals();
    let mut solver = IncrementalSolver::new(model);
    solver.solve(&options(&[])).unwrap();
    solver.set_bounds(y, 0.0, 3.0).unwrap();
    let outcome = solver.solve(&options(&[])).unwrap();
    assert_eq!(values(&solver, &outcome), [15.0, 7.0]);

    assert!(
        solver.set_cost(x, 5.0).is_err()
            && solver.add_column("z", Continuous, 0.0, 1.0, 1.0, []).is_err()
    );
    assert!(
        solver
            .set_objectives(Sense::Minimize, [Objective::new("", x).absolute_tolerance(-1.0)])
            .is_err()
    );
    solver.set_objective(Sense::Minimize, Expression::from(x)).unwrap();
    assert!(solver.objectives().is_empty() && solver.set_cost(x, 5.0).is_ok());
}
