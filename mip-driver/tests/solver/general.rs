//! General constraints, against their plain meaning at every point of a grid.

use mip_driver::VariableKind::{Continuous, Integer};
use mip_driver::{Expression, Model, ModelError, Sense, Status, Variable};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::models::{Known, bare, options};
use crate::seeded::from_environment;

const INFINITY: f64 = f64::INFINITY;

fn free(model: &mut Model) -> Variable {
    model.add_variable("", Continuous, -INFINITY, INFINITY).unwrap()
}

fn interpolated(points: &[(f64, f64)], x: f64) -> f64 {
    let piece = points.windows(2).find(|piece| x <= piece[1].0).unwrap();
    piece[0].1 + (x - piece[0].0) * (piece[1].1 - piece[0].1) / (piece[1].0 - piece[0].0)
}

/// A weighted sum of one function of each kind, of two integers and two binaries.
fn random_functions(seed: u64) -> Known {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut number = || f64::from(random.random_range(-5..=5));
    let (shift, floor, room) = (number(), number(), number());
    let points = [-4.0, -1.5, 0.0, 2.5, 3.0].map(|x| (x, number()));
    let weights: [f64; 8] = std::array::from_fn(|_| number());

    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.add_variable(name, Integer, -3.0, 3.0).unwrap());
    let [a, b, both, either] =
        ["a", "b", "both", "either"].map(|name| model.add_binary(name).unwrap());
    let [max, min, abs, line] = [(); 4].map(|()| free(&mut model));
    model.add_max("", max, [x + shift, 2.0 * y, floor.into()]).unwrap();
    model.add_min("", min, [max, y]).unwrap();
    model.add_abs("", abs, x - y + 3.0 * a).unwrap();
    model.add_piecewise_linear("", line, x, &points).unwrap();
    model.add_and("", both, [a, b]).unwrap();
    model.add_or("", either, [a, b]).unwrap();
    model.add_row("room", (x + y + 2.0 * b).at_most(room)).unwrap();
    let objective: Expression =
        [max, min, abs, line, both, either, a, b].into_iter().zip(weights).collect();
    model.set_objective(Sense::Minimize, objective).unwrap();

    let grid =
        (0..7 * 7 * 4).map(|at| [at % 7 - 3, at / 7 % 7 - 3, at / 49 % 2, at / 98].map(f64::from));
    let values = grid.filter(|[x, y, _, b]| x + y + 2.0 * b <= room).map(|[x, y, a, b]| {
        let max = (x + shift).max(2.0 * y).max(floor);
        let parts = [
            max,
            max.min(y),
            (x - y + 3.0 * a).abs(),
            interpolated(&points, x),
            a * b,
            a.max(b),
            a,
            b,
        ];
        parts.iter().zip(weights).map(|(part, weight)| part * weight).sum()
    });
    Known { model, optimum: values.reduce(f64::min) }
}

#[test]
fn random_sums_of_functions_have_the_optimum_of_their_grid() {
    for seed in 0..from_environment("GENERAL_MODELS", 60) {
        let known = random_functions(seed);
        known.prove(&options(&[]));
        known.prove(&bare(&[]));
    }
}

#[test]
fn many_free_results_that_are_maximised_are_bounded_by_their_operands() {
    let mut model = Model::new();
    let (mut sizes, mut total) = (Expression::default(), Expression::default());
    for centre in (1..=40).map(f64::from) {
        let (x, size) = (model.add_variable("", Continuous, 0.0, 50.0).unwrap(), free(&mut model));
        let offset = free(&mut model);
        model.add_row("", offset.equal_to(x - centre)).unwrap();
        model.add_abs("", size, offset).unwrap();
        (sizes, total) = (sizes + size, total + x);
    }
    model.add_row("", total.at_most(500.0)).unwrap();
    model.set_objective(Sense::Maximize, sizes).unwrap();
    // The ten with the lowest centres go to 50, and the others to 0.
    let optimum =
        (1..=40).map(|centre| f64::from(if centre <= 10 { 50 - centre } else { centre })).sum();
    Known { model, optimum: Some(optimum) }.prove(&options(&[]).node_limit(100));
}

#[test]
fn a_line_holds_its_argument_and_has_both_ends_of_a_jump() {
    let points = [(0.0, 0.0), (2.0, 1.0), (2.0, 5.0), (4.0, 6.0)];
    let cases =
        [(1.0, Some([0.5, 0.5])), (2.0, Some([1.0, 5.0])), (3.0, Some([5.5, 5.5])), (4.5, None)];
    for (argument, range) in cases {
        let mut model = Model::new();
        let result = free(&mut model);
        model.add_piecewise_linear("tariff", result, argument, &points).unwrap();
        for (end, sense) in [Sense::Minimize, Sense::Maximize].into_iter().enumerate() {
            model.set_objective(sense, result).unwrap();
            Known { model: model.clone(), optimum: range.map(|range| range[end]) }
                .prove(&options(&[]));
        }
    }
}

#[test]
fn no_point_within_a_jump_is_on_the_line() {
    let mut model = Model::new();
    let x = free(&mut model);
    let result = model.add_variable("", Continuous, 2.0, 4.0).unwrap();
    model
        .add_piecewise_linear("", result, x, &[(0.0, 0.0), (2.0, 1.0), (2.0, 5.0), (4.0, 6.0)])
        .unwrap();
    Known { model, optimum: None }.prove(&options(&[]));
}

#[test]
fn an_expansion_stays_right_when_the_bounds_widen() {
    let mut model = Model::new();
    let (x, size) = (model.add_variable("x", Continuous, 0.0, 1.0).unwrap(), free(&mut model));
    model.add_abs("", size, x).unwrap();
    model.set_objective(Sense::Maximize, size).unwrap();
    model.set_bounds(x, -7.0, 1.0).unwrap();
    assert_eq!(model.solve(&options(&[])).unwrap().objective(), Some(7.0));
    model.set_bounds(x, -INFINITY, 1.0).unwrap();
    assert_eq!(model.solve(&options(&[])).unwrap().status, Status::Unbounded);
}

#[test]
fn a_constraint_that_is_refused_adds_nothing() {
    let mut model = Model::new();
    let (x, on, foreign) =
        (free(&mut model), model.add_binary("on").unwrap(), Variable::from_index(7));
    let before = model.clone();
    let refusals: [(Result<(), ModelError>, &str); 7] = [
        (model.add_max("m", x, [on, foreign]), "not in this model"),
        (model.add_min("m", x, [0.0; 0]), "no operand"),
        (model.add_abs("m", x, on + INFINITY), "inf"),
        (model.add_and("m", on, [on, x]), "`x0` is not binary"),
        (model.add_piecewise_linear("m", x, on, &[]), "no point"),
        (model.add_piecewise_linear("m", x, on, &[(1.0, 0.0), (0.0, 0.0)]), "0 follows 1"),
        (model.add_piecewise_linear("m", x, on, &[(0.0, f64::NAN)]), "NaN"),
    ];
    for (result, cause) in refusals {
        let message = result.unwrap_err().to_string();
        assert!(message.contains("`m`") && message.contains(cause), "{message}");
    }
    assert_eq!(model, before);
}
