//! Random sequences of changes, after each of which an incremental solve must agree with a fresh one.

use std::collections::BTreeMap;

use mip_driver::VariableKind::{Continuous, Integer};
use mip_driver::{
    IncrementalSolver, LpMethod, Model, ModelError, Row, Sense, Solver, Status, Variable,
};
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::duals::{around, assert_farkas_ray, assert_optimal_basis, random_lp, small};
use crate::models::{depots, options, sum};
use crate::seeded::from_environment;

const CHANGES: usize = 8;

/// The solver, and a plain model that gets the same changes by the means that it has.
struct Twins {
    solver: IncrementalSolver,
    plain: Model,
    variables: Vec<Variable>,
    rows: Vec<Row>,
}

impl Twins {
    fn new(plain: Model) -> Self {
        let variables = plain.variables().map(|view| view.variable).collect();
        let rows = plain.rows().map(|view| view.row).collect();
        Self { solver: IncrementalSolver::new(plain.clone()), plain, variables, rows }
    }

    fn both<T>(&mut self, change: impl Fn(&mut Model) -> Result<T, ModelError>) -> T {
        change(&mut self.solver).and(change(&mut self.plain)).unwrap()
    }

    fn change(&mut self, random: &mut impl Rng) {
        let (number, (lower, upper)) = (small(random), around(small(random), random));
        let (variable, row) =
            (self.variables.choose(random).copied(), self.rows.choose(random).copied());
        match (random.random_range(0..12), variable, row) {
            (0, Some(variable), _) => self.both(|model| model.set_bounds(variable, lower, upper)),
            (1 | 2, Some(variable), _) => self.both(|model| model.set_cost(variable, number)),
            (3 | 4, _, Some(row)) => {
                self.both(|model| model.set_sides(row, lower - 3.0, upper + 3.0))
            }
            (5, Some(variable), Some(row)) => {
                self.both(|model| model.set_coefficient(row, variable, number))
            }
            (6, Some(variable), _) => {
                self.solver.remove_variables([variable]).unwrap();
                self.plain.set_bounds(variable, 0.0, 0.0).unwrap();
                self.variables.retain(|&other| other != variable);
            }
            (7, _, Some(row)) => {
                self.solver.remove_rows([row]).unwrap();
                self.plain.set_sides(row, f64::NEG_INFINITY, f64::INFINITY).unwrap();
                self.rows.retain(|&other| other != row);
            }
            (8, ..) => {
                let chosen = self.variables.iter().choose_multiple(random, 3);
                let terms = sum(chosen.into_iter().map(|&variable| (variable, small(random))));
                let row = self.both(|model| {
                    model.add_row("", terms.clone().between(lower - 4.0, upper + 4.0))
                });
                self.rows.push(row);
            }
            (9, Some(variable), _) if random.random_bool(0.5) => {
                self.both(|model| {
                    model.set_kind(variable, Integer).and(model.set_bounds(variable, -4.0, 4.0))
                });
            }
            (9, ..) => {
                let sense = *[Sense::Minimize, Sense::Maximize].choose(random).unwrap();
                self.both(|model| model.set_objective(sense, model.objective()));
            }
            _ => {
                let chosen = self.rows.iter().choose_multiple(random, 3);
                let entries: Vec<_> = chosen.into_iter().map(|&row| (row, small(random))).collect();
                let added = self
                    .solver
                    .add_column("", Continuous, lower, upper, number, entries.clone())
                    .unwrap();
                assert_eq!(self.plain.add_variable("", Continuous, lower, upper), Ok(added));
                self.plain.set_cost(added, number).unwrap();
                entries.into_iter().for_each(|(row, value)| {
                    self.plain.set_coefficient(row, added, value).unwrap()
                });
                self.variables.push(added);
            }
        }
    }
}

#[test]
fn after_random_changes_the_answer_is_that_of_a_fresh_solve() {
    let (wanted, mut statuses) = (options(&[]).duals(true), BTreeMap::<_, u64>::new());
    for seed in 0..from_environment("INCREMENTAL_SEQUENCES", 10_000) {
        let (mut twins, random) =
            (Twins::new(random_lp(seed)), &mut Xoshiro256PlusPlus::seed_from_u64(!seed));
        for _ in 0..CHANGES {
            let (warm, fresh) =
                (twins.solver.solve(&wanted).unwrap(), twins.plain.solve(&options(&[])).unwrap());
            assert_eq!(warm.status, fresh.status, "seed {seed}");
            let difference = warm.objective().unwrap_or(0.0) - fresh.objective().unwrap_or(0.0);
            assert!(difference.abs() < 1e-5, "seed {seed}: {warm:?} is not {fresh:?}");
            let is_lp = twins.solver.integer_count() == 0;
            match warm.status {
                Status::Optimal if is_lp => assert_optimal_basis(&twins.solver, &warm),
                Status::Infeasible if is_lp => assert_farkas_ray(&twins.solver, &warm),
                _ => {}
            }
            *statuses.entry((warm.status.to_string(), is_lp)).or_default() += 1;
            (0..random.random_range(1..3)).for_each(|_| twins.change(random));
        }
    }
    assert_eq!(statuses.len(), 6, "{statuses:?}");
}

#[test]
fn an_unchanged_lp_takes_no_iteration() {
    for seed in 0..300 {
        let mut solver = IncrementalSolver::new(random_lp(seed));
        if solver.solve(&options(&[])).unwrap().status == Status::Optimal {
            assert_eq!(solver.solve(&options(&[])).unwrap().statistics.lp_iterations, 0);
        }
    }
}

#[test]
fn a_mip_starts_from_its_last_solution() {
    let known = depots(1);
    let mut solver = IncrementalSolver::new(known.model.clone());
    known.assert_proved(&solver.solve(&options(&[])).unwrap());
    let again = solver.solve(&options(&[]).node_limit(0)).unwrap();
    assert!((again.objective().unwrap() - known.optimum.unwrap()).abs() < 1e-6);
}

#[test]
fn what_is_removed_keeps_its_place_and_refuses_every_use() {
    let mut solver = IncrementalSolver::new(Model::new());
    let [x, y] = ["x", "y"].map(|name| solver.add_variable(name, Continuous, 1.0, 9.0).unwrap());
    let [first, second] = [("a", 8.0), ("b", 3.0)]
        .map(|(name, side)| solver.add_row(name, (x + y).at_least(side)).unwrap());
    solver.set_objective(Sense::Minimize, x + 2.0 * y).unwrap();
    solver.remove_rows([first]).and(solver.remove_variables([x])).unwrap();
    let outcome = solver.solve(&options(&[]).duals(true)).unwrap();
    assert_eq!(outcome.solution.unwrap().values(), [0.0, 3.0]);
    assert_eq!(outcome.duals.unwrap().rows, [0.0, 2.0]);

    let before = Model::clone(&solver);
    let refusals = [
        solver.set_bounds(x, 0.0, 1.0),
        solver.set_cost(x, 1.0),
        solver.set_sides(first, 0.0, 1.0),
        solver.set_coefficient(second, x, 1.0),
        solver.set_objective(Sense::Minimize, x + y),
        solver.add_row("", (x + y).at_most(1.0)).map(drop),
        solver.add_sparse_rows(&[0.0], &[1.0], &[0, 1], &[0], &[1.0]).map(drop),
        solver.add_column("", Continuous, 0.0, 1.0, 0.0, [(first, 1.0)]).map(drop),
        solver.remove_rows([second, first]),
        solver.remove_variables([y, x]),
    ];
    for refusal in refusals {
        assert!(matches!(refusal, Err(ModelError::Removed { .. })), "{refusal:?}");
    }
    assert_eq!(*solver, before);
}

#[test]
fn a_model_is_an_lp_again_once_its_trigger_and_indicator_row_are_removed() {
    let mut solver = IncrementalSolver::new(Model::new());
    let trigger = solver.add_binary("trigger").unwrap();
    let x = solver.add_variable("x", Continuous, 0.0, 9.0).unwrap();
    let row = solver.add_row("", x.at_least(1.0)).unwrap();
    solver.add_indicator(row, trigger, true).unwrap();
    solver.remove_variables([trigger]).and(solver.remove_rows([row])).unwrap();
    assert!(solver.solve(&options(&[]).duals(true)).unwrap().basis.is_some());
}

#[test]
fn a_warm_solve_keeps_its_basis_under_any_method_and_reports_its_vertex() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.add_variable(name, Continuous, 0.0, 9.0).unwrap());
    model
        .add_row("", (x + y).at_least(1.0))
        .and(model.set_objective(Sense::Minimize, x + y))
        .unwrap();
    let wanted = options(&[]).duals(true).lp_method(LpMethod::Barrier);
    let first = model.solve(&wanted).unwrap();
    let solver = Solver::new(&model, &wanted).basis(first.basis.unwrap());
    let again = solver.start([(x, 0.5), (y, 0.5)]).solve().unwrap();
    assert!(!again.statistics.counters.contains_key("lp.barrier_iterations"));
    assert_eq!(again.solution.unwrap().values(), first.solution.unwrap().values());
}
