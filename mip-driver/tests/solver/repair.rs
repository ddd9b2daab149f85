//! The cheapest repair, against enumeration, and the summary by families of names.

use mip_driver::VariableKind::{Continuous, Integer};
use mip_driver::{Explanation, Expression, Model, RepairWeights, Row, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::agreement::check_exactly;
use crate::models::{options, sum};
use crate::seeded::from_environment;

const INFINITY: f64 = f64::INFINITY;

fn weighted_miss(weight: f64, (lower, upper): (f64, f64), value: f64) -> f64 {
    let miss = (lower - value).max(0.0) + (value - upper).max(0.0);
    if miss > 0.0 { weight * miss } else { 0.0 }
}

#[test]
fn a_repair_costs_what_the_cheapest_point_misses() {
    let mut counts = [0; 3];
    for seed in 0..from_environment("REPAIR_MODELS", 150) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let weight =
            |random: &mut Xoshiro256PlusPlus| [0.5, 1.0, 3.0, INFINITY][random.random_range(0..4)];
        let (mut model, bound_weight) = (Model::new(), weight(random));
        let mut weights = RepairWeights::new().all_bounds(bound_weight);
        let [x, y] = ["x", "y"].map(|name| model.add_variable(name, Integer, -1.0, 2.0).unwrap());
        let on = model.add_binary("on").unwrap();
        // These rows keep the search within the grid below.
        for variable in [x, y] {
            weights =
                weights.row(model.add_row("", variable.between(-5.0, 5.0)).unwrap(), INFINITY);
        }
        let mut row_weights = vec![INFINITY; 2];
        for _ in 0..3 {
            let mut number = |most: i32| f64::from(random.random_range(-most..=most));
            let (terms, lower, width) =
                (sum([x, y, on].map(|of| (of, number(3)))), number(6), number(4) + 3.5);
            let row = model.add_row("", terms.between(lower, lower + width)).unwrap();
            if random.random_bool(0.3) {
                model.add_indicator(row, on, random.random()).unwrap();
            }
            row_weights.push(weight(random));
            weights = weights.row(row, row_weights[row.index()]);
        }
        let grid =
            (0..11 * 11 * 2).map(|at| [at % 11 - 5, at / 11 % 11 - 5, at / 121].map(f64::from));
        let costs = grid.map(|point| {
            let rows = model
                .rows()
                .filter(|row| row.indicator.is_none_or(|of| point[2] == f64::from(of.when)));
            let of_rows = rows.map(|row| {
                let activity = row.terms().map(|(of, factor)| factor * point[of.index()]).sum();
                weighted_miss(row_weights[row.row.index()], (row.lower, row.upper), activity)
            });
            of_rows
                .chain(
                    point[..2].iter().map(|&value| weighted_miss(bound_weight, (-1.0, 2.0), value)),
                )
                .sum()
        });
        let least = Some(costs.fold(INFINITY, f64::min)).filter(|cost| cost.is_finite());

        let repair = model.repair(&weights, &options(&[])).unwrap();
        let status = if least.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!((repair.status, repair.cost), (status, least), "seed {seed}");
        repair.apply(&mut model).unwrap();
        repair.solution.iter().for_each(|solution| check_exactly(&model, solution).unwrap());
        counts[least.map_or(0, |cost| 1 + usize::from(cost > 0.0))] += 1;
    }
    assert!(!counts.contains(&0), "{counts:?}");
}

#[test]
fn a_repair_never_bends_a_general_constraint() {
    let mut model = Model::new();
    let x = model.add_variable("x", Continuous, -1.0, 1.0).unwrap();
    let size = model.add_variable("size", Continuous, -INFINITY, INFINITY).unwrap();
    model.add_abs("distance", size, x).unwrap();
    let far = model.add_row("far", size.at_least(4.0)).unwrap();
    let repair =
        model.repair(&RepairWeights::new().all_bounds(9.0).row(far, 5.0), &options(&[])).unwrap();
    assert_eq!(
        repair.describe(&model),
        "The model is feasible after a change of 1 row `far`:\n\nrows\n  far: >= 4 becomes >= 1, at a cost of 15\n\nThe repair costs 15. No repair is cheaper."
    );
    for weights in
        [RepairWeights::new().row(far, 0.0), RepairWeights::new().row(Row::from_index(99), 1.0)]
    {
        assert!(model.repair(&weights, &options(&[])).is_err());
    }
}

#[test]
fn a_large_set_opens_with_its_families() {
    // Fourteen days need two each, and nine nurses work three days at most.
    let mut model = Model::new();
    let nurses = ["ada", "bo", "cy", "di", "ed", "flo", "gus", "hal", "ida"];
    let works = nurses.map(|nurse| {
        std::array::from_fn::<_, 14, _>(|day| {
            model.add_binary(&format!("works[{nurse},{day}]")).unwrap()
        })
    });
    for day in 0..14 {
        model
            .add_row(
                &format!("cover_{day}"),
                works.iter().map(|of| of[day]).sum::<Expression>().at_least(2.0),
            )
            .unwrap();
    }
    for (nurse, days) in nurses.iter().zip(works) {
        model
            .add_row(&format!("max_days[{nurse}]"), days.iter().sum::<Expression>().at_most(3.0))
            .unwrap();
    }
    let explanation = model.explain(&options(&[])).unwrap();
    let Explanation::Infeasible(subsystem) = &explanation else { panic!("{explanation:?}") };
    let summary = "14 rows `cover_*` against 9 rows `max_days[*]`";
    assert_eq!(subsystem.summary(&model), summary);
    let text = explanation.describe(&model);
    assert!(text.starts_with(&format!("The model is infeasible: {summary}.\n")), "{text}");
    assert!(text.contains("... 11 more of cover_*") && text.lines().count() < 30, "{text}");
}
