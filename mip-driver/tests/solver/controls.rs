//! The absolute gap, the cutoff, the target, the limit on solutions, the tolerances and priorities.
//! `agreement/control.rs` holds them against enumeration on random models.

use mip_driver::VariableKind::{Continuous, Integer};
use mip_driver::{
    Event, Expression, IncrementalSolver, Model, Options, Rapid, Reader, Sense, Solver, Status,
    Variable,
};

use crate::models::{bare, depots, knapsacks, options};

fn lp(text: &str) -> Model {
    Reader::new().read_from(text.as_bytes(), "model.lp").unwrap().content
}

/// One thread with every technique, and two that share a plain tree.
fn paths() -> [Options; 2] {
    [options(&[]), bare(&[("threads.lag", "1")]).threads(2)]
}

#[test]
fn a_cutoff_keeps_the_optimum_and_nothing_beyond_it() {
    for (known, better) in [(knapsacks(1), 1.0), (depots(1), -0.01)] {
        let optimum = known.optimum.unwrap();
        for options in paths() {
            known.prove(&options.clone().cutoff(optimum));
            let outcome = known.solve(&options.cutoff(optimum + better));
            assert_eq!(
                (outcome.status, outcome.objective(), outcome.bound),
                (Status::Cutoff, None, Some(optimum + better))
            );
        }
    }
}

#[test]
fn a_cutoff_holds_for_an_lp_and_its_re_solves() {
    let mut solver = IncrementalSolver::new(lp("min\n x + 2 y\nst\n x + y >= 4\n x - y <= 2\nend"));
    for (cutoff, objective) in [(4.9, None), (5.0, Some(5.0)), (4.9, None), (9.0, Some(5.0))] {
        let outcome = solver.solve(&options(&[]).cutoff(cutoff).duals(true)).unwrap();
        let status = if objective.is_some() { Status::Optimal } else { Status::Cutoff };
        assert_eq!(
            (outcome.status, outcome.objective(), outcome.duals.is_some()),
            (status, objective, objective.is_some())
        );
    }
}

#[test]
fn a_cutoff_holds_for_a_start_the_last_solution_and_further_solutions() {
    let model = lp("max\n 5 a + 4 b + 3 c\nst\n a + b + c <= 1\nbinary\n a b c\nend");
    let pool = model.solve(&options(&[]).cutoff(4.0).kept_solutions(9)).unwrap();
    assert_eq!(pool.other_solutions.iter().map(|of| of.objective()).collect::<Vec<_>>(), [4.0]);

    let strict = options(&[]).cutoff(6.0);
    let started =
        Solver::new(&model, &strict).start(pool.solution.as_ref().unwrap()).solve().unwrap();
    let mut solver = IncrementalSolver::new(model);
    solver.solve(&options(&[])).unwrap();
    for outcome in [started, solver.solve(&strict).unwrap()] {
        assert_eq!((outcome.status, outcome.objective()), (Status::Cutoff, None));
    }
}

#[test]
fn a_target_a_gap_and_a_limit_on_solutions_end_the_search_early() {
    let known = knapsacks(2);
    let optimum = known.optimum.unwrap();
    for options in paths() {
        let outcome = known.solve(&options.clone().target(optimum / 2.0).duals(true));
        assert_eq!((outcome.status, outcome.duals.is_some()), (Status::TargetReached, true));
        assert!(outcome.objective().unwrap() >= optimum / 2.0);
        known.prove(&options.clone().target(optimum + 1.0));

        let outcome = known.solve(&options.clone().absolute_gap(2000.0));
        let (objective, bound) = (outcome.objective().unwrap(), outcome.bound.unwrap());
        assert!(
            outcome.status == Status::GapLimit && (optimum..=objective + 2000.0).contains(&bound)
        );

        let mut count = 0;
        let counting = Solver::new(&known.model, &options.solution_limit(2))
            .on_event(|event| count += u32::from(matches!(event, Event::Incumbent { .. })));
        assert_eq!((counting.solve().unwrap().status, count), (Status::SolutionLimit, 2));
    }
}

#[test]
fn a_fine_tolerance_refuses_what_the_usual_one_lets_pass() {
    let third = lp("min\n x\nst\n 0.3333333 x >= 1\ngeneral\n x\nend");
    let bound = lp("min\n x\nbounds\n x >= 3.0000001\ngeneral\n x\nend");
    let free = lp("min\n x\ngeneral\n x\nend");
    let x = Variable::from_index(0);
    for path in paths() {
        for (options, optimum) in [(path.clone(), 3.0), (path.feasibility_tolerance(1e-9), 4.0)] {
            let lazy =
                Solver::new(&free, &options).lazy_rows(|_| vec![(0.3333333 * x).at_least(1.0)]);
            let started = Solver::new(&third, &options).start([(x, 3.0)]);
            for outcome in
                [bound.solve(&options), lazy.solve(), started.solve()].map(Result::unwrap)
            {
                assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(optimum)));
            }
        }
    }
}

#[test]
fn a_fine_tolerance_leaves_the_duals_as_they_are() {
    let model = lp("min\n x + 2 y\nst\n x + y >= 4\n x - y <= 2\nend");
    let outcome = model.solve(&options(&[]).feasibility_tolerance(1e-9).duals(true)).unwrap();
    let duals = outcome.duals.unwrap().rows;
    assert!((duals[0] - 1.5).abs() + (duals[1] + 0.5).abs() < 1e-12, "{duals:?}");
}

#[test]
fn a_coarse_tolerance_is_used_only_where_it_is_needed() {
    let with = |side: f64| {
        lp(&format!("min\n x + n\nst\n x + n >= {side}\nbounds\n x <= 0.5\nbinary\n n\nend"))
    };
    let coarse = options(&[]).feasibility_tolerance(1e-3);
    assert_eq!(with(1.25).solve(&coarse).unwrap().objective(), Some(1.25));
    assert_eq!(with(1.501).solve(&options(&[])).unwrap().status, Status::Infeasible);
    assert_eq!(with(1.502).solve(&coarse).unwrap().status, Status::Infeasible);

    let (model, mut warnings) = (with(1.501), 0);
    let solver = Solver::new(&model, &coarse)
        .on_event(|event| warnings += u32::from(matches!(event, Event::Warning(_))));
    let objective = solver.solve().unwrap().objective().unwrap();
    assert!((1.501 * 0.999..=1.5).contains(&objective) && warnings == 1, "{objective}");
}

#[test]
fn a_coarse_integrality_tolerance_rounds_before_it_branches() {
    // The LP's optimum has `n` at 1.005, and the model's has it at 1.
    let model =
        lp("min\n y\nst\n n + y >= 1.005\n n - y <= 1.005\nbounds\n n <= 9\ngeneral\n n\nend");
    for (tolerance, is_fractional) in [(1e-6, true), (0.1, false)] {
        let (options, mut is_shown) = (bare(&[]).rapid(Rapid::Off), false);
        let solver =
            Solver::new(&model, &options.integrality_tolerance(tolerance)).heuristic(|_| {
                is_shown = true;
                Ok(None)
            });
        assert!((solver.solve().unwrap().objective().unwrap() - 0.005).abs() < 1e-9);
        assert_eq!(is_shown, is_fractional);
    }
}

/// The tree shows each LP's point, and a column that it has branched on is whole in the next.
#[test]
fn the_tree_branches_first_on_the_highest_priority() {
    // Each triangle's LP has a half at every corner. A shift makes presolve rewrite the columns.
    let mut model = Model::new();
    let corners: Vec<_> =
        (0..15).map(|_| model.add_variable("", Integer, 4.0, 5.0).unwrap()).collect();
    let spare = model.add_variable("", Continuous, 0.0, 1.0).unwrap();
    for triangle in corners.chunks(3) {
        for (a, b) in [(0, 1), (1, 2), (2, 0)] {
            model.add_row("", (triangle[a] + triangle[b]).at_most(9.0)).unwrap();
        }
    }
    model.add_row("", (corners.iter().sum::<Expression>() + spare).at_most(68.5)).unwrap();
    model
        .set_objective(Sense::Maximize, corners.iter().sum::<Expression>() + 0.25 * spare)
        .unwrap();
    let off = [
        "cuts",
        "heuristics",
        "probing",
        "presolve.cliques",
        "presolve.probing",
        "presolve.symmetry",
        "presolve.components",
        "presolve.dual",
    ];
    let options = options(&off.map(|key| (key, "false"))).rapid(Rapid::Off);
    for urgent in [1, 7, 14].map(|at| corners[at]) {
        let mut first_whole = None;
        let solver = Solver::new(&model, &options).priorities([(urgent, 1)]).heuristic(|point| {
            if corners.iter().any(|&corner| point[corner].fract() == 0.0) {
                first_whole.get_or_insert(point[urgent]);
            }
            Ok(None)
        });
        assert_eq!(solver.solve().unwrap().objective(), Some(65.25));
        assert_eq!(first_whole.map(f64::fract), Some(0.0));
    }
}

#[test]
fn a_value_out_of_range_is_refused_by_its_name() {
    let refused = [
        (Options::new().absolute_gap(-1.0), "absolute_gap"),
        (Options::new().cutoff(f64::NAN), "cutoff"),
        (Options::new().target(f64::INFINITY), "target"),
        (Options::new().solution_limit(0), "solution_limit"),
        (Options::new().feasibility_tolerance(0.0), "feasibility_tolerance"),
        (Options::new().integrality_tolerance(0.5), "integrality_tolerance"),
    ];
    for (options, key) in refused {
        assert!(Model::new().solve(&options).unwrap_err().to_string().contains(key));
    }
    let (model, foreign) = (Model::new(), [(Variable::from_index(0), 1)]);
    assert!(Solver::new(&model, &Options::new()).priorities(foreign).solve().is_err());
}
