//! The names in written files. `benches/writers.py` shows that other solvers need these.

use mip_driver::{Expression, Format, Model, Sense, SosKind, VariableKind};

use crate::{load, written};

/// A model with a variable, a row with two sides and an objective's constant.
fn model(variable: &str, row: &str) -> Model {
    let mut model = Model::new();
    let x = model.add_variable(variable, VariableKind::Continuous, 0.0, 1.0 / 3.0).unwrap();
    let sum = || Expression::from_iter([(x, 1.0)]);
    model.add_row(row, sum().between(1.0, 2.0)).unwrap();
    model.set_objective(Sense::Minimize, sum() + 5.0).unwrap();
    model
}

/// What `name` becomes as a variable's and as a row's.
fn spelled(name: &str, format: Format) -> [String; 2] {
    let copy = load(written(&model(name, name), format)).content;
    assert_eq!((copy.variable_count(), copy.row_count()), (1, 1));
    [copy.variables().next().unwrap().name.into(), copy.rows().next().unwrap().name.into()]
}

#[test]
fn mps_replaces_only_what_another_solver_misreads() {
    let names = [
        ("name", ["_name", "name"]),
        ("OBJSENSE", ["_OBJSENSE", "OBJSENSE"]),
        ("$x", ["_x", "_x"]),
        ("a b", ["a_b", "a_b"]),
    ];
    for (name, expected) in names {
        assert_eq!(spelled(name, Format::Mps), expected);
    }
    for name in ["BOUND", "RHS", "RANGE", "MARKER", "S1", "e1", "a/b", "a$", &"x".repeat(255)] {
        assert_eq!(spelled(name, Format::Mps), [name, name]);
    }
    assert_eq!(spelled(&"x".repeat(256), Format::Mps)[0], "x".repeat(200));
}

#[test]
fn the_vectors_of_mps_avoid_the_models_names() {
    let text = written(&model("BOUND", "RHS"), Format::Mps);
    assert!(text.contains("    RHS_      RHS       1\n"), "{text}");
    assert!(text.contains(" UP BOUND_    BOUND     0.3"), "{text}");
}

#[test]
fn a_member_of_a_set_is_not_named_like_a_sets_type() {
    let mut model = model("S1", "r");
    model.add_sos("s", SosKind::Two, [(model.find_variable("S1").unwrap(), 1.0)]).unwrap();
    assert!(written(&model, Format::Mps).contains("SOS\n S2 s\n    _S1 "));
}

#[test]
fn lp_replaces_only_what_another_solver_misreads() {
    for name in ["e", "E1", "e12x", "ee", "E.1"] {
        assert_eq!(spelled(name, Format::Lp), [&format!("_{name}"), name]);
    }
    for name in ["a/b", "a|b"] {
        assert_eq!(spelled(name, Format::Lp), ["a_b", "a_b"]);
    }
    for name in ["east", "e_1", "bins", "model", "$x", "Constant", &"x".repeat(248)] {
        assert_eq!(spelled(name, Format::Lp), [name, name]);
    }
    assert_eq!(spelled(&"x".repeat(254), Format::Lp).map(|name| name.len()), [254, 200]);
    assert_eq!(spelled(&"x".repeat(255), Format::Lp).map(|name| name.len()), [200, 200]);
}

#[test]
fn the_objectives_constant_is_a_fixed_variable_that_reading_removes() {
    let text = written(&model("x", "r"), Format::Lp);
    assert!(text.contains("+ 1 x + 5 Constant\n") && text.contains("\n Constant = 1\n"), "{text}");
    assert_eq!(load(&text).content.variable_count(), 1);
    // In a file by Gurobi, or after an edit, it is a variable like any other.
    for (old, new) in
        [("\\Objective", "\\"), ("Constant = 1", "Constant = 2"), ("r: ", "r: Constant ")]
    {
        assert_eq!(load(text.replace(old, new)).content.variable_count(), 2, "{new}");
    }
}
