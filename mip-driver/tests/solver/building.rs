//! Building, reading and changing a model.

use mip_driver::{
    Expression, Format, Model, ModelError, Options, Reader, Row, Sense, SosKind, Variable,
    VariableKind,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const SHOP: &str = "Maximize\n profit: 5 chair + 4 stool + 0.1 scrap + 7\nSubject To\n \
    wood: 3 chair + 2 stool + scrap <= 13\n saw: open = 0 -> chair <= 0\n \
    mix: -2 <= chair - stool <= 2\nBounds\n chair <= 3\n stool <= 4\n 2 <= scrap <= 5\n\
    General\n chair stool\nBinary\n open\nSemi-continuous\n scrap\n\
    SOS\n either: S1:: stool:1 scrap:2\nEnd";

fn read(text: &str) -> Model {
    Reader::new().read_from(text.as_bytes(), "model.lp").unwrap().content
}

/// The model as a file would give it, which has its variables in the order of the objective.
fn as_read(model: &Model) -> Model {
    let mut text = Vec::new();
    model.write_to(&mut text, Format::Lp).unwrap();
    read(&String::from_utf8(text).unwrap())
}

fn optimum(model: &Model) -> Option<f64> {
    model.solve(&Options::new()).unwrap().objective()
}

fn three_variables() -> (Model, [Variable; 3]) {
    let mut model = Model::new();
    let variables = ["", "", ""].map(|name| model.add_binary(name).unwrap());
    (model, variables)
}

#[test]
fn operators_move_constants_to_the_sides_and_sum_repeated_variables() {
    let (mut model, [x, y, z]) = three_variables();
    let mut left = 2.0 * (x - 3.0 * y + 1.0) - z / 4.0 + [x, z].iter().sum::<Expression>();
    left -= 1.0 - -y;
    let row = model.add_row("", left.at_least(3.0 * x - 5.0)).unwrap();
    let row = model.row(row).unwrap();
    assert_eq!((row.name, row.lower, row.upper), ("r0", -6.0, f64::INFINITY));
    assert!(row.terms().eq([(y, -7.0), (z, 0.75)]));
    let free = model.add_row("free", x.at_most(f64::INFINITY)).unwrap();
    assert_eq!(model.row(free).map(|row| [-row.lower, row.upper]), Some([f64::INFINITY; 2]));
}

#[test]
fn what_a_model_shows_rebuilds_an_equal_model() {
    let (model, mut copy) = (read(SHOP), Model::new());
    copy.set_name(model.name());
    copy.set_objective_name(model.objective_name());
    for view in model.variables() {
        copy.add_variable(view.name, view.kind, view.lower, view.upper).unwrap();
    }
    for view in model.rows() {
        let relation = view.terms().collect::<Expression>().between(view.lower, view.upper);
        let row = copy.add_row(view.name, relation).unwrap();
        if let Some(indicator) = view.indicator {
            copy.add_indicator(row, indicator.trigger, indicator.when).unwrap();
        }
    }
    for set in model.sets() {
        copy.add_sos(&set.name, set.kind, set.members.clone()).unwrap();
    }
    copy.set_objective(model.sense(), model.objective()).unwrap();
    assert_eq!(copy, model);
    assert_eq!(model.sets().map(|set| set.kind).collect::<Vec<_>>(), [SosKind::One]);
}

#[test]
fn names_are_found_also_after_more_are_added() {
    let (mut model, [_, y, _]) = three_variables();
    assert_eq!((model.find_variable("x1"), model.find_variable("late")), (Some(y), None));
    let late = model.add_binary("late").unwrap();
    model.add_binary("late").unwrap();
    assert_eq!(model.find_variable("late"), Some(late));
}

#[test]
fn a_changed_model_equals_the_one_that_was_written_so() {
    let mut model = read(SHOP);
    let [chair, stool, scrap] =
        ["chair", "stool", "scrap"].map(|x| model.find_variable(x).unwrap());
    let [wood, saw, mix] = ["wood", "saw", "mix"].map(|name| model.find_row(name).unwrap());
    model.set_bounds(chair, 0.0, 9.0).unwrap();
    model.set_kind(stool, VariableKind::Continuous).unwrap();
    model.set_cost(stool, 6.0).unwrap();
    model.set_sides(mix, -1.0, 2.0).unwrap();
    model.set_coefficient(mix, chair, 0.0).unwrap();
    model.set_coefficient(mix, stool, -3.0).unwrap();
    model.set_coefficient(saw, scrap, 8.0).unwrap();
    model.remove_rows([wood]).unwrap();
    let edits = [
        ("chair <= 3", "chair <= 9"),
        ("chair stool", "chair"),
        ("4 stool", "6 stool"),
        ("-2 <= chair - stool", "-1 <= -3 stool"),
        ("-> chair", "-> chair + 8 scrap"),
        ("wood: 3 chair + 2 stool + scrap <= 13\n", ""),
    ];
    let text = edits.iter().fold(SHOP.to_owned(), |text, (old, new)| text.replace(old, new));
    assert_eq!(model, read(&text));
    assert_eq!(model.find_row("mix"), Some(Row::from_index(1)));
}

#[test]
fn a_model_is_solved_again_after_each_change() {
    let mut model = read(SHOP);
    assert_eq!(optimum(&model), Some(30.0));
    let cap = model.find_variable("chair").unwrap().at_most(1.0);
    let cap = model.add_row("cap", cap).unwrap();
    assert_eq!(optimum(&model), Some(24.0));
    assert_eq!(optimum(&as_read(&model)), Some(24.0));
    model.remove_rows([cap]).unwrap();
    assert_eq!(optimum(&model), Some(30.0));
}

#[test]
fn sparse_rows_equal_the_same_rows_added_one_by_one() {
    let (mut bulk, [x, y, z]) = three_variables();
    let mut single = bulk.clone();
    let (starts, variables) = ([0, 3, 3, 5], [2, 0, 2, 0, 1]);
    let (lower, upper) = ([-1e30, 0.0, 1.0], [4.0, 0.0, 2.0]);
    let added =
        bulk.add_sparse_rows(&lower, &upper, &starts, &variables, &[1.0, 2.0, 3.0, 0.0, 5.0]);
    assert_eq!(added, Ok(0..3));
    single.add_row("", (2.0 * x + 4.0 * z).at_most(4.0)).unwrap();
    single.add_row("", Expression::default().equal_to(0.0)).unwrap();
    single.add_row("", (5.0 * y).between(1.0, 2.0)).unwrap();
    assert_eq!(bulk, single);
}

#[test]
fn variables_added_at_once_equal_the_same_added_one_by_one() {
    let (mut bulk, _) = three_variables();
    let mut single = bulk.clone();
    let new =
        [(VariableKind::SemiInteger, 2.0, 1e30, -3.0), (VariableKind::Continuous, -1.0, 1.0, 0.0)];
    assert_eq!(bulk.add_variables(new), Ok(3..5));
    for (kind, lower, upper, cost) in new {
        let variable = single.add_variable("", kind, lower, upper).unwrap();
        single.set_cost(variable, cost).unwrap();
    }
    assert_eq!(bulk, single);
    assert_eq!(bulk.find_variable("x4"), Some(Variable::from_index(4)));
}

/// Small matrices have empty lines, repeats and zeros by chance. The large ones have many terms.
#[test]
fn rows_given_by_column_equal_the_same_rows_added_one_by_one() {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    for size in [4; 500].into_iter().chain([5_000; 4]) {
        let (height, width) = (random.random_range(1..size), random.random_range(0..size));
        let mut bulk = read(SHOP);
        bulk.add_variables(vec![(VariableKind::Integer, 0.0, 1.0, 0.0); width]).unwrap();
        let mut single = bulk.clone();
        let mut sums = vec![Expression::default(); height];
        let (mut starts, mut rows, mut coefficients) = (vec![0], Vec::new(), Vec::new());
        let least = random.random_range(-1..=1);
        for variable in (0..bulk.variable_count()).map(Variable::from_index) {
            for _ in 0..random.random_range(0..size.min(12) - 1) {
                rows.push(random.random_range(0..height));
                coefficients.push(f64::from(random.random_range(least..3)));
                sums[rows[rows.len() - 1]] += coefficients[rows.len() - 1] * variable;
            }
            starts.push(rows.len());
        }
        let (lower, upper) = (vec![-1e30; height], vec![2.0; height]);
        let added = bulk.add_sparse_rows_by_column(&lower, &upper, &starts, &rows, &coefficients);
        assert_eq!(added, Ok(3..3 + height));
        for sum in sums {
            single.add_row("", sum.at_most(2.0)).unwrap();
        }
        assert_eq!(bulk, single);
    }
}

#[test]
fn a_refused_change_names_its_place_and_leaves_the_model_as_it_was() {
    type Change = fn(&mut Model) -> Result<(), ModelError>;
    fn at(index: usize) -> Variable {
        Variable::from_index(index)
    }
    fn sparse(model: &mut Model, starts: &[i32], variables: &[i32]) -> Result<(), ModelError> {
        model.add_sparse_rows(&[0.0; 2], &[1.0; 2], starts, variables, &[1.0; 2]).map(drop)
    }
    fn by_column(model: &mut Model, rows: &[i32], values: &[f64]) -> Result<(), ModelError> {
        let starts = [0, 0, 2, 2, 2];
        model.add_sparse_rows_by_column(&[0.0; 2], &[1.0; 2], &starts, rows, values).map(drop)
    }
    fn costing(model: &mut Model, costs: [f64; 2]) -> Result<(), ModelError> {
        model.add_variables(costs.map(|cost| (VariableKind::Integer, 0.0, 1.0, cost))).map(drop)
    }
    let changes: [(Change, &str); 20] = [
        (|m| costing(m, [1.0, f64::NAN]), "`x5`"),
        (|m| by_column(m, &[0, 2], &[1.0; 2]), "position 1 is in none of the 2 rows"),
        (|m| by_column(m, &[-1, 0], &[1.0; 2]), "position 0 is in none of the 2 rows"),
        (|m| by_column(m, &[0, 1], &[1.0, f64::NAN]), "`r4: stool`"),
        (|m| by_column(m, &[0, 0], &[f64::MAX; 2]), "`r3: stool`"),
        (|m| by_column(m, &[0, 1], &[1.0]), "2 indices and 1 coefficients"),
        (|m| m.add_sparse_rows_by_column(&[], &[], &[0], &[], &[]).map(drop), "need 5 starts"),
        (|m| m.add_variable("", VariableKind::Integer, f64::NAN, 1.0).map(drop), "`x4`"),
        (|m| m.add_row("far", at(4).at_most(1.0)).map(drop), "`far`"),
        (|m| m.add_row("", (at(0) / 0.0).at_most(1.0)).map(drop), "`r3: chair`"),
        (|m| m.set_objective(Sense::Minimize, at(0) + f64::NAN), "`objective`"),
        (|m| m.set_bounds(at(3), 0.0, 2.0), "`open` is not binary"),
        (|m| m.set_kind(at(3), VariableKind::Continuous), "`open` is not binary"),
        (|m| m.set_cost(at(0), f64::INFINITY), "`chair`"),
        (|m| m.set_sides(Row::from_index(0), 0.0, f64::NAN), "`wood`"),
        (|m| m.set_coefficient(Row::from_index(0), at(usize::MAX), 1.0), "`wood`"),
        (|m| m.remove_rows([0, 3].map(Row::from_index)), "`remove_rows`"),
        (|m| sparse(m, &[0, 1, 2], &[0, -1]), "`r4`"),
        (|m| sparse(m, &[0, 3, 2], &[0, 1]), "the starts must rise"),
        (|m| sparse(m, &[0, 2], &[0, 1]), "2 rows need 3 starts"),
    ];
    let original = read(SHOP);
    for (change, expected) in changes {
        let mut model = original.clone();
        let message = change(&mut model).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
        assert_eq!(model, original);
    }
}

#[test]
fn a_default_name_repeats_no_earlier_one() {
    let (mut model, [x, ..]) = three_variables();
    let [first, _] = [1.0, 2.0].map(|side| model.add_row("", x.at_most(side)).unwrap());
    model.remove_rows([first]).unwrap();
    for name in ["", "r7", "cap", ""] {
        model.add_row(name, x.at_most(3.0)).unwrap();
    }
    assert!(model.rows().map(|row| row.name).eq(["r1", "r2", "r7", "cap", "r8"]));
}
