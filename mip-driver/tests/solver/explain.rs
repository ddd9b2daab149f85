//! `explain`, against enumeration of the integers and exact elimination of the reals.

use std::collections::BTreeMap;
use std::time::Duration;

use mip_driver::{
    Explanation, Expression, Interrupt, Member, Model, Options, Reader, Sense, SosKind, Status,
    Subsystem, Variable, VariableKind,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::models::colouring;

const INFINITY: f64 = f64::INFINITY;

/// An infeasible set must have no point this near to zero. A necessary member's point may be
/// further out, but with data so small it lies within the last reach.
const REACHES: [i32; 3] = [6, 40, 400];

fn read(text: &str) -> Model {
    Reader::new().read_from(text.as_bytes(), "test.lp").unwrap().content
}

fn explained(model: &Model, options: &Options) -> Explanation {
    model.explain(options).unwrap()
}

#[track_caller]
fn subsystem(model: &Model, options: &Options) -> Subsystem {
    match explained(model, options) {
        Explanation::Infeasible(subsystem) => subsystem,
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn formulas(text: &str, options: &Options) -> Vec<String> {
    let model = read(text);
    let subsystem = subsystem(&model, options);
    assert!(subsystem.is_irreducible());
    subsystem.members().iter().map(|member| member.formula(&model).unwrap()).collect()
}

/// Two binaries, then three variables of which at most two are general integers.
fn random_model(random: &mut impl Rng) -> Model {
    let (mut model, is_linear) = (Model::new(), random.random_ratio(1, 5));
    for index in 0..5 {
        let is_integer = !is_linear && (index < 2 || index < 4 && random.random_ratio(2, 3));
        let kind = if is_integer { VariableKind::Integer } else { VariableKind::Continuous };
        let (lower, upper) = match index {
            0 | 1 => (f64::from(random.random_ratio(1, 8)), 1.0),
            _ => (random.random_range(-3..=1).into(), random.random_range(1..=4).into()),
        };
        model.add_variable("", kind, lower, upper).unwrap();
    }
    for _ in 0..random.random_range(2..7) {
        let mut term = || (random.random_range(0..5), f64::from(random.random_range(-3..=3)));
        let terms = [term(), term(), term()].map(|(at, value)| (Variable::from_index(at), value));
        let side = f64::from(random.random_range(-3..=4));
        let sides = [(side, side), (side, INFINITY), (-INFINITY, side), (side, side + 1.0)];
        let (lower, upper) = sides[random.random_range(0..4)];
        let row = model.add_row("", Expression::from_iter(terms).between(lower, upper)).unwrap();
        if !is_linear && random.random_ratio(1, 4) {
            let trigger = Variable::from_index(random.random_range(0..2));
            model.add_indicator(row, trigger, random.random()).unwrap();
        }
    }
    if !is_linear && random.random_ratio(1, 3) {
        let kind = if random.random() { SosKind::One } else { SosKind::Two };
        let members = (2..5).map(|index| (Variable::from_index(index), index as f64));
        model.add_sos("set", kind, members).unwrap();
    }
    model
}

/// `coefficients · x ≤ limit`, in whole numbers that stay small enough to be exact.
type Inequality = (Vec<f64>, f64);

/// Fourier–Motzkin elimination of every variable.
fn has_real_point(mut system: Vec<Inequality>, size: usize) -> bool {
    for column in 0..size {
        let (mut next, rest): (Vec<_>, Vec<_>) =
            system.into_iter().partition(|i| i.0[column] == 0.0);
        for (above, limit) in rest.iter().filter(|inequality| inequality.0[column] > 0.0) {
            for (below, other) in rest.iter().filter(|inequality| inequality.0[column] < 0.0) {
                let sum = |a: f64, b: f64| above[column] * b - below[column] * a;
                let coefficients = above.iter().zip(below).map(|(&a, &b)| sum(a, b));
                next.push((coefficients.collect(), sum(*limit, *other)));
            }
        }
        next.sort_by(|a, b| a.partial_cmp(b).unwrap());
        next.dedup_by(|looser, tighter| looser.0 == tighter.0);
        system = next;
    }
    system.iter().all(|inequality| inequality.1 >= 0.0)
}

/// Whether the reals can complete the fixed values. A row whose trigger is open does not count.
fn can_complete(model: &Model, fixed: &[Option<f64>]) -> bool {
    let mut system = Vec::new();
    let mut add = |lower: f64, terms: Vec<(Variable, f64)>, upper: f64| {
        for (sign, side) in [(1.0, upper), (-1.0, -lower)].into_iter().filter(|s| s.1.is_finite()) {
            let mut inequality = (vec![0.0; fixed.len()], side);
            for &(variable, value) in &terms {
                match fixed[variable.index()] {
                    Some(x) => inequality.1 -= sign * value * x,
                    None => inequality.0[variable.index()] = sign * value,
                }
            }
            system.push(inequality);
        }
    };
    model.variables().for_each(|view| add(view.lower, vec![(view.variable, 1.0)], view.upper));
    for row in model.rows() {
        if row.indicator.is_none_or(|i| fixed[i.trigger.index()] == Some(f64::from(i.when))) {
            add(row.lower, row.terms().collect(), row.upper);
        }
    }
    has_real_point(system, fixed.len())
}

fn can_extend(model: &Model, fixed: &mut [Option<f64>], reach: i32) -> bool {
    let is_open = |index: usize| fixed[index].is_none();
    let next =
        model.variables().find(|v| v.kind == VariableKind::Integer && is_open(v.variable.index()));
    let Some(view) = next else { return can_complete(model, fixed) };
    let values = (-reach..=reach).map(f64::from).filter(|x| (view.lower..=view.upper).contains(x));
    let is_found = can_complete(model, fixed)
        && values.into_iter().any(|value| {
            fixed[view.variable.index()] = Some(value);
            can_extend(model, fixed, reach)
        });
    fixed[view.variable.index()] = None;
    is_found
}

/// Whether the model has a solution whose integers are within `reach`. It has at most one set.
fn has_point(model: &Model, reach: i32, obeys_set: bool) -> bool {
    let mut fixed = vec![None; model.variable_count()];
    let Some(set) = model.sets().next().filter(|_| obeys_set) else {
        return can_extend(model, &mut fixed, reach);
    };
    set.members.windows(if set.kind == SosKind::One { 1 } else { 2 }).any(|window| {
        for member in &set.members {
            fixed[member.0.index()] = (!window.contains(member)).then_some(0.0);
        }
        can_extend(model, &mut fixed, reach)
    })
}

/// Whether these members of a random model can hold together.
fn can_hold(model: &Model, members: &[Member], reach: i32) -> bool {
    let mut part = model.clone();
    let kept = |member, value, absent| if members.contains(&member) { value } else { absent };
    for row in model.rows() {
        let lower = kept(Member::RowLower(row.row), row.lower, -INFINITY);
        part.set_sides(row.row, lower, kept(Member::RowUpper(row.row), row.upper, INFINITY))
            .unwrap();
    }
    for view in model.variables() {
        let is_binary =
            view.kind == VariableKind::Integer && view.lower >= 0.0 && view.upper <= 1.0;
        let (least, most) = if is_binary { (0.0, 1.0) } else { (-INFINITY, INFINITY) };
        let lower = kept(Member::LowerBound(view.variable), view.lower, least);
        let upper = kept(Member::UpperBound(view.variable), view.upper, most);
        part.set_bounds(view.variable, lower, upper).unwrap();
    }
    has_point(&part, reach, members.contains(&Member::Sos(0)))
}

#[test]
fn subsystems_of_random_models_are_infeasible_and_irreducible() {
    let count = std::env::var("EXPLAIN_MODELS").map_or(400, |text| text.parse().unwrap());
    let mut seen = BTreeMap::<&str, u64>::new();
    for seed in 0..count {
        let model = random_model(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let explanation = explained(&model, &Options::new());
        let context = format!("seed {seed}\n{}", explanation.describe(&model));
        let Explanation::Infeasible(subsystem) = &explanation else {
            assert_eq!(explanation, Explanation::Feasible, "{context}");
            assert!(has_point(&model, REACHES[0], true), "{context}");
            continue;
        };
        let members = subsystem.members();
        assert!(!can_hold(&model, members, REACHES[0]), "{context}");
        assert!(!has_point(&subsystem.to_model(&model), REACHES[0], true), "{context}");
        assert!(subsystem.is_irreducible(), "{context}");
        for dropped in members {
            let others: Vec<_> =
                members.iter().copied().filter(|member| member != dropped).collect();
            assert!(REACHES.iter().any(|&reach| can_hold(&model, &others, reach)), "{context}");
        }
        let is_subtle =
            explained(&model, &Options::new().relax(true)) == Explanation::FeasibleRelaxation;
        let traits = [
            ("subtle", is_subtle),
            ("->", context.contains("->")),
            ("set", context.contains("set:")),
        ];
        traits.into_iter().for_each(|(key, has)| *seen.entry(key).or_default() += u64::from(has));
    }
    assert!(seen.values().all(|&count| count >= 10), "{seen:?}");
}

#[test]
fn a_bound_or_a_row_can_be_infeasible_by_itself() {
    let case = |rows: &str, rest: &str| {
        formulas(&format!("min\n x + y\nst\n {rows}\n{rest}\nend"), &Options::new())
    };
    assert_eq!(case("x + y >= 1", "bounds\n 3 <= x <= 2"), ["x >= 3", "x <= 2"]);
    assert_eq!(
        case("x + y >= 1", "bounds\n 0.2 <= x <= 1.8\n 2.2 <= y <= 2.8\ngeneral\n x y"),
        ["y >= 2.2", "y <= 2.8"]
    );
    assert_eq!(case("x + y >= 1\n 0 x >= 1", ""), ["0 >= 1"]);
    assert_eq!(case("x + y >= 3", "binary\n x y"), ["x + y >= 3"]);
    assert_eq!(case("2 x - 4 y = 1", "general\n x y"), ["2 x - 4 y >= 1", "2 x - 4 y <= 1"]);
    let mut model = Model::new();
    let x = model.add_variable("x", VariableKind::Continuous, INFINITY, INFINITY).unwrap();
    assert_eq!(subsystem(&model, &Options::new()).members(), [Member::LowerBound(x)]);
}

#[test]
fn a_semi_continuous_domain_always_holds() {
    let model =
        read("min\n x\nst\n low: x >= 1\n high: x <= 2\nbounds\n 5 <= x <= 9\nsemi\n x\nend");
    let text = explained(&model, &Options::new()).describe(&model);
    assert!(text.contains("its 2 members") && text.contains("x (0, or 5 to 9)"), "{text}");
    assert_eq!(explained(&model, &Options::new().relax(true)), Explanation::FeasibleRelaxation);
}

#[test]
fn the_bounds_of_a_binary_are_members_of_the_relaxation() {
    let text = "min\n x\nst\n x + y >= 3\nbinary\n x y\nend";
    assert_eq!(formulas(text, &Options::new().relax(true)), ["x + y >= 3", "x <= 1", "y <= 1"]);
}

#[test]
fn a_sturdy_conflict_is_preferred_to_one_within_the_tolerance() {
    for rows in ["x >= 1.0000005\n 1e-3 y >= 2e-3", "1e-3 y >= 2e-3\n 1e6 x >= 1000000.5"] {
        let text = format!("min\n x\nst\n {rows}\nbounds\n x <= 1\n y <= 1\nend");
        assert_eq!(formulas(&text, &Options::new()), ["0.001 y >= 0.002", "y <= 1"]);
    }
}

#[test]
fn an_interrupt_leaves_an_infeasible_set_that_is_not_called_irreducible() {
    let (model, interrupt) = (colouring(4, 3).model, Interrupt::new());
    let options = Options::new().interrupt(interrupt.clone());
    let explanation = model.explain_with(&options, |_| interrupt.trigger()).unwrap();
    let Explanation::Infeasible(early) = &explanation else { panic!("{explanation:?}") };
    assert_eq!((early.is_irreducible(), early.shortfall()), (false, Some(Status::Interrupted)));
    assert_eq!(early.to_model(&model).solve(&Options::new()).unwrap().status, Status::Infeasible);
    assert!(explanation.describe(&model).contains("smallest set so far: the run was interrupted"));
    assert!(subsystem(&model, &Options::new()).is_irreducible());
    let hasty = Options::new().time_limit(Duration::ZERO);
    assert_eq!(explained(&model, &hasty), Explanation::Undecided(Status::TimeLimit));
}

#[test]
fn a_ray_names_the_variables_that_move() {
    let mut model =
        read("max\n 3 x + z\nst\n x + 2 y = 1\n z <= 4\nbounds\n y free\ngeneral\n x\nend");
    let Explanation::Unbounded(ray) = explained(&model, &Options::new()) else { panic!() };
    let [x, y] = ["x", "y"].map(|name| model.find_variable(name).unwrap());
    assert_eq!((ray.steps(), ray.slope()), (&[(x, 1.0), (y, -0.5)][..], 3.0));
    model.set_objective(Sense::Minimize, x).unwrap();
    assert_eq!(explained(&model, &Options::new()), Explanation::Feasible);
}

#[test]
fn a_ray_obeys_the_indicator_rows() {
    let text = "max\n 9 x + y\nst\n b = 0 -> x <= 1\n b = 1 -> x + y <= 2\nbinary\n b\nend";
    let mut model = read(text);
    let Explanation::Unbounded(ray) = explained(&model, &Options::new()) else { panic!() };
    assert_eq!(ray.steps(), [(model.find_variable("y").unwrap(), 1.0)]);
    model.set_bounds(model.find_variable("b").unwrap(), 1.0, 1.0).unwrap();
    assert_eq!(explained(&model, &Options::new()), Explanation::Feasible);
}

#[test]
fn members_that_a_model_lacks_are_left_out() {
    let explanation = explained(&colouring(3, 2).model, &Options::new());
    let Explanation::Infeasible(subsystem) = &explanation else { panic!() };
    assert_eq!(subsystem.to_model(&Model::new()).row_count(), 0);
    assert!(!explanation.describe(&Model::new()).contains("rows"));
}

#[test]
fn a_conflict_within_the_tolerance_is_said_to_be_so() {
    for (least, is_slight) in [("1.0000005", true), ("1.001", false)] {
        let model = read(&format!("min\n x\nst\n x + y <= 1\n x + y >= {least}\nend"));
        let text = explained(&model, &Options::new()).describe(&model);
        assert!(text.starts_with("The model is infeasible"), "{text}");
        assert_eq!(text.contains("within the tolerance"), is_slight, "{text}");
    }
}

#[test]
fn what_holds_for_the_relaxation_is_not_said_of_the_model() {
    for (bounds, start) in [("x <= 9", "The relaxation is feasible"), ("", "The relaxation is unb")]
    {
        let rows = "b = 1 -> x <= -3\n b = 0 -> x <= -2";
        let model = read(&format!("max\n x\nst\n {rows}\nbounds\n {bounds}\nbinary\n b\nend"));
        let text = explained(&model, &Options::new().relax(true)).describe(&model);
        assert!(text.starts_with(start) && !text.contains("indicator"), "{text}");
    }
}
