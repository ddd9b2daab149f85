//! Models whose answer hangs on the last digits.

use mip_driver::{Expression, Model, Options, Rapid, Reader, Sense, Solver, Status, VariableKind};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::check_exactly;
use crate::models::{Known, bare, options, sum};

/// The optimum in each mode, with and without the techniques that would hide the tree's own work.
fn assert_optimum(model: &Model, optimum: f64) {
    for rapid in [Rapid::Off, Rapid::Paper, Rapid::Auto] {
        for switch in ["true", "false"] {
            let options = Options::new().rapid(rapid).set("presolve", switch).unwrap();
            let outcome = model.solve(&options.set("heuristics", switch).unwrap()).unwrap();
            assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(optimum)));
        }
    }
}

#[test]
fn whole_costs_that_differ_by_one_in_ten_billion_are_told_apart() {
    let items =
        [(18, 3), (26, 17), (21, 21), (18, 10), (24, 9), (12, 12), (39, 30), (9, 13), (22, 25)];
    let items = items.map(|(extra, weight)| (1e10 + f64::from(extra), f64::from(weight)));
    let mut model = Model::new();
    let vars = items.map(|_| model.add_binary("x").unwrap());
    model
        .add_row("load", sum(vars.into_iter().zip(items.map(|item| item.1))).between(0.0, 122.0))
        .unwrap();
    model
        .set_objective(Sense::Maximize, sum(vars.into_iter().zip(items.map(|item| item.0))))
        .unwrap();
    let totals = (0..1 << items.len()).map(|set: u32| {
        let packed = items.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1);
        packed.fold((0.0, 0.0), |sum, (_, item)| (sum.0 + item.0, sum.1 + item.1))
    });
    assert_optimum(
        &model,
        totals.filter(|total| total.1 <= 122.0).map(|total| total.0).fold(0.0, f64::max),
    );
}

#[test]
fn three_truncated_thirds_reach_one() {
    let mut model = Model::new();
    let vars = [(); 4].map(|()| model.add_binary("x").unwrap());
    model.add_row("whole", sum(vars.map(|var| (var, 0.333_333_333_3))).at_least(1.0)).unwrap();
    model.set_objective(Sense::Minimize, sum(vars.map(|var| (var, 1.0)))).unwrap();
    assert_optimum(&model, 3.0);
}

#[test]
fn an_equation_that_only_the_lp_can_satisfy_is_refuted_beside_a_wide_domain() {
    let mut model = Model::new();
    let mut integer =
        |lower, upper| model.add_variable("x", VariableKind::Integer, lower, upper).unwrap();
    let [a, b, c, d] =
        [integer(0.0, 1.0), integer(0.0, 1.0), integer(0.0, 1.0), integer(-3.0, 0.0)];
    let wide = integer(-1e5, 1e9);
    let terms = [(a, 1e12 + 2.0), (b, 2e12 + 1.0), (c, 1e12 + 1.0), (d, 1.0 - 2e12)];
    model.add_row("off by two", sum(terms).equal_to(3e12 + 5.0)).unwrap();
    model.set_objective(Sense::Maximize, 2.25 * wide - 0.75 * a - 2.25 * b - 1.5 * c).unwrap();
    let switches = ["presolve", "cuts", "heuristics", "probing"];
    let options =
        switches.iter().try_fold(Options::new(), |options, key| options.set(key, "false"));
    let outcome = model.solve(&options.unwrap().rapid(Rapid::Off).node_limit(100)).unwrap();
    assert_eq!(outcome.status, Status::Infeasible);
}

#[test]
fn an_indicator_row_that_is_off_may_have_an_activity_beyond_the_digits_of_its_slack() {
    let (mut model, most) = (Model::new(), 1_001_001_000.333_333_3);
    let x = model.add_variable("x", VariableKind::Continuous, -most, most).unwrap();
    let free = model.add_binary("free").unwrap();
    let row = model.add_row("held", (1000.0 * x + 3.0 * free).between(1.0, 1.0)).unwrap();
    model.add_indicator(row, free, false).unwrap();
    model.set_objective(Sense::Maximize, x).unwrap();
    assert_optimum(&model, most);
}

fn from_text(text: &str) -> Model {
    Reader::new().read_from(text.as_bytes(), "model.lp").unwrap().content
}

#[test]
fn a_start_that_the_search_thinks_impossible_is_not_called_optimal() {
    let model = from_text(
        "Minimize\n y\nSubject To\n x + z >= 1000000.5\n y + w >= 1\n\
         Bounds\n x <= 500000\n z <= 500000\n y <= 10\n w <= 10\nGeneral\n y w\nEnd",
    );
    let start = [("x", 500_000.0), ("z", 500_000.0), ("y", 10.0)];
    let start = start.map(|(name, value)| (model.find_variable(name).unwrap(), value));
    for options in [options(&[]), bare(&[])] {
        let outcome = Solver::new(&model, &options).start(start).solve().unwrap();
        assert_eq!((outcome.status, outcome.objective()), (Status::Optimal, Some(0.0)));
        assert_eq!(outcome.statistics.counters["solutions.contradictions"], 1);
        check_exactly(&model, &outcome.solution.unwrap()).unwrap();
    }
}

/// The objective from a start that gives these values.
fn optimum_from(text: &str, start: &[(&str, f64)], options: &Options) -> Option<f64> {
    let model = from_text(text);
    let start = start.iter().map(|&(name, value)| (model.find_variable(name).unwrap(), value));
    let outcome = Solver::new(&model, options).start(start).solve().unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    outcome.objective()
}

#[test]
fn a_start_that_misses_rows_by_less_than_the_tolerance_is_not_called_optimal() {
    let text = "Minimize\n y\nSubject To\n a + b >= 1.0000009\n b + c >= 1.0000009\n\
                a + c >= 1.0000009\n a + b + c <= 1.5\n a + y + w >= 1\n\
                Bounds\n y <= 10\n w <= 10\nGeneral\n y w\nEnd";
    let start = [("a", 0.5), ("b", 0.5), ("c", 0.5), ("y", 10.0), ("w", 0.0)];
    for options in [options(&[]), bare(&[])] {
        assert_eq!(optimum_from(text, &start, &options), Some(0.0));
    }
}

#[test]
fn a_start_that_misses_an_indicator_row_within_its_tolerance_is_improved() {
    let text = "Minimize\n y\nSubject To\n b = 1 -> x + z >= 1000000.5\n b >= 1\n\
                Bounds\n x <= 500000\n z <= 500000\n y <= 10\nBinary\n b\nGeneral\n y\nEnd";
    let start = [("x", 500_000.0), ("z", 500_000.0), ("b", 1.0), ("y", 10.0)];
    assert_eq!(optimum_from(text, &start, &options(&[])), Some(0.0));
}

#[test]
fn what_is_left_of_a_cancelled_coefficient_counts_on_a_wide_column() {
    let model = from_text(
        "Maximize\n x\nSubject To\n x - y = 0\n 1.0000000000005 x - y >= 0.0004\n\
         Bounds\n x <= 1e9\n y <= 1e9\nEnd",
    );
    assert_optimum(&model, 1e9);
    let mut least = model.clone();
    least.set_objective(Sense::Minimize, model.find_variable("x").unwrap()).unwrap();
    for options in [options(&[]), bare(&[])] {
        assert_ne!(least.solve(&options).unwrap().status, Status::Infeasible);
    }
}

#[test]
fn an_objective_whose_terms_cancel_is_that_of_the_decimals() {
    let text = "Minimize\n 1000000 x - 100000100000\nSubject To\nBounds\n x >= 100000.1\nEnd";
    let model = from_text(text);
    let solution = model.solve(&options(&[])).unwrap().solution.unwrap();
    assert_eq!(solution.objective(), 0.0);
    check_exactly(&model, &solution).unwrap();
}

#[test]
fn a_row_that_a_huge_term_breaks_is_infeasible() {
    let model = from_text("Minimize\n x\nSubject To\n 1e10 x <= 5\nBounds\n x >= 1e9\nEnd");
    assert_eq!(model.solve(&options(&[])).unwrap().status, Status::Infeasible);
}

#[test]
fn a_row_in_tiny_units_binds_like_any_other() {
    let text = "Maximize\n 2 x + y\nSubject To\n 1e-8 x + 1e-8 y <= 3.5e-8\nGeneral\n x y\nEnd";
    assert_optimum(&from_text(text), 6.0);
}

#[test]
fn the_dual_of_a_row_in_tiny_units_is_in_those_units() {
    let model = from_text("Maximize\n 2 x\nSubject To\n 1e-8 x <= 3e-8\nEnd");
    let duals = model.solve(&options(&[]).duals(true)).unwrap().duals.unwrap();
    assert!((duals.rows[0] - 2e8).abs() < 1e-3, "{duals:?}");
}

#[test]
fn a_heuristic_does_not_spend_the_tolerance_of_a_far_origin() {
    // With `open` at zero the row is missed by 0.05, which is within 1e-6 of its side.
    let text = "Minimize\n 10 open\nSubject To\n flow - 1000 open <= 100000\n\
                flow + spare = 100000.05\nBounds\n -1 <= spare <= 0\nBinary\n open\nEnd";
    assert_optimum(&from_text(text), 10.0);
}

#[test]
fn the_cutoff_cuts_down_a_big_m_that_no_bound_does() {
    let (mut model, mut cost, mut stock) = (Model::new(), Expression::default(), None);
    let demands: Vec<f64> = (0..40).map(|period| f64::from(5 + period * 17 % 31)).collect();
    for &demand in &demands {
        let mut real = || model.add_variable("", VariableKind::Continuous, 0.0, 1e20).unwrap();
        let (made, left, setup) = (real(), real(), model.add_binary("").unwrap());
        let carried = sum(stock.replace((left, 1.0)));
        model.add_row("", (carried + made - left).equal_to(demand)).unwrap();
        model.add_row("", (made - 1e9 * setup).at_most(0.0)).unwrap();
        cost += 90.0 * setup + made + left;
    }
    model.set_objective(Sense::Minimize, cost).unwrap();
    // Wagner and Whitin: each lot covers a run of periods.
    let mut least = vec![0.0];
    for end in 1..=demands.len() {
        let lot = |first: usize| -> f64 {
            (first..end).map(|period| demands[period] * (1 + period - first) as f64).sum()
        };
        least.push((0..end).map(|at| least[at] + 90.0 + lot(at)).fold(f64::INFINITY, f64::min));
    }
    let outcome = Known { model, optimum: least.pop() }.prove(&options(&[]).node_limit(2000));
    assert!(outcome.statistics.counters.contains_key("tree.restarts"));
}

/// A flow through stages with losses, whose rows are all multiplied by `scale`.
fn lossy_stages(seed: u64, scale: f64) -> Model {
    let (mut model, mut random) = (Model::new(), Xoshiro256PlusPlus::seed_from_u64(seed));
    let (mut cost, mut inflow) = (Expression::default(), Expression::default());
    let mut thousandths = |least: i32, most: i32| f64::from(random.random_range(least..most));
    for stage in 0..12 {
        let mut real = || model.add_variable("", VariableKind::Continuous, 0.0, 1e20).unwrap();
        let [kept, passed, bought] = [(); 3].map(|()| real());
        let balance = inflow + scale * bought - scale * kept - scale * passed;
        model.add_row("", balance.equal_to(0.0)).unwrap();
        model.add_row("", (scale * kept).at_least(scale * thousandths(1000, 90_000))).unwrap();
        inflow = scale * thousandths(800, 999) / 1000.0 * passed;
        cost += f64::from(1 + stage * stage) * bought;
    }
    model.set_objective(Sense::Minimize, cost).unwrap();
    model
}

#[test]
fn rows_scaled_until_the_last_digit_counts_are_met_by_refinement() {
    let mut refined = 0;
    for (seed, presolve) in (0..20).flat_map(|seed| [(seed, "true"), (seed, "false")]) {
        let options = options(&[("presolve", presolve)]);
        let optimum = lossy_stages(seed, 1.0).solve(&options).unwrap().objective();
        let outcome = Known { model: lossy_stages(seed, 1e6), optimum }.prove(&options);
        refined += usize::from(outcome.statistics.counters.contains_key("solutions.refined"));
    }
    assert!(refined > 10);
}

#[test]
fn a_start_one_step_short_is_improved_although_presolve_loses_the_step() {
    for top in 2..40 {
        let mut model = Model::new();
        let [x, y] = ["x", "y"]
            .map(|name| model.add_variable(name, VariableKind::Integer, 0.0, top.into()).unwrap());
        model.add_row("", (x - y).equal_to(0.0)).unwrap();
        model.set_objective(Sense::Maximize, 10.1 * x - 10.0 * y).unwrap();
        let start = [x, y].map(|variable| (variable, f64::from(top - 1)));
        let options = options(&[("presolve.dual", "false")]);
        let outcome = Solver::new(&model, &options).start(start).solve().unwrap();
        assert_eq!(outcome.solution.unwrap()[x], f64::from(top));
    }
}

#[test]
fn tiny_costs_do_not_close_a_node_whose_point_breaks_an_indicator() {
    let mut model = Model::new();
    let switch = model.add_binary("switch").unwrap();
    let x = model.add_variable("x", VariableKind::Continuous, 0.0, 9.0).unwrap();
    for (when, most) in [(false, 1.0), (true, 5.0)] {
        let row = model.add_row("", x.at_most(most)).unwrap();
        model.add_indicator(row, switch, when).unwrap();
    }
    model.set_objective(Sense::Maximize, 1e-8 * x).unwrap();
    let options = bare(&[("presolve", "false"), ("probing", "false")]).rapid(Rapid::Off);
    assert_eq!(model.solve(&options).unwrap().solution.unwrap()[x], 5.0);
}
