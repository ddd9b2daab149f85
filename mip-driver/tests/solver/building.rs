//! Building, reading and changing a model.

use mip_driver::{
    Expression, Format, Model, ModelError, Options, Reader, Row, Sense, SosKind, Variable,
    VariableKind,
};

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
fn a_refused_change_names_its_place_and_leaves_the_model_as_it_was() {
    type Change = fn(&mut Model) -> Result<(), ModelError>;
    fn at(index: usize) -> Variable {
        Variable::from_index(index)
    }
    fn sparse(model: &mut Model, starts: &[i32], variables: &[i32]) -> Result<(), ModelError> {
        model.add_sparse_rows(&[0.0; 2], &[1.0; 2], starts, variables, &[1.0; 2]).map(drop)
    }
    let changes: [(Change, &str); 13] = [
        (|m| m.add_variable("", VariableKind::Integer, f64::NAN, 1.0).map(drop), "`x4`"),
        (|m| m.add_row("far", at(4).at_most(1.0)).map(drop), "`far`"),
        (|m| m.add_row("", (at(0) / 0.0).at_most(1.0)).map(drop), "`r3`"),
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
