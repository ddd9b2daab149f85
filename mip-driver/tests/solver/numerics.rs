//! Models whose answer hangs on the last digits.

use mip_driver::{Model, Options, Rapid, Sense, Status, VariableKind};

use crate::models::sum;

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
