//! Lazy rows and user cuts. `seeded` also holds back rows of its random models.

use std::cell::Cell;

use mip_driver::{
    Event, Expression, Interrupt, Model, Options, Point, Rapid, Relation, Sense, SolveError,
    Solver, Status, Variable, VariableKind,
};

use crate::agreement::check_exactly;
use crate::models::{MODES, bare, colouring, depots, knapsacks, options, sum};

/// The first row of the model that the point violates.
pub(crate) fn first_violated(model: &Model, point: &Point<'_>) -> Vec<Relation> {
    let violated = model.rows().find(|row| {
        let activity: f64 = row.terms().map(|(variable, value)| value * point[variable]).sum();
        activity < row.lower - 1e-6 || activity > row.upper + 1e-6
    });
    violated.map(|row| sum(row.terms()).between(row.lower, row.upper)).into_iter().collect()
}

pub(crate) fn without_rows(model: &Model) -> Model {
    let mut shown = model.clone();
    shown.remove_rows(model.rows().map(|row| row.row)).unwrap();
    shown
}

/// Maximises one variable that has no upper bound.
fn open_ended(kind: VariableKind) -> (Model, Variable) {
    let mut model = Model::new();
    let x = model.add_variable("x", kind, 0.0, f64::INFINITY).unwrap();
    model.set_objective(Sense::Maximize, x).unwrap();
    (model, x)
}

#[test]
fn with_every_row_lazy_the_optimum_is_the_same_and_each_incumbent_satisfies_them() {
    for known in [knapsacks(1), depots(1), colouring(4, 5), colouring(4, 3)] {
        for mode in MODES {
            let outcome = Solver::new(&without_rows(&known.model), &options(&[]).rapid(mode))
                .start(known.model.variables().map(|view| (view.variable, 1.0)))
                .lazy_rows(|point| first_violated(&known.model, point))
                .on_event(|event| {
                    if let Event::Incumbent { solution, .. } = event {
                        check_exactly(&known.model, solution).unwrap();
                    }
                })
                .solve()
                .unwrap();
            known.assert_proved(&outcome);
            let rows = outcome.statistics.counters["lazy.rows"];
            assert!(rows <= known.model.row_count() as u64, "a row was asked for twice");
        }
    }
}

#[test]
fn a_lazy_row_may_tell_symmetric_and_independent_variables_apart() {
    for chosen in 0..4 {
        let mut model = Model::new();
        let x = [(); 8].map(|()| model.add_binary("").unwrap());
        for group in x.chunks(4) {
            model
                .add_row("", group.iter().map(|x| 2.0 * x).sum::<Expression>().at_most(3.0))
                .unwrap();
        }
        model.set_objective(Sense::Maximize, x.iter().sum::<Expression>()).unwrap();
        let solver = Solver::new(&model, &Options::new());
        let solver = solver.lazy_rows(|_| vec![(x[chosen] + x[7 - chosen]).at_least(2.0)]);
        assert_eq!(solver.solve().unwrap().objective(), Some(2.0));
    }
}

#[test]
fn a_lazy_row_may_make_fractional_what_the_model_alone_would_leave_whole() {
    let mut model = Model::new();
    let pick = model.add_binary("pick").unwrap();
    let start = model.add_variable("start", VariableKind::Continuous, 0.0, 9.0).unwrap();
    model.add_row("", start.at_least(3.0 - 2.0 * pick)).unwrap();
    model.set_objective(Sense::Minimize, start + pick).unwrap();
    let solver = Solver::new(&model, &Options::new()).lazy_rows(|_| vec![start.at_least(1.5)]);
    assert_eq!(solver.solve().unwrap().objective(), Some(2.5));
}

#[test]
fn a_big_m_in_a_lazy_row_does_not_leak() {
    for (big, mode) in [1e5, 1e7, 1e9, 1e11].into_iter().flat_map(|big| MODES.map(|m| (big, m))) {
        let mut model = Model::new();
        let open = model.add_variable("open", VariableKind::Integer, 0.0, 1.0).unwrap();
        let flow = model.add_variable("flow", VariableKind::Continuous, 0.0, 12.0).unwrap();
        model.add_variable("wide", VariableKind::Integer, -13.0, 1e9).unwrap();
        model.set_objective(Sense::Maximize, 9.0 * flow - 8.0 * open).unwrap();
        model.add_row("link", (flow - big * open).at_most(0.0)).unwrap();
        let outcome = Solver::new(&without_rows(&model), &options(&[]).rapid(mode).node_limit(100))
            .lazy_rows(|point| first_violated(&model, point))
            .solve()
            .unwrap();
        assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(100.0)), "{big}");
    }
}

#[test]
fn a_lazy_row_bounds_an_unbounded_model() {
    for kind in [VariableKind::Continuous, VariableKind::Integer] {
        for limit in [7.0, 5e7, 2e9, 3e13] {
            let (model, x) = open_ended(kind);
            let lazy =
                |point: &Point<'_>| Vec::from_iter((point[x] > limit).then(|| x.at_most(limit)));
            let outcome = Solver::new(&model, &Options::new()).lazy_rows(lazy).solve().unwrap();
            assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(limit)));
        }
    }
}

#[test]
fn a_model_that_no_lazy_row_bounds_is_unbounded_with_a_warning() {
    let ((model, x), farthest, mut warnings) =
        (open_ended(VariableKind::Integer), Cell::new(0.0), 0);
    let solver = Solver::new(&model, &Options::new())
        .lazy_rows(|point| {
            farthest.set(point[x].max(farthest.get()));
            Vec::new()
        })
        .on_event(|event| warnings += u32::from(matches!(event, Event::Warning(_))));
    assert_eq!(solver.solve().unwrap().status, Status::Unbounded);
    assert!(farthest.get() >= 1e9 && warnings == 1);
}

#[test]
fn tangents_as_lazy_rows_solve_a_convex_program() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"]
        .map(|name| model.add_variable(name, VariableKind::Continuous, 0.0, 9.0).unwrap());
    model.set_objective(Sense::Maximize, 3.0 * x + 4.0 * y).unwrap();
    let tangent =
        |point: &Point<'_>| vec![(point[x] * x + point[y] * y).at_most(point[x].hypot(point[y]))];
    let outcome = Solver::new(&model, &Options::new()).lazy_rows(tangent).solve().unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    assert!((outcome.objective().unwrap() - 5.0).abs() < 1e-4);
}

#[test]
fn rows_that_are_not_violated_accept_the_point_with_one_warning() {
    let (known, mut warnings) = (knapsacks(2), Vec::new());
    let solver = Solver::new(&known.model, &options(&[]))
        .lazy_rows(|_| vec![Variable::from_index(0).at_most(1.0)])
        .user_cuts(|_| vec![Variable::from_index(1).at_most(1.0)])
        .on_event(|event| {
            if let Event::Warning(text) = event {
                warnings.push(text.to_owned());
            }
        });
    known.assert_proved(&solver.solve().unwrap());
    assert!(matches!(&warnings[..], [warning] if warning.contains("accepted")), "{warnings:?}");
}

#[test]
fn a_lazy_row_that_nothing_satisfies_makes_the_model_infeasible() {
    let (known, x) = (depots(1), Variable::from_index(0));
    for row in [Expression::from(1.0).at_most(0.0), x.at_least(f64::INFINITY), x.between(1.0, 0.0)]
    {
        for relax in [false, true] {
            let solver = Solver::new(&known.model, &options(&[]).relax(relax));
            let outcome = solver.lazy_rows(|_| vec![row.clone()]).solve().unwrap();
            assert_eq!(outcome.status, Status::Infeasible);
        }
    }
}

#[test]
fn a_bad_row_ends_the_solve_with_an_error_that_keeps_the_incumbent() {
    let (known, first) = (knapsacks(1), Variable::from_index(0));
    let bad_rows = [Variable::from_index(99).at_most(1.0), (f64::NAN * first).at_most(1.0)];
    for (row, is_lazy) in bad_rows.iter().flat_map(|row| [(row, true), (row, false)]) {
        let mut calls = 0;
        let callback = |_: &Point<'_>| {
            calls += 1;
            Vec::from_iter((calls > 1).then(|| row.clone()))
        };
        let solver = Solver::new(&known.model, &bare(&[]).rapid(Rapid::Off)).start([]);
        let solver = if is_lazy { solver.lazy_rows(callback) } else { solver.user_cuts(callback) };
        let Err(SolveError::Callback { cause, outcome, .. }) = solver.solve() else { panic!() };
        assert!(cause.to_string().contains(if is_lazy { "lazy row" } else { "user cut" }));
        assert!(outcome.status == Status::Interrupted && outcome.solution.is_some() && calls == 2);
    }
}

#[test]
fn a_point_whose_callback_interrupts_is_not_accepted() {
    for (model, mode) in
        MODES.map(|mode| [(knapsacks(1).model, mode), (Model::new(), mode)]).concat()
    {
        let interrupt = Interrupt::new();
        let solver = Solver::new(&model, &options(&[]).rapid(mode).interrupt(interrupt.clone()));
        let solver = solver.lazy_rows(|_| {
            interrupt.trigger();
            Vec::new()
        });
        let outcome = solver.solve().unwrap();
        assert_eq!((outcome.status, outcome.solution), (Status::Interrupted, None));
    }
}

#[test]
fn a_user_cut_closes_the_gap_of_an_odd_cycle_at_the_root() {
    let mut model = Model::new();
    let x = [(); 9].map(|()| model.add_binary("").unwrap());
    for at in 0..x.len() {
        model.add_row("", (x[at] + x[(at + 1) % x.len()]).at_most(1.0)).unwrap();
    }
    let all: Expression = x.iter().sum();
    model.set_objective(Sense::Maximize, 1.5 * &all + 0.001 * x[0]).unwrap();
    let options = bare(&[("branching.reliability", "0")]).rapid(Rapid::Off);
    let plain = model.solve(&options).unwrap();
    let solver = Solver::new(&model, &options).user_cuts(|_| vec![all.clone().at_most(4.0)]);
    let cut = solver.solve().unwrap();
    assert_eq!(cut.objective(), plain.objective());
    assert!(cut.statistics.nodes == 1 && plain.statistics.nodes > 1);
}
